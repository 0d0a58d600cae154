from rwf_ui.controls.sweeps import NOISE
from rwf_ui.experiment import View, show_experiment
from rwf_ui.figures.sweeps import noise_figure
from rwf_ui.page import open_page
from rwf_ui.reports import sweeps as report

open_page(
    "noise",
    "The paper's stability theorem says that RWF's final error is at most in proportion to the noise $w$. "
    "Outliers are another matter.",
)
show_experiment(
    NOISE,
    View(
        axes=lambda _: ("noise_level", "algorithm"),
        figure=noise_figure,
        finding=report.noise,
        method="Values are medians, and bands hold the middle half of the trials. "
        "A trial ends when its progress stops, or at error 10⁻¹⁰.",
    ),
)
