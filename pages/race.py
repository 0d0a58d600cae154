from rwf_ui.shell.frame import open_page
from rwf_ui.sweeps import report
from rwf_ui.sweeps.figures import race_figure
from rwf_ui.sweeps.page import View, show_experiment
from rwf_ui.sweeps.settings import RACE

open_page(
    "race",
    "The paper's first table, run here. All algorithms solve the same problems. "
    "The fewest passes need not take the least time.",
)
show_experiment(
    RACE,
    View(
        axes=lambda _: ("algorithm",),
        figure=race_figure,
        finding=report.race,
        method="Values are means over the trials that finished, and times include the start. The paper ran Gaussian "
        "models at n = 1000, m/n = 8. It omits some settings of TWF, ITWF and WF, so we use their authors'.",
    ),
)
