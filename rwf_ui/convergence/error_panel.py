"""The lines of the panel of errors."""

import numpy as np

from rwf_core.arrays import Array

from ..plotting.style import GRAY, LOG_FLOOR, Part, compact, curve

_MOST_POINTS = 100


def error_curve(clock: Array, errors: Array, name: str | None, style: Part, algorithm: str) -> Part:
    """Every early pass, where a curve bends, and ever fewer of the later ones."""
    if errors.size > _MOST_POINTS:
        kept = np.unique((np.linspace(0, 1, _MOST_POINTS) ** 1.5 * (errors.size - 1)).round().astype(int))
        clock, errors = clock[kept], errors[kept]
    across = clock.tolist() if clock.dtype.kind == "i" else compact(clock)
    trace = curve((), (), name, style, legendgroup=algorithm)
    return trace | {"x": across, "y": compact(np.maximum(errors, LOG_FLOOR), 3)}


def noise_line(level: float, end: float) -> Part:
    """Without noise, only its place in the legend."""
    heights = [level] * 2 if level else [LOG_FLOOR / 10] * 2
    return curve([0, end], heights, "Noise level ‖w‖/(√m ‖x‖)", {"color": GRAY, "dash": "dot", "width": 2})
