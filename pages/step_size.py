from rwf_ui.shell.frame import open_page
from rwf_ui.step_size import report
from rwf_ui.step_size.figures import step_figure
from rwf_ui.step_size.settings import FORM
from rwf_ui.sweeps.page import View, show_experiment

open_page(
    "step_size",
    "A longer step is faster, until it overshoots. Each cell counts the passes to recover the signal; yellow is fast.",
)
show_experiment(
    FORM,
    View(
        axes=lambda _: ("step", "ratio"),
        figure=step_figure,
        finding=report.finding,
        beside_paper=report.beside_paper,
        method="A cell shows the median number of passes to error 10⁻⁵, or a mark if half the trials or more failed.",
    ),
)
