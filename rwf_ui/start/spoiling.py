"""The first lesson's figure: a photo whose Fourier magnitudes, or phases, are spoiled more and more."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from rwf_core.studies.spoiled_spectrum import Spoiled, spoil

from ..plotting import charts
from ..plotting.player import animate
from ..plotting.previews import data_uri, preview
from ..plotting.style import GRAY, HIDDEN_AXIS, Figure, Part, backdrop, boxes, figure, on_panel, panel_axes, words
from ..shell.cache import shared
from ..shell.controls import Controls
from ..shell.setting_kinds import Number
from ..shell.viewport import is_narrow
from .phase_swap import SIDE, square_cat

SETTINGS = (
    Number(
        "turn",
        "Largest turn of a phase",
        90,
        "In degrees, either way. At 180, the phases are pure chance.",
        0,
        180,
        step=5,
        slider=True,
    ),
)
_SHARES = np.linspace(0, 1, 11)  # of the full damage, frame by frame


def show_spoiling(on_result: Callable[[Controls, Spoiled], None]) -> None:
    controls = Controls(SETTINGS)
    stage = st.container()
    with st.container(width=500):
        controls.draw("turn")
    with stage:
        controls.finish()
        spoiled, chart = _spoiling(controls["turn"], is_narrow())
        on_result(controls, spoiled)
        charts.show(chart, "A photo with spoiled magnitudes, beside one with spoiled phases", "spoiling")
    st.caption("The error is a copy's distance from the photo, over the photo's own variation about its mean gray.")


@shared
def _spoiling(degrees: int, narrow: bool) -> tuple[Spoiled, Figure]:
    cat = square_cat()
    low, high = np.quantile(cat, [0.005, 0.998])
    stages = [spoil(cat, share, round(share * degrees)) for share in _SHARES]
    count = 2 if narrow else 3
    axes: Part = {}
    for panel, box in enumerate(boxes(count, narrow=False, gap=0.02), 1):
        across = HIDDEN_AXIS | {"range": [0, 1], "constrain": "domain"}
        down = HIDDEN_AXIS | {"range": [1.4 if narrow else 1.17, 0], "constrain": "domain"}
        axes |= panel_axes(panel, box, across, down | {"scaleanchor": on_panel(panel)["xaxis"]})

    def frame(share: float, spoiled: Spoiled) -> tuple[list[Part], list[Part]]:
        shown = [
            (cat, "The photo<br> "),
            (spoiled.by_magnitudes, f"Magnitudes ±{share:.0%}<br><b>error {spoiled.magnitude_error:.2f}</b>"),
            (spoiled.by_phases, f"Phases ±{spoiled.degrees}°<br><b>error {spoiled.phase_error:.2f}</b>"),
        ]
        captions, pictures = [], []
        for panel, (pixels, caption) in enumerate(shown[-count:], 1):
            captions.append(words(caption, 0.5, 1.17 if narrow else 1.08, {"size": 15, "color": GRAY}, panel))
            pictures.append(backdrop(data_uri(preview((pixels - low) / (high - low), SIDE)), panel, 0, 0, 1, 1))
        return captions, pictures

    moving, backdrops = zip(*map(frame, _SHARES, stages), strict=True)
    still = figure([], 320 if narrow else 450, margin={"l": 0, "r": 8, "t": 8, "b": 6}, **axes)
    return stages[-1], animate(still, moving, [f"{share:.0%}" for share in _SHARES], "Damage ", backdrops)
