"""The Theory page's settings."""

from ..shell.common_settings import RATIO_HELP
from ..shell.setting_kinds import Number, Switch

_RATIOS = (2, 3, 4, 6, 8, 12, 20, 40)

SETTINGS = (
    Number("ratio", "Measurements m/n", 6.0, RATIO_HELP, 2.0, 40.0, stops=_RATIOS),
    Number("step", "Step size μ", 0.8, "Both methods take the same step.", 0.1, 1.4, step=0.05, slider=True),
    Number(
        "distance",
        "Distance ‖z − x‖ / ‖x‖",
        0.25,
        "How far the estimate z is from the signal x.",
        0.05,
        0.95,
        step=0.05,
        slider=True,
    ),
    Number(
        "angle",
        "Angle of z − x to x",
        105,
        "In degrees. At 0 the estimate is only too long, and at 180 too short; then no sign is wrong.",
        0,
        180,
        step=5,
        slider=True,
    ),
    Number("regularity_ratio", "Measurements m/n", 8.0, RATIO_HELP, 2.0, 40.0, stops=_RATIOS),
    Number("theta", "Radius θ = ‖h‖ / ‖x‖", 0.1, "The proof takes θ = 0.1.", 0.02, 0.3, step=0.01, slider=True),
    Switch("printed", "Show the integral as printed", False, "The paper's last integral lacks a factor 1/√2 in erf."),
)
