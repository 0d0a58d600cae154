"""RWF's loss beside WF's, as surfaces with the paths of descent, and sliders for m and for the power."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rwf_core.arrays import Array
from rwf_core.studies.landscape import at_power, grid

from ..plotting.player import SLIDER_HEIGHT, slider
from ..plotting.style import ALARM, GRAY, Box, Figure, Part, compact, figure, heading
from ..shell.cache import shared
from .figures import TITLES, heights
from .report import short_ending
from .scenery import Scenery

COUNTS = (2, 3, 4, 5, 6, 8, 12, 20, 50, 100, 300, 1000, 0)  # 0 is the expected loss
POWERS = tuple(k / 20 for k in range(20, 41))
_SCENES = ("scene", "scene2")
# Colors crowd toward zero, where the two wells are.
_COLORS = [[0, "#FDE725"], [0.03, "#7AD151"], [0.1, "#22A884"], [0.3, "#2A788E"], [1, "#5B4BA8"]]
_PATH_COLOR = "#FF3D2E"
_LIFT = 0.015  # of the height, so that a path is not buried in its surface
_STEPS_DRAWN = 40
_FINE, _COARSE = 49, 29  # points along a side, at rest and while a slider moves
_UNCHANGED: list[Part] = [{"type": "surface"}, {"type": "scatter3d"}, {"type": "scatter3d"}]


class _Side(NamedTuple):
    traces: list[Part]  # the parts of the surface, the path and its steps that the sliders change
    peak: float
    title: str


@shared
def surfaces_figure(scenery: Scenery, narrow: bool = False, other_m: int = 0, other_power: float = 2.0) -> Figure:
    """The sliders also stop at `other_m` and `other_power`."""
    landscape = scenery.landscape
    places: list[Box] = [([0.0, 0.5], [0.0, 0.94]), ([0.5, 1.0], [0.0, 0.94])]
    if narrow:
        places = [([0.0, 1.0], [0.57, 0.94]), ([0.0, 1.0], [0.0, 0.37])]
    counts = sorted({*COUNTS, landscape.m or 0, other_m}, key=lambda m: m or math.inf)
    powers = sorted({*POWERS, scenery.power, other_power})
    active = counts.index(landscape.m or 0), powers.index(scenery.power)
    own = [_side(scenery, 1.0, _FINE), _side(scenery, scenery.power, _FINE)]

    def frame(name: str, sides: list[_Side], stops: tuple[int, int]) -> Part:
        """A side that the figure opens with is inherited. One slider puts the other back, as it must."""
        tops = [max(side.peak for side in sides) if scenery.one_scale else side.peak for side in sides]
        data = []
        for side, opening, top in zip(sides, own, tops, strict=True):
            surface, *path = side.traces if side is not opening or name == "opening" else _UNCHANGED
            data += [surface | {"cmax": top}, *path]
        layout: Part = {scene: {"zaxis": {"range": [0, 1.03 * top]}} for scene, top in zip(_SCENES, tops, strict=True)}
        layout["annotations"] = [
            heading(side.title, box) | {"font": {"size": 16}} for side, box in zip(sides, places, strict=True)
        ]
        layout["sliders"] = [{"active": stop} for stop in stops]
        inherited = {} if name == "opening" else {"baseframe": "opening"}
        return {"name": name, "data": data, "traces": list(range(len(data))), "layout": layout} | inherited

    def sides_with(m: int) -> list[_Side]:
        other = replace(scenery, landscape=replace(landscape, m=m or None))
        return own if other == scenery else [_side(other, 1.0), _side(other, scenery.power)]

    def sides_at(power: float) -> list[_Side]:
        return own if power == scenery.power else [own[0], _side(scenery, power)]

    opening = frame("opening", own, active)
    by_count = [frame(f"m={m}", sides_with(m), (k, active[1])) for k, m in enumerate(counts)]
    by_power = [frame(f"power={p}", sides_at(p), (active[0], k)) for k, p in enumerate(powers)]
    of_count, of_power = "Measurements m (∞ is the expected loss): ", "Power of the magnitudes, RWF to WF: "
    rails = [
        slider(by_count, [str(m or "∞") for m in counts], of_count, active[0], [{"m": m} for m in counts], True),
        slider(by_power, [f"{p:g}" for p in powers], of_power, active[1], [{"power": p} for p in powers], True),
    ]
    for k, rail in enumerate(rails):
        rail |= {"pad": {"t": 0, "l": 12, "r": 12}}
        rail |= {"y": places[k][1][0]} if narrow else {"x": 0.03 + k / 2, "len": 0.44}

    looks = [look for scene in _SCENES for look in _looks(scene)]
    data = [look | part for look, part in zip(looks, opening["data"], strict=True)]
    data.append(_ideal(scenery))
    layout = {
        scene: _scene(scenery, box, opening["layout"][scene]["zaxis"], narrow)
        for scene, box in zip(_SCENES, places, strict=True)
    }
    layout["margin"] = {"l": 0, "r": 0, "t": 14, "b": SLIDER_HEIGHT + 2}
    layout["legend"] = {"x": 0, "y": places[0][1][1], "itemdoubleclick": False, "bgcolor": "rgba(0,0,0,0)"}
    # The camera stays where the visitor turned it, until the signal moves.
    look: Part = {
        "paper_bgcolor": "rgba(0,0,0,0)",
        "font": {"color": GRAY, "family": "Source Sans, sans-serif"},
        "uirevision": str(landscape.signal),
    }
    look |= {"annotations": opening["layout"]["annotations"], "sliders": rails}
    return figure(data, 750 if narrow else 570, **layout, **look) | {"frames": [opening, *by_count, *by_power]}


def _side(scenery: Scenery, power: float, points: int = _COARSE) -> _Side:
    landscape = scenery.landscape
    name, step = at_power(power, scenery.steps)
    ticks, loss = heights(landscape, scenery.reach, name, points)
    path, fate = landscape.descend(scenery.start, name, step, ramp=scenery.ramps(name))
    peak, steps = float(loss.max()), path[: _STEPS_DRAWN + 1]

    def draped(z: Array) -> Part:
        columns = compact(np.vstack([z.T, landscape.loss(z, name) + _LIFT * peak]), 3)
        for outside in np.flatnonzero(np.abs(z).max(1) > scenery.reach):
            columns[0][outside] = columns[1][outside] = columns[2][outside] = None
        return {"type": "scatter3d"} | dict(zip("xyz", columns, strict=True))

    # A straight step would tunnel through the surface, so each is cut into pieces that lie on it.
    cuts = np.ceil(np.hypot(*np.diff(steps, axis=0).T) / (ticks[1] - ticks[0])).clip(1, points).astype(int)
    along = np.concatenate([[0], np.repeat(1 / cuts, cuts).cumsum()])
    pieces = np.column_stack([np.interp(along, np.arange(len(steps)), column) for column in steps.T])
    stops = draped(np.concatenate([steps, path[-1:]]))
    stops["marker"] = {"size": [11] + [6] * len(steps), "color": _PATH_COLOR, "opacity": 1, "line": {"width": 0}}
    title = f"<b>{TITLES[name]}</b> (power {power:g})" if isinstance(name, str) else f"<b>Power {power:g}</b>"
    title += f"<br>Descent with step {'ramped up to ' * scenery.ramps(name)}{step:.3g} {short_ending(path, fate)}"
    surface = {"type": "surface", "x": compact(ticks, 3), "y": compact(ticks, 3), "z": compact(loss, 3)}
    return _Side([surface, draped(pieces), stops], peak, title)


def _looks(scene: str) -> list[Part]:
    surface: Part = {"colorscale": _COLORS, "cmin": 0, "showscale": False}
    surface |= {"hovertemplate": "z = (%{x}, %{y})<br>loss %{z}<extra></extra>"}
    surface |= {"contours": {side: {"highlight": False} for side in "xyz"}}
    path = {"mode": "lines", "line": {"color": _PATH_COLOR, "width": 6}, "hoverinfo": "skip"}
    start = {"text": ["<b>start</b>"], "textposition": "middle right", "textfont": {"size": 14, "color": _PATH_COLOR}}
    parts: list[Part] = [surface, path, {"mode": "markers+text", "hoverinfo": "skip"} | start]
    return [part | {"scene": scene, "showlegend": False} for part in parts]


def _ideal(scenery: Scenery) -> Part:
    """A net over RWF's surface, which a click on the legend shows."""
    z = grid(scenery.reach, 41)[1]
    points = np.concatenate([z, scenery.landscape.loss(z, "quadratic")[..., None]], -1)
    threads = [*points[::5], *points.swapaxes(0, 1)[::5]]
    columns = [[value for thread in threads for value in (*compact(thread[:, k], 3), None)] for k in range(3)]
    trace: Part = {"type": "scatter3d", "mode": "lines", "line": {"color": ALARM, "width": 2}, "hoverinfo": "skip"}
    trace |= {"name": "Show the ideal", "visible": "legendonly", "showlegend": True}
    return trace | dict(zip("xyz", columns, strict=True))


