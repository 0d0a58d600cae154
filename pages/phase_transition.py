from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.phase_transition import report
from rwf_ui.phase_transition.figures import success_figure
from rwf_ui.phase_transition.settings import FORM
from rwf_ui.sweeps.page import View, show_experiment

lesson = open_page_or_lesson(
    "phase_transition",
    "With too few measurements recovery fails, and with enough it hardly ever does. "
    "The further left a curve rises, the better.",
)
show_experiment(
    FORM,
    View(
        axes=lambda _: ("ratio", "algorithm"),
        figure=success_figure,
        finding=report.finding,
        beside_paper=report.beside_paper,
        method="A trial succeeds if its error reaches 10⁻⁵ within the passes allowed. Bands are Wilson's 95% "
        "intervals, drawn where a curve rises. The paper closes by claiming that IRWF also does well from a "
        "random start: try it live.",
    ),
    lesson.review_sweep,
)
