"""The main figure: the estimate beside its residual, live or as a replay."""

import numpy as np

from rwf_core.arrays import Array
from rwf_core.instruments.common.instrument import Measurements
from rwf_core.metrics import align

from ..plotting.player import animate
from ..plotting.previews import data_uri
from ..plotting.style import (
    ALARM,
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
    dots,
    figure,
    line,
    log_axis,
    on_panel,
    panel_axes,
    tint,
)
from .pictures import pixel_aspect, scale_bar
from .recording import MAX_SHOWN_ENTRIES, Frame, Live, Recording

_HEIGHT, _NARROW_HEIGHT = 385, 540
_MAX_POINTS = 300  # of a curve


def replay_figure(data: Measurements, recording: Recording, narrow: bool) -> Figure:
    """The estimate, pass by pass, beside its residual."""
    frames, recovery = recording.frames, recording.recovery
    result, algorithm = recovery.result, recovery.arguments["algorithm"]
    count = _count_panels(frames[-1])
    places = _places(count, bool(frames[-1].pictures), narrow)
    curves, passes = count + 1, _thinned(result.passes + 1)
    residuals, levels = np.maximum(result.residuals, LOG_FLOOR), list(result.residuals)
    still, axes = _signal_axes(data, frames[-1], places, narrow)
    still.append(curve(passes, residuals[passes], None, {"color": tint(algorithm, 0.25), "width": 1.5}, curves))
    if featureless := recovery.verdict.featureless:
        style = {"color": GRAY, "dash": "dot", "width": 2}
        still.append(curve([0, max(1, result.passes)], [featureless] * 2, "Featureless guess", style, curves))
        levels.append(featureless)
    if held_out := recovery.verdict.held_out:
        marker = {"color": ALARM, "size": 10, "symbol": "diamond"}
        still.append(dots([result.passes], [max(held_out, LOG_FLOOR)], "Left out of the fit", marker, curves))
        levels.append(held_out)
    across = axis("Passes", range=[0, max(1, 1.05 * result.passes)])
    axes |= panel_axes(curves, places[-1], across, log_axis("Residual", levels))

    def at(frame: Frame) -> tuple[list[Part], list[Part]]:
        traces, pictures = _signal(data, frame, frames[-1], algorithm, narrow)
        shown = np.union1d(passes[passes < frame.passes], [frame.passes])
        return [*traces, curve(shown, residuals[shown], "Fit", line(algorithm) | {"dash": "solid"}, curves)], pictures

    moving, backdrops = zip(*map(at, frames), strict=True)
    whole = _laid_out(still, axes, frames[-1], narrow)
    return animate(whole, moving, [str(frame.passes) for frame in frames], "Pass ", backdrops if backdrops[-1] else ())


def live_figure(data: Measurements, live: Live, algorithm: str, narrow: bool) -> Figure:
    count = _count_panels(live.frame)
    places, passes = _places(count, bool(live.frame.pictures), narrow), _thinned(live.residuals.size)
    still, axes = _signal_axes(data, live.frame, places, narrow)
    traces, pictures = _signal(data, live.frame, live.frame, algorithm, narrow)
    residuals = np.maximum(live.residuals, LOG_FLOOR)
    traces.append(curve(passes + 1, residuals[passes], None, line(algorithm) | {"dash": "solid"}, count + 1))
    axes |= panel_axes(count + 1, places[-1], axis("Passes", rangemode="tozero"), log_axis("Residual", residuals))
    return _laid_out(still + traces, axes | {"images": pictures}, live.frame, narrow)


def _count_panels(frame: Frame) -> int:
    return len(frame.pictures if frame.entries is None else _parts(frame.entries))


def _thinned(count: int) -> Array:
    return np.unique(np.linspace(0, count - 1, min(count, _MAX_POINTS)).round().astype(int))


def _places(count: int, are_pictures: bool, narrow: bool) -> list[Box]:
    """The signal's panels, then the residual's."""
    across, down = ([0.0, 1.0], [0.55, 1.0]) if narrow else ([0.0, 0.64], [0.0, 1.0])
    last: Box = ([0.73, 1], [0, 1])
    if narrow:  # pictures take the margin's width, so the curve leaves room for its own axis
        last = ([0.17, 1], [0, 0.5]) if are_pictures else ([0, 1], [0, 0.42])
    if count == 1:
        return [(across, down), last]
    if are_pictures:
        middle = across[1] / 2
        return [([0, middle - 0.006], down), ([middle + 0.006, across[1]], down), last]
    middle = sum(down) / 2
    return [(across, [middle + 0.02, 1]), (across, [down[0], middle - 0.02]), last]