def _scene(scenery: Scenery, box: Box, height_axis: Part, narrow: bool) -> Part:
    landscape = scenery.landscape
    # The view is nearly across the line through ±x, so that neither well hides the other.
    angle = math.atan2(landscape.x[1], landscape.x[0]) + math.radians(-75)
    eye = {"x": 2.9 * math.cos(angle), "y": 2.9 * math.sin(angle), "z": 2.3}
    reach, size, letters = scenery.reach, *((2.0, 11) if narrow else (2.2, 14))
    # Ticks at the corners would collide with those of the next axis.
    across = {"range": [-reach, reach], "tickvals": [-reach / 2, 0, reach / 2]}
    minima = [
        {"x": sign * landscape.signal[0], "y": sign * landscape.signal[1], "z": 0, "text": f"<b>{name}</b>"}
        | {"showarrow": False, "xshift": shift, "font": {"size": 16, "color": "#14181F"}}
        for sign, name, shift in ((1, "x", 16), (-1, "−x", -16))
    ]
    look = {"nticks": 5, "tickangle": 0, "tickfont": {"size": letters}, "showbackground": False, "showspikes": False}
    look |= {"gridcolor": GRAY, "zeroline": False}

    def titled(text: str) -> Part:
        return look | {"title": {"text": text, "font": {"size": letters + 2}}}

    return {
        "domain": {"x": box[0], "y": box[1]},
        "aspectratio": {"x": size, "y": size, "z": size / 2},
        "camera": {"eye": eye, "center": {"z": -0.36}},
        "xaxis": titled("z₁") | across,
        "yaxis": titled("z₂") | across,
        "annotations": minima,
        "zaxis": titled("Loss") | height_axis,
    }
