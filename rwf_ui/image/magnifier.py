"""The same detail of the original and of each result, magnified."""

from typing import Any

import numpy as np
import streamlit as st

from ..plotting import charts
from ..plotting.previews import data_uri, enlarged
from ..plotting.style import HIDDEN_AXIS, Figure, backdrop, curve, dots, figure
from ..shell.controls import Controls
from .recording import ImageRecording

_TARGETS = 32  # places to click, along the long side
_DETAIL_SIDE = 480
_HEIGHT = 230

Window = tuple[slice, slice]


def window(shape: tuple[int, ...], zoom: int, across: float, down: float) -> Window:
    """The rows and columns of a detail around a point, which is given in shares of the width and the height."""

    def span(length: int, middle: float) -> slice:
        size = min(length, max(1, round(max(shape[:2]) / zoom)))
        first = min(max(round(middle * length - size / 2), 0), length - size)
        return slice(first, first + size)

    return span(shape[0], down), span(shape[1], across)


def overview_figure(jpeg: bytes, shape: tuple[int, ...], detail: Window) -> Figure:
    """The picture with a frame around the detail. Only a trace reports clicks, so an unseen grid lies on top."""
    (height, width), (rows, columns) = shape[:2], detail
    gap = max(height, width) / _TARGETS
    x, y = np.meshgrid(*(np.arange(min(gap, side) / 2, side, gap) for side in (width, height)))
    outline = (
        [columns.start, columns.stop, columns.stop, columns.start, columns.start],
        [rows.start, rows.start, rows.stop, rows.stop, rows.start],
    )
    traces = [
        curve(*outline, None, {"color": "black", "width": 4}, hoverinfo="skip"),
        curve(*outline, None, {"color": "white", "width": 2}, hoverinfo="skip"),
        dots(x.ravel(), y.ravel(), None, {"opacity": 0}, hoverinfo="none", unselected={"marker": {"opacity": 0}}),
    ]
    return figure(
        traces,
        _HEIGHT,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        xaxis=HIDDEN_AXIS | {"range": [0, width], "constrain": "domain"},
        yaxis=HIDDEN_AXIS | {"range": [height, 0], "constrain": "domain", "scaleanchor": "x"},
        images=[backdrop(data_uri(jpeg), 1, 0, 0, width, height)],
        hovermode="closest",
        hoverdistance=-1,
    )


def show_magnifier(recording: ImageRecording, controls: Controls) -> None:
    shape = recording.shape
    detail = window(shape, int(controls["zoom"]), controls["across"], controls["down"])

    def move(point: dict[str, Any]) -> None:
        controls.set(across=round(point["x"] / shape[1], 3), down=round(point["y"] / shape[0], 3))

    names = ["Original", *(replay.name for replay in recording.replays)]
    where, details = st.columns([1, len(names)], gap="xsmall")
    with where:
        overview = overview_figure(recording.original, shape, detail)
        charts.show(overview, "The whole picture, with a frame around the magnified detail", "overview", move)
    row = details.container(key="pair-details").columns(len(names), gap="xsmall", wrap=False)
    for column, pixels, name in zip(row, recording.pixels, names, strict=True):
        png = enlarged(pixels[detail], _DETAIL_SIDE)
        column.image(png, name, width="stretch", alt=f"{name}, magnified", output_format="PNG")
