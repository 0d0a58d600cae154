"""Maps with descent paths, and the view from near the solution."""

import numpy as np

from rwf_core.arrays import Array
from rwf_core.studies.landscape import Fate, Landscape, Loss, grid

from ..plotting.player import animate
from ..plotting.style import (
    ALARM,
    GRAY,
    HIDDEN_AXIS,
    Figure,
    Part,
    axis,
    backdrop,
    boxes,
    color,
    curve,
    dots,
    figure,
    heading,
    line,
    on_panel,
    panel_axes,
    tint,
)
from ..shell.cache import shared
from .map_backgrounds import contour_picture, region_picture
from .scenery import Scenery

TITLES = {"quadratic": "Ideal quadratic", "rwf": "RWF", "wf": "WF"}
FATES = {
    Fate.PLUS_X: ("ends at x", "#F0C96B"),
    Fate.MINUS_X: ("ends at −x", "#9DCBF0"),
    Fate.STUCK: ("stuck elsewhere", "#B5487F"),
    Fate.STILL_MOVING: ("still moving", "#C4C7CC"),
    Fate.DIVERGED: ("diverges", "#5A5F69"),
}
_INK = "#14181F"
_GAP = 0.04
_CLICK_POINTS = 41


@shared
def heights(landscape: Landscape, reach: float, name: Loss, points: int = 41) -> tuple[Array, Array]:
    ticks, z = grid(reach, points)
    return ticks, landscape.loss(z, name)


@shared
def basins(landscape: Landscape, reach: float, name: str, step: float, ramp: bool) -> tuple[Array, Array, Array]:
    ticks, starts = grid(reach, 72)
    return ticks, *landscape.basins(starts, name, step, ramp=ramp)


@shared
def _contours(landscape: Landscape, reach: float, name: str, top: float) -> str:
    return contour_picture(heights(landscape, reach, name)[1] / top)


def _click_grid(reach: float, panel: int) -> Part:
    """A picture reports no clicks, so invisible points lie on top. Drawing just one of them keeps it quick."""
    points = grid(reach, _CLICK_POINTS)[1].reshape(-1, 2).round(3)
    marker = {"opacity": 0, "maxdisplayed": 1}
    trace = {"type": "scatter", "mode": "markers", "x": points[:, 0].tolist(), "y": points[:, 1].tolist()}
    trace |= {"marker": marker, "hovertemplate": "Start at (%{x}, %{y})<extra></extra>", "showlegend": False}
    return trace | on_panel(panel)


def maps_figure(scenery: Scenery, paths: dict[str, Array], show_basins: bool, narrow: bool = False) -> Figure:
    landscape = scenery.landscape
    reach = scenery.reach
    peaks = {name: float(heights(landscape, reach, name)[1].max()) for name in TITLES}
    data: list[Part] = []
    axes: Part = {}
    backgrounds, headings, named = [], [], set[str]()

    def mark(points: Array, name: str, symbol: str, size: int, panel: int, fill: str = "#FFFFFF") -> None:
        if len(points):
            marker = {"symbol": symbol, "size": size, "color": fill, "line": {"color": _INK, "width": 1.3}}
            data.append(
                dots(points[:, 0], points[:, 1], None if name in named else name, marker, panel, hoverinfo="skip")
            )
            named.add(name)

    for panel, (name, box) in enumerate(zip(TITLES, boxes(3, narrow, _GAP), strict=True), 1):
        false_minima = np.empty((0, 2))
        if show_basins and name in paths:
            ticks, fates, false_minima = basins(landscape, reach, name, scenery.steps[name], scenery.ramps(name))
            background = region_picture(fates, [FATES[fate][1] for fate in Fate])
            edge = reach + float(ticks[1] - ticks[0]) / 2  # each start is the center of its square
            for fate in set(np.unique(fates).tolist()):
                mark(np.full((1, 2), 9 * reach), FATES[fate][0], "square", 12, panel, FATES[fate][1])
        else:
            background = _contours(landscape, reach, name, max(peaks.values()) if scenery.one_scale else peaks[name])
            edge = reach
        backgrounds.append(backdrop(background, panel, -edge, edge, 2 * edge, 2 * edge))
        data.append(_click_grid(reach, panel))
        mark(np.array([landscape.x, -landscape.x]), "minima ±x", "star", 13, panel)
        mark(np.zeros((1, 2)), "origin", "circle", 7, panel)
        mark(false_minima, "false minima", "x", 10, panel, ALARM)
        if name in paths and landscape.m is None:
            mark(landscape.saddles(name), "saddles", "diamond", 9, panel)
        square = {"range": [-reach, reach], "fixedrange": True, "showgrid": False, "constrain": "domain", "nticks": 5}
        vertical = axis("z₂", **square) if narrow or panel == 1 else square | HIDDEN_AXIS
        axes |= panel_axes(panel, box, axis("z₁", **square), vertical | {"scaleanchor": on_panel(panel)["xaxis"]})
        headings.append(heading(TITLES[name], box))

    def paths_until(step: int) -> list[Part]:
        traces = []
        for name, path in paths.items():
            z = path[: step + 1].clip(-50 * reach, 50 * reach)
            marker = {"size": [11] + [5] * (len(z) - 1), "color": color(name), "line": {"color": "#FFF", "width": 0.5}}
            style = {"color": color(name), "width": 2.5}
            panel = list(TITLES).index(name) + 1
            traces.append(
                curve(z[:, 0], z[:, 1], None, style, panel, mode="lines+markers", marker=marker, hoverinfo="skip")
            )
        return traces

    last = max(len(path) for path in paths.values()) - 1
    moments = sorted({*range(min(last, 25)), *np.linspace(0, last, 12).round().astype(int).tolist()})
    margin = {"l": 42, "r": 4, "t": 60 if narrow else 52, "b": 50}
    layout = {
        "margin": margin,
        "annotations": headings,
        "hovermode": "closest",
        "images": backgrounds,
    }
    still = figure(data, 1080 if narrow else 470, **layout, **axes)
    still["layout"]["legend"] |= {"itemclick": False, "itemdoubleclick": False, "y": 1.025 if narrow else 1.07}
    return animate(still, [paths_until(step) for step in moments], [str(step) for step in moments], "Step ")


@shared
def close_up_figure(landscape: Landscape, narrow: bool = False) -> Figure:
    """A slice through −x and x, and the curvature at x in every direction."""
    along, angles = np.linspace(-1.6, 1.6, 161), np.linspace(0, 180, 61)
    data = []
    for name, title in TITLES.items():
        style = {"color": tint(name, 0.4), "width": 9} if name == "quadratic" else line(name)
        loss = landscape.loss(along[:, None] * landscape.x, name)
        data.append(curve(along, loss, title, style, legendgroup=name))
        data.append(curve(angles, landscape.curvature(name, np.radians(angles)), None, style, 2, legendgroup=name))
    left, right = boxes(2, narrow)
    top = 1.3 * max(float(landscape.loss(np.zeros(2), name)) for name in TITLES)
    marks = {"tickvals": [-1, 0, 1], "ticktext": ["−x", "0", "x"], "showgrid": True, "gridcolor": tint(GRAY, 0.3)}
    axes = panel_axes(1, left, axis("Along the line through ±x", **marks), axis("Loss", range=[-0.03 * top, top]))
    direction = axis("Direction, in degrees from x", dtick=45)
    axes |= panel_axes(2, right, direction, axis("Curvature at x", rangemode="tozero"))
    return figure(data, 600 if narrow else 340, **axes)
