from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.noise import report
from rwf_ui.noise.figures import noise_figure
from rwf_ui.noise.settings import FORM
from rwf_ui.sweeps.page import View, show_experiment

lesson = open_page_or_lesson(
    "noise",
    "The paper's stability theorem says that RWF's final error is at most in proportion to the noise $w$. "
    "Outliers are another matter.",
)
show_experiment(
    FORM,
    View(
        axes=lambda _: ("noise_level", "algorithm"),
        figure=noise_figure,
        finding=report.finding,
        beside_paper=report.beside_paper,
        method="Values are medians, and bands hold the middle half of the trials. "
        "A trial ends when its progress stops, or at error 10⁻¹⁰.",
    ),
    lesson.review_sweep,
)
