from rwf_ui.race import report
from rwf_ui.race.figures import race_figure
from rwf_ui.race.settings import FORM
from rwf_ui.shell.frame import open_page
from rwf_ui.sweeps.page import View, show_experiment

open_page(
    "race",
    "The paper's first table, run here. All algorithms solve the same problems. "
    "The fewest passes need not take the least time.",
)
show_experiment(
    FORM,
    View(
        axes=lambda _: ("algorithm",),
        figure=race_figure,
        finding=report.finding,
        beside_paper=report.beside_paper,
        method="Values are means over the trials that finished, and times include the start. The paper ran Gaussian "
        "models at n = 1000, m/n = 8.",
        table=report.results,
    ),
)