def _laid_out(traces: list[Part], layout: Part, final: Frame, narrow: bool) -> Figure:
    margin = {"l": 0 if final.pictures else 56, "r": 8, "t": 26, "b": 42}
    legend = {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom", "font": {"size": 12}}
    return figure(traces, _NARROW_HEIGHT if narrow else _HEIGHT, margin=margin, legend=legend, **layout)


def _signal_axes(data: Measurements, final: Frame, places: list[Box], narrow: bool) -> tuple[list[Part], Part]:
    """The axes of the signal's panels, and what stands still in them."""
    still: list[Part] = []
    axes: Part = {}
    if final.entries is None:
        (height, width), room = final.shape, _room(data, final, narrow)
        bar = scale_bar(data, width)
        for panel, place in enumerate(places[:-1], 1):
            down = {"range": [height + room * bool(bar), -room], "scaleanchor": on_panel(panel)["xaxis"]}
            fixed = HIDDEN_AXIS | {"constrain": "domain"}
            axes |= panel_axes(
                panel, place, fixed | {"range": [0, width]}, fixed | down | {"scaleratio": pixel_aspect(data)}
            )
        if bar:
            label: Part = {"mode": "lines+text", "text": ["", f" {bar.text}"], "textposition": "middle right"}
            ends = [0, bar.pixels], [height + room / 2] * 2
            still.append(curve(*ends, None, {"color": GRAY, "width": 5}, hoverinfo="skip", **label))
        return still, axes
    parts = _parts(final.entries)
    title = (
        "Entry"
        if final.shape[0] <= MAX_SHOWN_ENTRIES
        else f"Entry (the first {MAX_SHOWN_ENTRIES:,} of {final.shape[0]:,})"
    )
    truths = _parts(_like(data.x[:MAX_SHOWN_ENTRIES], final.entries)) if data.x is not None else {}
    for panel, (name, values) in enumerate(parts.items(), 1):
        low, high = (-np.pi, np.pi) if panel == 2 else (min(0, values.min()), max(0, values.max()))
        spare = 0.1 * (high - low) or 1
        across = axis(title) if panel == len(parts) else axis("", showticklabels=False)
        axes |= panel_axes(
            panel,
            places[panel - 1],
            across,
            axis(name, range=[float(low - spare), float(high + spare)], exponentformat="power"),
        )
        if name in truths:
            marker = {"color": GRAY, "size": 8 if values.size < 200 else 4, "symbol": "circle-open"}
            still.append(dots(range(values.size), truths[name], "True signal" if panel == 1 else None, marker, panel))
    return still, axes


def _like(x: Array, estimate: Array) -> Array:
    """x at the estimate's global phase."""
    turned = align(x, estimate / (np.abs(estimate).max() or 1))
    return turned.astype(complex) if np.iscomplexobj(estimate) else turned.real


def _parts(entries: Array) -> dict[str, Array]:
    if np.iscomplexobj(entries):
        return {"Amplitude": np.abs(entries), "Phase (rad)": np.angle(entries)}
    return {"Signal": entries}


def _room(data: Measurements, final: Frame, narrow: bool) -> float:
    """For a line of text above or below a picture, in its rows."""
    return (0.16 if narrow else 0.1) * max(final.shape[0], final.shape[1] / pixel_aspect(data))


def _signal(
    data: Measurements, frame: Frame, final: Frame, algorithm: str, narrow: bool
) -> tuple[list[Part], list[Part]]:
    """The traces and the pictures of one frame."""
    if frame.entries is not None and final.entries is not None:
        marker = {"color": color(algorithm), "size": 4}
        return [
            dots(range(values.size), values, None, marker, panel)
            | ({"mode": "lines+markers", "line": {"color": color(algorithm), "width": 1.5}} if panel == 1 else {})
            for panel, values in enumerate(_parts(_like(frame.entries, final.entries)).values(), 1)
        ], []
    (height, width), traces, pictures = final.shape, [], []
    zoom = min(np.divide(final.shape, frame.shape))  # a support that is being found changes its shape
    tall, wide = (float(zoom * side) for side in frame.shape)
    for panel, (title, jpeg) in enumerate(frame.pictures.items(), 1):
        text = {"mode": "text", "text": [title], "textfont": {"size": 11 if narrow else 14}, "cliponaxis": False}
        traces.append(curve([width / 2], [-_room(data, final, narrow) / 2], None, {}, panel, hoverinfo="skip", **text))
        pictures.append(backdrop(data_uri(jpeg), panel, (width - wide) / 2, (height - tall) / 2, wide, tall))
    return traces, pictures
