"""The first lesson's figure: a photo whose Fourier magnitudes, or phases, are spoiled more and more."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from rwf_core.arrays import Array
from rwf_core.studies.spoiled_spectrum import Spoiled, clouds, spoil

from ..plotting import charts
from ..plotting.player import animate
from ..plotting.previews import data_uri, preview
from ..plotting.style import GRAY, HIDDEN_AXIS, Figure, Part, backdrop, boxes, figure, on_panel, panel_axes, words
from ..shell.cache import shared
from ..shell.controls import Controls
from ..shell.frame import end_of_figure
from ..shell.setting_kinds import Choice, Number
from ..shell.viewport import is_narrow
from .phase_swap import SIDE, square_cat

_NAMES = {"cat": "The photo", "clouds": "The clouds"}
SETTINGS = (
    Number(
        "turn",
        "Largest turn, in degrees",
        135,
        "Each phase is turned by up to this, either way. At 180, the phases are pure chance.",
        0,
        180,
        step=1,
        slider=True,
    ),
    Choice("picture", "Picture", "cat", "Clouds have the cat's magnitudes and no edges.", _NAMES),
)
_SHARES = np.linspace(0, 1, 11)  # of the full damage, frame by frame


def show_spoiling(on_result: Callable[[Controls, Spoiled], None]) -> None:
    controls = Controls(SETTINGS)
    controls.draw("turn")
    controls.finish()
    picture, turn = controls["picture"], controls["turn"]
    on_result(controls, spoiled(picture, turn))
    alt = "A picture with spoiled magnitudes, beside one with spoiled phases"
    charts.show(_spoiling(picture, turn, is_narrow()), alt, "spoiling")
    end_of_figure()
    st.caption("The error is a copy's distance from the photo, over the photo's own variation about its mean gray.")


@shared
def _original(picture: str) -> Array:
    return square_cat() if picture == "cat" else clouds(square_cat())


def spoiled(picture: str, degrees: int) -> Spoiled:
    return spoil(_original(picture), degrees)


@shared
def _spoiling(picture: str, degrees: int, narrow: bool) -> Figure:
    original = _original(picture)
    low, high = np.quantile(original, [0.005, 0.998])
    stages = [spoiled(picture, round(share * degrees)) for share in _SHARES]
    count = 2 if narrow else 3
    axes: Part = {}
    for panel, box in enumerate(boxes(count, narrow=False, gap=0.02), 1):
        across = HIDDEN_AXIS | {"range": [0, 1], "constrain": "domain"}
        down = HIDDEN_AXIS | {"range": [1.4 if narrow else 1.17, 0], "constrain": "domain"}
        axes |= panel_axes(panel, box, across, down | {"scaleanchor": on_panel(panel)["xaxis"]})

    def frame(stage: Spoiled) -> tuple[list[Part], list[Part]]:
        shown = [
            (original, f"{_NAMES[picture]}<br> "),
            (stage.by_magnitudes, f"Magnitudes evened<br><b>error {stage.magnitude_error:.2f}</b>"),
            (stage.by_phases, f"Phases ±{stage.degrees}°<br><b>error {stage.phase_error:.2f}</b>"),
        ]
        captions, pictures = [], []
        for panel, (pixels, caption) in enumerate(shown[-count:], 1):
            captions.append(words(caption, 0.5, 1.17 if narrow else 1.08, {"size": 15, "color": GRAY}, panel))
            pictures.append(backdrop(data_uri(preview((pixels - low) / (high - low), SIDE)), panel, 0, 0, 1, 1))
        return captions, pictures

    moving, backdrops = zip(*map(frame, stages), strict=True)
    still = figure([], 320 if narrow else 450, margin={"l": 0, "r": 8, "t": 8, "b": 6}, **axes)
    return animate(still, moving, [f"{share:.0%}" for share in _SHARES], "Damage ", backdrops)
