"""Play, pause and sliders. The frames play in the browser, with no trips to the server."""

from collections.abc import Mapping, Sequence
from operator import itemgetter
from urllib.parse import urlencode

from .style import FAINT, GRAY, Figure, Part

SETTING = "setting"  # the name of a slider whose release changes the page's settings
_PLAYER_HEIGHT = 52
SLIDER_HEIGHT = 78
_PLAY_SECONDS = 7
_WORTH_SHARING = 40  # numbers in a list
_BELOW_AXES = {"x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
_RAIL = _BELOW_AXES | {"bgcolor": "#9DC3EA", "bordercolor": FAINT, "minorticklen": 0, "transition": {"duration": 0}}


def animate(
    figure: Figure,
    moving: Sequence[list[Part]],
    labels: Sequence[str],
    prefix: str,
    backdrops: Sequence[list[Part]] = (),
    *,
    milliseconds: int | None = None,
) -> Figure:
    """Add traces that move. `moving[k]` holds them at frame k; the figure opens on the last, finished frame.

    All traces must be scatter traces, because Plotly blanks any other kind at each frame. Pictures that change go
    in `backdrops[k]`. `milliseconds` is how long a frame plays.
    """
    still, layout, frames = figure["data"], figure["layout"], _frames(figure, moving)
    if backdrops:
        layout = layout | {"images": backdrops[-1]}
        for frame, images in zip(frames, backdrops, strict=True):
            frame["layout"] = {"images": images}
    redraw = "images" in layout  # it is slower, but only a full redraw changes a picture and keeps a map clickable
    pace = milliseconds or min(500, round(1000 * _PLAY_SECONDS / len(frames)))
    below_axes = layout["margin"]["b"]
    buttons = _BELOW_AXES | {
        "type": "buttons",
        "direction": "left",
        "showactive": False,
        "pad": {"t": below_axes + 6},
        # Plotly's hover color is fixed and pale, so the text must be dark on both themes.
        "bgcolor": "#DCEBFA",
        "bordercolor": "#9DC3EA",
        "font": {"color": "#0F3A66", "size": 14},
        "buttons": [
            {"label": "▶ Play", "method": "animate", "args": [None, _timing(pace, redraw) | {"fromcurrent": True}]},
            {"label": "Pause", "method": "animate", "args": [[None], _timing(0, redraw)]},
        ],
    }
    scrubber = _RAIL | {
        "active": len(frames) - 1,
        "pad": {"t": below_axes - 4, "l": 145},
        "currentvalue": {"prefix": prefix, "xanchor": "right", "offset": 2, "font": {"size": 13, "color": GRAY}},
        "font": {"size": 1, "color": "rgba(0,0,0,0)"},
        "ticklen": 0,
        "steps": _steps(frames, labels, redraw),
    }
    margin = layout["margin"] | {"b": below_axes + _PLAYER_HEIGHT}
    layout = layout | {"margin": margin, "updatemenus": [buttons], "sliders": [scrubber]}
    return {"data": still + moving[-1], "layout": layout, "frames": frames}


def draggable(
    figure: Figure,
    moving: Sequence[list[Part]],
    labels: Sequence[str],
    prefix: str,
    active: int,
    settings: Sequence[Mapping[str, object]],
) -> Figure:
    """Like `animate`, with a labelled slider in place of the player. It opens on frame `active`.

    Let go at frame k, it gives the page's controls the values in `settings[k]`, such as {"ratio": 3.75}.
    """
    layout, frames = figure["layout"], _frames(figure, moving)
    below_axes = layout["margin"]["b"]
    rail = slider(frames, labels, prefix, active, settings) | {"pad": {"t": below_axes - 2}}
    layout = layout | {"margin": layout["margin"] | {"b": below_axes + SLIDER_HEIGHT}, "sliders": [rail]}
    return {"data": figure["data"] + moving[active], "layout": layout, "frames": frames}


def slider(
    frames: Sequence[Part],
    labels: Sequence[str],
    prefix: str,
    active: int,
    settings: Sequence[Mapping[str, object]],
    redraw: bool = False,
) -> Part:
    steps = zip(_steps(frames, labels, redraw), settings, strict=True)
    return _RAIL | {
        "name": SETTING,
        "active": active,
        "currentvalue": {"prefix": prefix, "offset": 4, "font": {"size": 15}},
        "font": {"size": 12},
        "activebgcolor": "#1F83D0",
        "ticklen": 4,
        "tickcolor": GRAY,
        "steps": [step | {"value": urlencode(values)} for step, values in steps],
    }


def _frames(figure: Figure, moving: Sequence[list[Part]]) -> list[Part]:
    """A frame carries only what ever changes, and inherits from the last frame any long list that they share."""
    still, final = figure["data"], moving[-1]
    changes = [_changes(history) for history in zip(*moving, strict=True)]
    # Plotly also blanks a panel none of whose traces the frame names, so the still ones are named too.
    indices, unchanged = list(range(len(still) + len(final))), [{"type": "scatter"}] * len(still)
    frames: list[Part] = [
        {"name": str(k), "traces": indices, "data": unchanged + [history[k] for history in changes]}
        for k in range(len(moving))
    ]
    for frame in frames[:-1]:
        frame["baseframe"] = frames[-1]["name"]
    return frames


def _changes(history: Sequence[Part]) -> list[Part]:
    """What each frame must say of one trace."""
    parts: list[Part] = [{} for _ in history]
    for key, last in history[-1].items():
        values = list(map(itemgetter(key), history))
        if key != "type" and values.count(last) == len(values):
            continue
        is_inherited = isinstance(last, list) and len(last) >= _WORTH_SHARING
        for part, value in zip(parts, values, strict=True):
            if not (is_inherited and (value is last or value == last)):
                part[key] = value
        parts[-1][key] = last
    return parts


def _steps(frames: Sequence[Part], labels: Sequence[str], redraw: bool) -> list[Part]:
    at_once = _timing(0, redraw)
    return [
        {"label": text, "method": "animate", "args": [[frame["name"]], at_once]}
        for text, frame in zip(labels, frames, strict=True)
    ]


def _timing(milliseconds: float, redraw: bool) -> Part:
    return {"frame": {"duration": milliseconds, "redraw": redraw}, "transition": {"duration": 0}, "mode": "immediate"}
