"""What Fourier magnitudes cannot tell apart: x, its shifts, and its twin conj(x(−t))."""

from dataclasses import dataclass

import numpy as np
import scipy.fft

from ...arrays import Array
from ...metrics import align
from ...periodic import shifted


@dataclass(frozen=True)
class Placement:
    """A turn of the array by 180° if `is_twin`, and then a shift by whole pixels that wraps around."""

    is_twin: bool
    shift: tuple[int, ...]

    def apply(self, z: Array) -> Array:
        return shifted(np.flip(z).conj() if self.is_twin else z, self.shift)


def best_placement(z: Array, x: Array) -> Placement:
    """The placement that brings z closest to x. One correlation tries every shift."""
    is_real = np.isrealobj(z) and np.isrealobj(x)
    forward, back = (scipy.fft.rfftn, scipy.fft.irfftn) if is_real else (scipy.fft.fftn, scipy.fft.ifftn)
    Z, X = forward(z), forward(x)
    upright, twin = np.abs(back(X * Z.conj(), x.shape)), np.abs(back(X * Z, x.shape))
    is_twin = bool(twin.max() > upright.max() * (1 + 1e-14))  # a symmetric object is its own twin
    peak = np.unravel_index((twin if is_twin else upright).argmax(), x.shape)
    # X · Z correlates with z(−t), which lies one pixel past the flipped array.
    shift = ((int(at) + is_twin + side // 2) % side - side // 2 for at, side in zip(peak, x.shape, strict=True))
    return Placement(is_twin, tuple(shift))


def registered(z: Array, x: Array) -> Array:
    """Of all that has the magnitudes of z by symmetry, what is closest to x."""
    return align(best_placement(z, x).apply(z), x)
