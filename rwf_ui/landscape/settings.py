"""The Landscape page's settings."""

import streamlit as st

from rwf_core.studies.landscape import Landscape

from ..shell.common_settings import SEED
from ..shell.controls import Controls
from ..shell.setting_kinds import Choice, Number, Switch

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
        stops=(0, 2, 3, 4, 5, 6, 8, 12, 20, 50, 100, 300, 1000, 5000),
        zero_means="expected",
    ),
    Choice(
        "map",
        "The maps show",
        "loss",
        "Contours of the loss, or the color of the place where descent from each point ends.",
        {"loss": "Contours", "basins": "Where it ends"},
        style="buttons",
    ),
    Switch("shared", "One scale for all three", False, "Off, each surface fills its own vertical axis."),
    Number("x1", "Signal x₁", 1.0, _SIGNAL_HELP, -3.0, 3.0, step=0.25),
    Number("x2", "Signal x₂", -1.0, _SIGNAL_HELP, -3.0, 3.0, step=0.25),
    SEED,
)


def draw_panel(controls: Controls) -> None:
    controls.draw("m", "map")
    controls.side_by_side("z1", "z2")
    controls.side_by_side("step_rwf", "step_wf")
    controls.side_by_side("x1", "x2")
    st.space("xsmall")
    controls.draw("shared")
    if controls["m"]:
        controls.draw("seed")


def read_landscape(controls: Controls) -> Landscape:
    return Landscape((controls["x1"], controls["x2"]), controls["m"] or None, controls["seed"])
