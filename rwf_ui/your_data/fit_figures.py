"""Figures of a finished fit against what the files hold."""

import numpy as np

from rwf_core.instruments.common.instrument import Measurements, Places
from rwf_core.solving.results import Result

from ..plotting.style import (
    ALARM,
    GRAY,
    Figure,
    axis,
    color,
    curve,
    dots,
    figure,
    tint,
)

_MAX_DOTS = 2000


def positions_figure(places: Places, frame: int) -> Figure:
    """Where the beam met the sample, as the file says and as the fit found."""
    given, refined = places
    size, unit = (1e-3, "mm") if np.ptp(given) > 1e-3 else (1e-6, "µm")
    stride = -(-len(given) // _MAX_DOTS)
    traces = [
        dots(points[:, 1] / size, points[:, 0] / size, name, marker)
        for name, points, marker in (
            ("In the file", given[::stride], {"color": GRAY, "size": 8, "symbol": "circle-open"}),
            ("Refined", refined[::stride], {"color": color("auto"), "size": 4}),
            (f"Frame {frame + 1}", refined[[frame]], {"color": ALARM, "size": 11, "symbol": "x"}),
        )
    ]
    down = axis(f"Down ({unit})", autorange="reversed", scaleanchor="x")
    return figure(traces, 360, xaxis=axis(f"Across ({unit})"), yaxis=down)


def agreement_figure(data: Measurements, result: Result) -> Figure:
    """Each measurement against its prediction. A curve in place of the diagonal gives away a wrong model."""
    measured = np.flatnonzero(~np.isnan(data.y))
    shown = measured[:: -(-measured.size // _MAX_DOTS)]
    predicted, y = data.instrument.magnitudes(data, result.x).ravel()[shown], data.y.ravel()[shown]
    ends = [0, max(predicted.max(), y.max())]
    traces = [
        curve(ends, ends, "A perfect fit", {"color": GRAY, "dash": "dot", "width": 1.5}),
        dots(predicted, y, "Measurements", {"color": tint("auto", 0.6), "size": 5}),
    ]
    return figure(traces, 340, xaxis=axis("Predicted magnitude"), yaxis=axis("Measured magnitude"))
