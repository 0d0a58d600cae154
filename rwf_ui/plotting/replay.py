"""A reconstruction that plays beside its error curve."""

from dataclasses import dataclass

import numpy as np

from rwf_core.arrays import Array
from rwf_core.imaging.quality import Quality
from rwf_core.solving.results import Status

from .player import animate
from .previews import data_uri, size_of
from .style import (
    GRAY,
    HIDDEN_AXIS,
    LOG_FLOOR,
    Box,
    Figure,
    Part,
    axis,
    backdrop,
    boxes,
    curve,
    figure,
    line,
    log_axis,
    on_panel,
    panel_axes,
    tint,
    words,
)

_EMERGING_MILLISECONDS = 3000
_QUICKEST, _SLOWEST = 200, 500  # milliseconds for a frame
_NARROW_HEIGHT = 540


@dataclass(frozen=True)
class Frame:
    passes: float  # with a fraction for the masks of a pass under way
    when: str
    jpeg: bytes
    error: float
    quality: Quality
    is_visible: bool  # it differs to the eye from the frame before


@dataclass(frozen=True)
class Replay:
    algorithm: str
    status: Status
    errors: Array
    residual: float
    seconds: float
    frames: list[Frame]
    name: str
    is_recognizable: bool

    def error_curve(self, until: float) -> tuple[list[float], Array]:
        """The error after each pass, and at the frames within passes."""
        points = {frame.passes: frame.error for frame in self.frames} | dict(enumerate(self.errors))
        passes = sorted(moment for moment in points if moment <= until)
        return passes, np.maximum([points[moment] for moment in passes], LOG_FLOOR)


def _places(count: int, narrow: bool, with_curve: bool) -> list[Box]:
    """The pictures are always side by side. On a narrow screen the curves go below them."""
    if not with_curve:
        return boxes(count, narrow=False, gap=0.02)
    if narrow:
        pictures = [(span, [0.42 if count == 1 else 0.52, 1.0]) for span, _ in boxes(count, narrow=False, gap=0.02)]
        return [*pictures, ([0.17, 1.0], [0.0, 0.4 if count == 1 else 0.48])]
    spans = [[0.0, 0.52], [0.63, 1.0]] if count == 1 else [[0.0, 0.32], [0.335, 0.655], [0.755, 1.0]]
    return [(span, [0.0, 1.0]) for span in spans]


def replay_figure(replays: list[Replay], narrow: bool = False, height: int = 390, with_curve: bool = True) -> Figure:
    """One picture for each replay, then the error curves."""
    count = len(replays)
    places = _places(count, narrow, with_curve)
    last = max(replay.errors.size for replay in replays) - 1
    looks = [replay.algorithm for replay in replays]
    if len(set(looks)) < count:  # one algorithm in two modes
        looks[-1] = "flat"
    still: list[Part] = []
    axes: Part = {}
    width, tall = size_of(replays[0].frames[0].jpeg)
    caption_room = (0.12 if count == 1 else 0.45 if narrow else 0.34) * max(width, tall)
    for panel, replay in enumerate(replays, 1):
        across = HIDDEN_AXIS | {"range": [-0.5, width - 0.5], "constrain": "domain"}
        down = HIDDEN_AXIS | {"range": [tall - 0.5 + caption_room / 1.5, -0.5], "constrain": "domain"}
        axes |= panel_axes(panel, places[panel - 1], across, down | {"scaleanchor": on_panel(panel)["xaxis"]})
        if with_curve:
            faint = {"color": tint(looks[panel - 1], 0.22), "width": 1.5}
            still.append(curve(*replay.error_curve(last), None, faint, count + 1))
    if with_curve:
        levels = [error for replay in replays for error in replay.errors]
        horizontal = axis("Passes", range=[0, max(1, 1.04 * last)])
        axes |= panel_axes(count + 1, places[-1], horizontal, log_axis("Relative error", levels))

    def at(moment: float) -> tuple[list[Part], list[Part]]:
        traces, pictures = [], []
        for panel, replay in enumerate(replays, 1):
            frame = [frame for frame in replay.frames if frame.passes <= moment][-1]
            text = frame.quality.text if with_curve else ""
            text = f"{replay.name}<br>{text}" if count > 1 else text[:1].upper() + text[1:]
            font = {"size": 14, "color": GRAY}
            traces.append(words(text, width / 2, tall + caption_room / 3, font, panel))
            pictures.append(backdrop(data_uri(frame.jpeg), panel, -0.5, -0.5, width, tall))
            if with_curve:
                so_far, style = replay.error_curve(frame.passes), line(looks[panel - 1])
                traces.append(curve(*so_far, replay.name, style, count + 1, mode="lines+markers", marker={"size": 4}))
        return traces, pictures

    labels = {frame.passes: frame.when for replay in replays for frame in replay.frames}
    moments = sorted(labels)
    changes = len({frame.passes for replay in replays for frame in replay.frames[1:] if frame.is_visible})
    pace = min(max(_EMERGING_MILLISECONDS // max(changes, 1), _QUICKEST), _SLOWEST)
    margin = {"l": 0, "r": 8, "t": 8, "b": 42 if with_curve else 6}
    legend = {"x": 1, "y": places[-1][1][1], "xanchor": "right", "bgcolor": "rgba(0,0,0,0)"}
    if count > 1 and not narrow:  # the curves' panel is too slim to hold it
        legend, margin = legend | {"orientation": "h", "yanchor": "bottom"}, margin | {"t": 30}
    height = (_NARROW_HEIGHT if count == 1 else _NARROW_HEIGHT - 80) if narrow and with_curve else height
    still_figure = figure(still, height, margin=margin, legend=legend, **axes)
    moving, backdrops = zip(*map(at, moments), strict=True)
    return animate(still_figure, moving, [labels[moment] for moment in moments], "", backdrops, milliseconds=pace)
