"""What the simulated examples share."""

import numpy as np

from ...arrays import Array
from ...seeds import Stream, generator


def shapes(side: int) -> Array:
    """A ring, a bar and a dot, which no turn or flip leaves unchanged."""
    down, across = np.mgrid[-1 : 1 : side * 1j, -1 : 1 : side * 1j]
    ring = np.abs(np.hypot(down + 0.25, across + 0.25) - 0.5) < 0.17
    bar = (np.abs(down - 0.72) < 0.16) & (np.abs(across - 0.1) < 0.7)
    dot = np.hypot(down + 0.1, across - 0.72) < 0.2
    return np.maximum.reduce([ring * (0.8 - 0.25 * down), 0.6 * bar, 1.0 * dot])


def counts(intensities: Array, mean: float) -> Array:
    return generator(0, Stream.NOISE).poisson(intensities * (mean / intensities.mean())).astype(np.uint32)
