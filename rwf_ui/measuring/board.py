"""The board with the plane, and the words under it."""

from pathlib import Path

from rwf_core.studies.measuring import ARRIVED, EXACT, MEAN_PULL_STEP, NOISE_DRAWS

from ..plotting.style import color
from ..shell.boards import show_board
from ..shell.controls import Controls
from ..shell.frame import is_control_shown
from .settings import MOST_STEPS, REACH, SETTINGS

# Safe for color-blind readers, and far from the estimate's blue. Each measurement also carries its number.
_MEASUREMENT_COLORS = ("#E0600F", "#00A37A", "#C964A0", "#8E6BE8", "#B39500", "#A8735A")

FORMULAS = {
    "lines": (
        r"y_i = |a_i^T x| \quad\Longleftrightarrow\quad a_i^T x = +y_i \;\text{ or }\; a_i^T x = -y_i",
        "Each $a_i$ has length 1 here, so $a_i^T x$ is the shadow that $x$ casts along it. The magnitude keeps "
        "the shadow's length, and loses its sign. $x$ and $-x$ always cast shadows of the same length, so either "
        "counts as the answer.",
    ),
    "steps": (
        r"\text{pull}_i = \big(y_i \operatorname{sign}(a_i^T z) - a_i^T z\big)\, a_i \qquad "
        r"z \leftarrow z + \frac1m \sum_i \text{pull}_i",
        "The mean of the $m$ pulls is a step of Reshaped Wirtinger Flow (RWF). It goes straight down the **loss**, "
        "which is half the mean squared length of the pulls. Kaczmarz's method follows one whole pull at a time. "
        f"The $a_i$ have length 1 here; in the paper's units, this is RWF with the step $\\mu = {MEAN_PULL_STEP}$.",
    ),
    "circle": (
        r"|a^* (e^{i\varphi} x)| = |e^{i\varphi}|\,|a^* x| = y \qquad \text{nearest point} = y\,\frac{a^* z}{|a^* z|}",
        "A complex measurement $a^* x$ is a weighted sum of the entries of $x$; here both weights are 1. Turning "
        "every entry by one angle $\\varphi$, a **global phase**, turns every such sum and changes no magnitude. "
        "A real signal can only turn by 180°, which is why $-x$ fits too.",
    ),
}


def show_plane(controls: Controls) -> None:
    show_board(
        Path(__file__).with_name("plane"),
        controls,
        SETTINGS,
        free=[setting.name for setting in SETTINGS if is_control_shown(setting.name)],
        draws=NOISE_DRAWS.tolist(),
        colors=_MEASUREMENT_COLORS,
        blue=color("rwf"),
        reach=REACH,
        mostSteps=MOST_STEPS,
        exact=EXACT,
        arrived=ARRIVED,
    )
