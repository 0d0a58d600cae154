"""Play, pause and a scrubber. The frames play in the browser, with no trips to the server."""

from collections.abc import Sequence

from .style import FAINT, GRAY, Figure, Part

_PLAYER_HEIGHT = 52
_PLAY_SECONDS = 7


def animate(
    figure: Figure,
    moving: Sequence[list[Part]],
    labels: Sequence[str],
    prefix: str,
    backdrops: Sequence[list[Part]] = (),
) -> Figure:
    """Add traces that move. `moving[k]` holds them at frame k; the figure opens on the last, finished frame.

    A frame carries only what differs from the last one. All traces must be scatter traces, because Plotly
    blanks any other kind at each frame. Pictures that change go in `backdrops[k]`.
    """
    still, layout, final = figure["data"], figure["layout"], moving[-1]
    changing = [
        [key for key, value in trace.items() if key == "type" or any(frame[i][key] != value for frame in moving)]
        for i, trace in enumerate(final)
    ]
    # Plotly also blanks a panel none of whose traces the frame names, so the still ones are named too.
    indices, unchanged = list(range(len(still) + len(final))), [{"type": "scatter"}] * len(still)
    frames: list[Part] = [
        {
            "name": str(number),
            "traces": indices,
            "data": unchanged
            + [{key: trace[key] for key in keys} for trace, keys in zip(traces, changing, strict=True)],
        }
        for number, traces in enumerate(moving)
    ]
    if backdrops:
        layout = layout | {"images": backdrops[-1]}
        for frame, images in zip(frames, backdrops, strict=True):
            frame["layout"] = {"images": images}
    redraw = "images" in layout  # it is slower, but only a full redraw changes a picture and keeps a map clickable

    def timing(milliseconds: float) -> Part:
        return {
            "frame": {"duration": milliseconds, "redraw": redraw},
            "transition": {"duration": 0},
            "mode": "immediate",
        }

    pace = min(500, round(1000 * _PLAY_SECONDS / len(frames)))
    below_axes = layout["margin"]["b"]
    place = {"x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    buttons = place | {
        "type": "buttons",
        "direction": "left",
        "showactive": False,
        "pad": {"t": below_axes + 6},
        # Plotly's hover color is fixed and pale, so the text must be dark on both themes.
        "bgcolor": "#DCEBFA",
        "bordercolor": "#9DC3EA",
        "font": {"color": "#0F3A66", "size": 14},
        "buttons": [
            {"label": "▶ Play", "method": "animate", "args": [None, timing(pace) | {"fromcurrent": True}]},
            {"label": "Pause", "method": "animate", "args": [[None], timing(0)]},
        ],
    }
    scrubber = place | {
        "active": len(frames) - 1,
        "pad": {"t": below_axes - 4, "l": 145},
        "currentvalue": {"prefix": prefix, "xanchor": "right", "offset": 2, "font": {"size": 13, "color": GRAY}},
        "font": {"size": 1, "color": "rgba(0,0,0,0)"},
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": "#9DC3EA",
        "bordercolor": FAINT,
        "transition": {"duration": 0},
        "steps": [
            {"label": text, "method": "animate", "args": [[frame["name"]], timing(0)]}
            for text, frame in zip(labels, frames, strict=True)
        ],
    }
    margin = layout["margin"] | {"b": below_axes + _PLAYER_HEIGHT}
    layout = layout | {"margin": margin, "updatemenus": [buttons], "sliders": [scrubber]}
    return {"data": still + final, "layout": layout, "frames": frames}
