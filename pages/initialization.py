from rwf_core.studies.sweeps.summary import initialization_axes
from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.initialization import report
from rwf_ui.initialization.figures import start_figure
from rwf_ui.initialization.settings import FORM
from rwf_ui.sweeps.page import View, show_experiment

lesson = open_page_or_lesson(
    "initialization",
    r"A spectral start is the leading eigenvector of $\sum_i w_i\, a_i a_i^*$. "
    "The methods differ in the weight $w_i$ they give each measurement. Lower is better.",
)
show_experiment(
    FORM,
    View(
        axes=initialization_axes,
        figure=start_figure,
        finding=report.finding,
        beside_paper=report.beside_paper,
        method="Values are medians, and bands hold the middle half of the trials. The paper's initializer, RWF "
        "spectral, takes w = y between two thresholds and 0 outside them.",
    ),
    lesson.review_sweep,
)
