"""Distance up to the global phase, which magnitudes cannot reveal."""

import math

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .arrays import Array, norm


def align(z: Array, x: Array) -> Array:
    """z turned by the global phase (for real arrays, the sign) that brings it closest to x."""
    # A pairwise sum: on millions of entries np.vdot leaves a false error of 1e-13.
    overlap = (z.conj() * x).sum()
    return z * (overlap / abs(overlap)) if overlap else z


def distance(z: Array, x: Array) -> float:
    return norm(align(z, x) - x)


def relative(size: float, reference: float) -> float:
    """size / reference, where 0 / 0 is 0."""
    if reference:
        return size / reference
    return math.inf if size else 0.0


def relative_error(z: ArrayLike, x: ArrayLike) -> float:
    """min over φ of ‖z e^{iφ} − x‖ / ‖x‖. For x = 0 it is 0 if z = 0, and infinite otherwise."""
    truth = checks.finite("x", x)
    estimate = checks.flattened("z", checks.finite("z", z), truth.shape)
    # Dividing by the peak keeps the squares within floating-point range.
    peak = max(np.abs(truth).max(), np.abs(estimate).max()) or 1.0
    truth = truth.reshape(-1) / peak
    return relative(distance(estimate / peak, truth), norm(truth))
