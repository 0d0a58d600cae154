"""The object and its pattern, beside the estimates and their residuals, pass by pass."""

import numpy as np

from rwf_core.arrays import Array

from ..plotting.player import animate
from ..plotting.previews import data_uri, size_of
from ..plotting.style import (
    GRAY,
    HIDDEN_AXIS,
    LOG_FLOOR,
    Box,
    Figure,
    Part,
    axis,
    backdrop,
    color,
    curve,
    figure,
    label,
    line,
    log_axis,
    on_panel,
    panel_axes,
    tint,
    words,
)
from ..shell.text import number
from .recording import Attempt, Recording

_CURVE, _OBJECT, _PATTERN, _FIRST_ESTIMATE = 1, 2, 3, 4
_CURVE_POINTS = 160


def _places(estimates: int, narrow: bool) -> list[Box]:
    """By panel: the curves, the object, the pattern, and then the estimates."""
    if narrow:
        left, right, upper, lower = [0.0, 0.49], [0.51, 1.0], [0.7, 1.0], [0.37, 0.67]
        shown = [(left, upper), (right, upper)] if estimates == 2 else [([0.0, 1.0], upper)]
        return [([0.17, 1.0], [0.0, 0.32]), (left, lower), (right, lower), *shown]
    upper = [0.5, 1.0]
    shown = [([0.337, 0.663], upper), ([0.674, 1.0], upper)] if estimates == 2 else [([0.337, 1.0], upper)]
    return [([0.42, 1.0], [0.0, 0.43]), ([0.0, 0.326], upper), ([0.0, 0.326], [0.0, 0.46]), *shown]


def _picture_axes(panel: int, box: Box, jpeg: bytes) -> Part:
    """The picture spans 0 to 1 each way, with room for a heading above it."""
    width, height = size_of(jpeg)
    across = HIDDEN_AXIS | {"range": [0, 1], "constrain": "domain"}
    down = HIDDEN_AXIS | {"range": [1, -0.14], "constrain": "domain", "constraintoward": "top"}
    return panel_axes(
        panel, box, across, down | {"scaleanchor": on_panel(panel)["xaxis"], "scaleratio": height / width}
    )


def _picture(panel: int, jpeg: bytes) -> Part:
    return backdrop(data_uri(jpeg), panel, 0, 0, 1, 1)


def _heading(panel: int, text: str, shade: str = GRAY) -> Part:
    return words(text, 0.5, -0.015, {"size": 14, "color": shade}, panel, textposition="top center")


def _residual_curve(attempt: Attempt, until: int, name: str | None, style: Part) -> Part:
    last = attempt.residuals.size - 1
    shown: Array = np.union1d(np.arange(min(last, 20)), np.linspace(0, last, _CURVE_POINTS).astype(int))
    shown = np.append(shown[shown < until], until)
    return curve(shown, np.maximum(attempt.residuals[shown], LOG_FLOOR), name, style, _CURVE)


def attempts_figure(recording: Recording, narrow: bool) -> Figure:
    attempts = recording.attempts
    places, last = _places(len(attempts), narrow), max(attempt.residuals.size for attempt in attempts) - 1
    levels = np.concatenate([attempt.residuals for attempt in attempts])
    still = [_heading(_OBJECT, "The object"), _heading(_PATTERN, "Its pattern |<i>Fx</i>|")]
    still += [
        _residual_curve(each, each.residuals.size - 1, None, {"color": tint(each.algorithm, 0.22), "width": 1.5})
        for each in attempts
    ]
    if recording.request.setup.photons:
        floor, levels = [recording.noise_floor] * 2, np.append(levels, recording.noise_floor)
        still.append(curve([0, last], floor, "Noise", {"color": GRAY, "dash": "dash", "width": 1.5}, _CURVE))
    passes_axis = axis("Passes", range=[0, max(1, 1.02 * last)])
    axes = panel_axes(_CURVE, places[0], passes_axis, log_axis("Residual", levels))
    for panel, box in enumerate(places[1:], _OBJECT):
        axes |= _picture_axes(panel, box, recording.pattern if panel == _PATTERN else recording.original)
    fixed = [_picture(_OBJECT, recording.original), _picture(_PATTERN, recording.pattern)]

    def at(moment: int) -> tuple[list[Part], list[Part]]:
        traces, pictures = [], []
        for panel, attempt in enumerate(attempts, _FIRST_ESTIMATE):
            frame = [frame for frame in attempt.frames if frame.passes <= moment][-1]
            name = label(attempt.algorithm)
            error = "0.0%" if frame.error < 5e-4 else f"{number(100 * frame.error)}%"
            traces.append(_heading(panel, f"<b>{name}</b>: error {error}", color(attempt.algorithm)))
            traces.append(_residual_curve(attempt, frame.passes, name, line(attempt.algorithm)))
            pictures.append(_picture(panel, frame.jpeg))
        # A frame leaves a picture as it is if it says nothing of it.
        return traces, pictures + (fixed if moment == last else [])

    moments = sorted({frame.passes for attempt in attempts for frame in attempt.frames})
    legend = {"orientation": "h", "x": 1, "xanchor": "right", "y": places[0][1][1], "yanchor": "bottom"}
    margin = {"l": 0, "r": 4, "t": 4 if narrow else 24, "b": 40}  # the toolbar appears at the top
    base = figure(still, 620 if narrow else 535, margin=margin, legend=legend | {"bgcolor": "rgba(0,0,0,0)"}, **axes)
    moving, backdrops = zip(*map(at, moments), strict=True)
    return animate(base, moving, list(map(str, moments)), "Pass ", backdrops)
