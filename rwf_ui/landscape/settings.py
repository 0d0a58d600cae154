"""The Landscape page's settings."""

import streamlit as st

from rwf_core.studies.landscape import Landscape

from ..shell.common_settings import SEED
from ..shell.controls import Controls
from ..shell.setting_kinds import Choice, Number, Switch
from ..shell.viewport import is_narrow
from .scenery import Scenery
from .surface_figure import COUNTS, POWERS

_START_HELP = "Where both descents begin. You can also click a map."
_SIGNAL_HELP = "The true signal. Magnitudes cannot tell x from −x, so both are minima."

SETTINGS = (
    Number("z1", "Start z₁", 1.8, _START_HELP, -10.0, 10.0, step=0.1),
    Number("z2", "Start z₂", 1.2, _START_HELP, -10.0, 10.0, step=0.1),
    Number("step_rwf", "RWF step", 0.8, "μ in z ← z − μ ∇ℓ. The paper suggests 0.8.", 0.001, 5.0, step=0.1),
    Number("step_wf", "WF step", 0.2, "μ in z ← z − (μ/‖x‖²) ∇ℓ. WF's authors suggest 0.2.", 0.001, 5.0, step=0.02),
    Number(
        "m",
        "Measurements m",
        0,
        "The loss of m actual measurements, or the expected loss, which is its limit for endless m.",
        0,
        20_000,
        stops=COUNTS,
        zero_means="expected",
    ),
    Choice(
        "map",
        "Show",
        "surfaces",
        "The losses as surfaces, as contour maps, or as maps colored by where descent from each point ends.",
        {"surfaces": "Surfaces", "loss": "Contours", "basins": "Where it ends"},
        style="buttons",
    ),
    Number(
        "power",
        "Power of the magnitudes",
        2.0,
        "The second surface compares |a·z| and y raised to this power. 1 is RWF and 2 is WF.",
        1.0,
        2.0,
        stops=POWERS,
    ),
    Switch(
        "ramp",
        "Ramp WF's step up",
        False,
        "WF's authors begin with tiny steps: step number t is min(1 − exp(−t/330), μ).",
    ),
    Switch("shared", "One scale for all", False, "Off, each loss fills its own vertical axis."),
    Number("x1", "Signal x₁", 1.0, _SIGNAL_HELP, -3.0, 3.0, step=0.25),
    Number("x2", "Signal x₂", -1.0, _SIGNAL_HELP, -3.0, 3.0, step=0.25),
    SEED,
)


def draw_main_controls(controls: Controls) -> None:
    with st.container(horizontal=True, gap="medium"):
        controls.draw("map")
        if controls["map"] != "surfaces":  # the surfaces have their own slider
            controls.draw("m")
        elif not is_narrow():
            controls.draw("z1", "z2", "step_rwf", "step_wf")


def draw_other_controls(controls: Controls) -> None:
    pairs = [("x1", "x2")]
    if is_narrow() or controls["map"] != "surfaces":
        pairs = [("z1", "z2"), ("step_rwf", "step_wf"), *pairs]
    *columns, last = st.columns(4, vertical_alignment="bottom")
    for column, pair in zip(columns, pairs, strict=False):
        with column:
            controls.side_by_side(*pair)
    if len(pairs) == 1:
        for column, name in zip(columns[1:], ("m", "power"), strict=True):
            with column:
                controls.draw(name)
    if controls["m"]:
        with last:
            controls.draw("seed")
    with st.container(horizontal=True, gap="medium"):
        controls.draw("ramp", "shared")


def read_scenery(controls: Controls) -> Scenery:
    landscape = Landscape((controls["x1"], controls["x2"]), controls["m"] or None, controls["seed"])
    start = controls["z1"], controls["z2"]
    steps = controls["step_rwf"], controls["step_wf"]
    return Scenery(landscape, controls["power"], start, *steps, controls["shared"], controls["ramp"])


def other_stops(controls: Controls) -> tuple[int, float]:
    """An m and a power from a link stay on the sliders during a drag. Usual ones are left out, for the cache's sake."""
    m, power = controls.before_drag("m"), controls.before_drag("power")
    return 0 if m in COUNTS else m, 2.0 if power in POWERS else power
