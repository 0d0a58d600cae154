from rwf_ui.shell.frame import open_page
from rwf_ui.sweeps import report
from rwf_ui.sweeps.figures import step_figure
from rwf_ui.sweeps.page import View, show_experiment
from rwf_ui.sweeps.settings import STEP_SIZE

open_page(
    "step_size",
    "A longer step is faster, until it overshoots. Each cell counts the passes to recover the signal; yellow is fast.",
)
show_experiment(
    STEP_SIZE,
    View(
        axes=lambda _: ("step", "ratio"),
        figure=step_figure,
        finding=report.step_size,
        method="A cell shows the median number of passes to error 10⁻⁵, or a mark if half the trials or more failed.",
    ),
)
