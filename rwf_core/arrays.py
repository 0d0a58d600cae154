"""Small array helpers."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Added to magnitudes, so that u / |u| is 0 at u = 0, as the paper defines it.
TINY, _TINY_SINGLE = 1e-150, 1e-24
_UNTHREADED = 4096  # BLAS keeps a product of this length on one thread


def magnitude(u: Array) -> Array:
    size = np.abs(u)
    size += _TINY_SINGLE if size.itemsize == 4 else TINY
    return size


def power(u: Array) -> Array:
    """|u|², without a square root."""
    return u.real**2 + u.imag**2 if np.iscomplexobj(u) else u * u


def phase(u: Array) -> Array:
    """ph(u) = u / |u|, with ph(0) = 0."""
    return u / magnitude(u)


def inner(a: Array, b: Array) -> float:
    """Re <a, b> for arrays of one dtype. Long ones avoid BLAS, whose idle threads spin and slow the FFT's."""
    if a.size <= _UNTHREADED and a.dtype.char in "dD":
        return float(np.vdot(a, b).real)
    return float(np.einsum("i,i->", a.ravel().view(a.real.dtype), b.ravel().view(b.real.dtype)))


def norm(a: Array) -> float:
    return math.sqrt(inner(a, a))


def gaussian(rng: np.random.Generator, shape: tuple[int, ...], is_complex: bool) -> Array:
    """Entries whose real part, and imaginary part if any, are standard normal."""
    if is_complex:
        return rng.standard_normal((*shape[:-1], 2 * shape[-1])).view(complex)
    return rng.standard_normal(shape)
