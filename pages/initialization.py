from rwf_core.studies.sweeps.summary import initialization_axes
from rwf_ui.shell.frame import open_page
from rwf_ui.sweeps import report
from rwf_ui.sweeps.figures import start_figure
from rwf_ui.sweeps.page import View, show_experiment
from rwf_ui.sweeps.settings import INITIALIZATION

open_page(
    "initialization",
    r"A spectral start is the leading eigenvector of $\sum_i w_i\, a_i a_i^*$. "
    "The methods differ in the weight $w_i$ they give each measurement. Lower is better.",
)
show_experiment(
    INITIALIZATION,
    View(
        axes=initialization_axes,
        figure=start_figure,
        finding=report.initialization,
        method="Values are medians, and bands hold the middle half of the trials. The paper's initializer, RWF "
        "spectral, takes w = y between two thresholds and 0 outside them.",
    ),
)
