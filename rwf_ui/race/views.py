"""How the Race page shows each of its two studies."""

from ..sweeps.page import View
from . import report, scaling
from .figures import race_figure

VIEWS = {
    "race": View(
        axes=lambda _: ("algorithm",),
        figure=race_figure,
        finding=report.finding,
        beside_paper=report.beside_paper,
        method="Values are means over the trials that finished, and times include the start. The paper ran Gaussian "
        "models at n = 1000, m/n = 8.",
        table=report.results,
    ),
    "scaling": View(
        axes=lambda _: ("n", "algorithm"),
        figure=scaling.scaling_figure,
        finding=scaling.finding,
        beside_paper=scaling.beside_paper,
        method="A point is the median time of the trials that got there, with the start. Times are read off the clock, "
        "so other work on this computer disturbs them. At small n they are mostly Python's overhead.",
        table=scaling.results,
    ),
}
