"""The spectrogram, a moment of both waveforms, and the fit from pass to pass."""

import numpy as np

from rwf_core.arrays import Array
from rwf_core.instruments.sound.likeness import decibels
from rwf_core.metrics import align
from rwf_core.studies.sound.listening import Listening

from ..plotting import style
from ..plotting.previews import data_uri, preview
from ..plotting.style import Figure

RANGE_DB = 70  # of the spectrogram's colors
_SHADES = np.array([[12, 8, 38], [88, 22, 110], [190, 56, 82], [248, 145, 28], [252, 250, 190]])
_MOST_PIXELS = 300, 700
_MOMENT_MS = 16


def sound_figure(heard: Listening, passes: int, narrow: bool) -> Figure:
    seconds, top = heard.original.samples.size / heard.rate, heard.rate / 2000
    size = round(_MOMENT_MS * heard.rate / 1000)
    moment = _most_different(heard.original.samples, heard.after[max(heard.after)].samples, size)
    original = heard.original.samples[moment]
    recovered = align(heard.after[passes].samples[moment], original)
    times, middle = 1000 * np.arange(original.size) / heard.rate, (moment.start + original.size / 2) / heard.rate
    left, right = style.boxes(2, narrow, 0.07)
    if narrow:
        left, right = (left[0], [0.62, 1]), (right[0], [0, 0.36])
    in_view = {"fixedrange": True, "showgrid": False}
    traces = [
        style.curve([middle] * 2, [0, top], None, {"color": "white", "dash": "dot", "width": 1}, hoverinfo="skip"),
        style.curve(times, original, "Original", {"color": style.GRAY, "width": 4}, 2, opacity=0.6),
        style.curve(times, recovered, "Recovered", {"color": style.color(heard.setup.algorithm), "width": 2}, 2),
    ]
    return style.figure(
        traces,
        400 if narrow else 250,
        images=[style.backdrop(data_uri(_picture(heard.y)), 1, 0, top, seconds, top)],
        annotations=[
            style.heading("The spectrogram: all that the solver gets", left),
            style.heading("Both waveforms, where they differ most", right),
        ],
        legend={
            "orientation": "h",
            "x": 1,
            "xanchor": "right",
            "y": 0,
            "yanchor": "bottom",
            "bgcolor": "rgba(0,0,0,0)",
        },
        margin={"l": 48, "r": 12, "t": 26, "b": 44},
        **style.panel_axes(
            1,
            left,
            style.axis("Time (s)", range=[0, seconds], **in_view),
            style.axis("Frequency (kHz)", range=[0, top], **in_view),
        ),
        **style.panel_axes(
            2,
            right,
            style.axis("Time (ms)"),
            style.axis("Pressure", showticklabels=False, range=_with_room_below(original, recovered)),
        ),
    )


def progress_figure(heard: Listening) -> Figure:
    name, passes = heard.setup.algorithm, np.arange(1, heard.residuals.size)
    errors = [decibels(clip.error) for clip in heard.after.values()]
    traces = [
        style.curve(passes, list(map(decibels, heard.residuals[1:])), "Misfit to the spectrogram", style.line(name)),
        style.dots(list(heard.after), errors, "Error between the frames", {"color": style.GRAY, "size": 10}),
    ]
    across = style.axis("Passes", type="log", tickvals=list(heard.after))
    return style.figure(traces, 300, xaxis=across, yaxis=style.axis("dB (lower is closer)"))


def _with_room_below(*waves: Array) -> list[float]:
    """For the legend."""
    peak = float(np.abs(waves).max()) or 1.0
    return [-1.5 * peak, 1.05 * peak]


def _most_different(x: Array, z: Array, size: int) -> slice:
    """The moment at which z is furthest from both x and −x."""
    size = min(size, x.size)
    sums = (np.cumsum(np.append(0, gap**2), dtype=float) for gap in (x - z, x + z))
    first = int(np.minimum(*(each[size:] - each[:-size] for each in sums)).argmax())
    return slice(first, first + size)


def _picture(y: Array) -> bytes:
    """Where several entries share a pixel, the loudest shows."""
    for axis, most in enumerate(_MOST_PIXELS):
        y = np.maximum.reduceat(y, np.arange(0, y.shape[axis], -(-y.shape[axis] // most)), axis)
    levels = 1 + 20 * np.log10(np.maximum(y[::-1] / y.max(), 1e-9)) / RANGE_DB
    colors = np.stack([np.interp(levels, np.linspace(0, 1, len(_SHADES)), shade) for shade in _SHADES.T], -1)
    return preview(colors.astype(np.uint8), max(_MOST_PIXELS))
