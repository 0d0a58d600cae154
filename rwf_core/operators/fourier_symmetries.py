"""What Fourier magnitudes cannot tell apart: x, its shifts, and its twin conj(x(−t))."""

from dataclasses import dataclass

import numpy as np
import scipy.fft

from ..arrays import Array
from ..metrics import align


def mirrored(values: Array) -> Array:
    """values(−t), with indices that wrap around as the FFT's do."""
    return shifted(np.flip(values), (1,) * values.ndim)


def shifted(values: Array, shift: tuple[int, ...]) -> Array:
    return np.roll(values, shift, tuple(range(values.ndim)))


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


def middle_of(weights: Array) -> tuple[int, ...]:
    """The center of mass on an array that wraps around. Where there is none, the middle of the array."""
    middle = []
    for axis, side in enumerate(weights.shape):
        profile = np.moveaxis(weights, axis, 0).reshape(side, -1).sum(1)
        pull = (profile * np.exp(2j * np.pi * np.arange(side) / side)).sum()
        has_center = abs(pull) > 1e-9 * profile.sum()
        middle.append(round(np.angle(pull) * side / (2 * np.pi)) % side if has_center else side // 2)
    return tuple(middle)
