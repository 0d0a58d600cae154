from rwf_ui.shell.frame import open_page
from rwf_ui.sweeps import report
from rwf_ui.sweeps.figures import success_figure
from rwf_ui.sweeps.page import View, show_experiment
from rwf_ui.sweeps.settings import PHASE_TRANSITION

open_page(
    "phase_transition",
    "With too few measurements recovery fails, and with enough it hardly ever does. "
    "The further left a curve rises, the better.",
)
show_experiment(
    PHASE_TRANSITION,
    View(
        axes=lambda _: ("ratio", "algorithm"),
        figure=success_figure,
        finding=report.phase_transition,
        method="A trial succeeds if its error reaches 10⁻⁵ within the passes allowed. Bands are Wilson's 95% "
        "intervals. The paper closes by claiming that IRWF also does well from a random start: try it.",
    ),
)
