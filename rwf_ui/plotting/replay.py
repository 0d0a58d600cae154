"""A reconstruction that plays pass by pass beside its error curve."""

import math
from dataclasses import dataclass

import numpy as np

from rwf_core.arrays import Array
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
    label,
    line,
    log_axis,
    on_panel,
    panel_axes,
    tint,
)


@dataclass(frozen=True)
class Frame:
    passes: int
    jpeg: bytes
    psnr: float


@dataclass(frozen=True)
class Replay:
    algorithm: str
    status: Status
    errors: Array
    residual: float
    seconds: float
    frames: list[Frame]


def psnr_text(decibels: float) -> str:
    return f"PSNR {decibels:.1f} dB" if math.isfinite(decibels) else "exact"


def replay_figure(replays: list[Replay], narrow: bool = False, height: int = 390, with_curve: bool = True) -> Figure:
    """One picture for each replay, then the error curves."""
    count = len(replays)
    places: list[Box]
    if narrow or not with_curve:
        places = boxes(count + with_curve, narrow)
    else:
        spans = [[0.0, 0.52], [0.63, 1.0]] if count == 1 else [[0.0, 0.32], [0.335, 0.655], [0.755, 1.0]]
        places = [(span, [0.0, 1.0]) for span in spans]
    last = max(replay.errors.size for replay in replays) - 1
    still: list[Part] = []
    axes: Part = {}
    width, tall = size_of(replays[0].frames[0].jpeg)
    caption_room = 0.12 * count * max(width, tall)
    for panel, replay in enumerate(replays, 1):
        across = HIDDEN_AXIS | {"range": [-0.5, width - 0.5], "constrain": "domain"}
        down = HIDDEN_AXIS | {"range": [tall - 0.5 + caption_room / 1.5, -0.5], "constrain": "domain"}
        axes |= panel_axes(panel, places[panel - 1], across, down | {"scaleanchor": on_panel(panel)["xaxis"]})
        if with_curve:
            faint = {"color": tint(replay.algorithm, 0.22), "width": 1.5}
            still.append(curve(range(replay.errors.size), np.maximum(replay.errors, LOG_FLOOR), None, faint, count + 1))
    if with_curve:
        levels = [error for replay in replays for error in replay.errors]
        horizontal = axis("Passes", range=[0, max(1, 1.04 * last)])
        axes |= panel_axes(count + 1, places[-1], horizontal, log_axis("Relative error", levels))

    def at(moment: int) -> tuple[list[Part], list[Part]]:
        traces, pictures = [], []
        for panel, replay in enumerate(replays, 1):
            frame = [frame for frame in replay.frames if frame.passes <= moment][-1]
            text = f"{label(replay.algorithm)}: {psnr_text(frame.psnr)}" if with_curve else ""
            caption: Part = {
                "type": "scatter",
                "mode": "text",
                "text": [text],
                "x": [width / 2],
                "y": [tall + caption_room / 3],
            }
            caption |= {"textfont": {"size": 14, "color": GRAY}, "showlegend": False, "cliponaxis": False}
            traces.append(caption | on_panel(panel) | {"hoverinfo": "skip"})
            pictures.append(backdrop(data_uri(frame.jpeg), panel, -0.5, -0.5, width, tall))
            if with_curve:
                errors = np.maximum(replay.errors[: frame.passes + 1], LOG_FLOOR)
                name, style = label(replay.algorithm), line(replay.algorithm)
                traces.append(
                    curve(range(errors.size), errors, name, style, count + 1, mode="lines+markers", marker={"size": 4})
                )
        return traces, pictures

    moments = sorted({frame.passes for replay in replays for frame in replay.frames})
    margin = {"l": 58 if narrow and with_curve else 0, "r": 8, "t": 8, "b": 42 if with_curve else 6}
    legend = {"x": 1, "y": places[-1][1][1], "xanchor": "right", "bgcolor": "rgba(0,0,0,0)"}
    height = 280 * len(places) + 60 if narrow else height
    still_figure = figure(still, height, margin=margin, legend=legend, **axes)
    moving, backdrops = zip(*map(at, moments), strict=True)
    return animate(still_figure, moving, list(map(str, moments)), "Pass ", backdrops)
