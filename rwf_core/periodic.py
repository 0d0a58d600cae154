"""Arrays whose indices wrap around, as the FFT's do."""

import numpy as np

from .arrays import Array


def mirrored(values: Array) -> Array:
    """values(−t)."""
    return shifted(np.flip(values), (1,) * values.ndim)


def shifted(values: Array, shift: tuple[int, ...]) -> Array:
    return np.roll(values, shift, tuple(range(values.ndim)))


def middle_of(weights: Array) -> tuple[int, ...]:
    """The center of mass. Where there is none, the middle of the array."""
    middle = []
    for axis, side in enumerate(weights.shape):
        profile = np.moveaxis(weights, axis, 0).reshape(side, -1).sum(1)
        pull = (profile * np.exp(2j * np.pi * np.arange(side) / side)).sum()
        has_center = abs(pull) > 1e-9 * profile.sum()
        middle.append(round(np.angle(pull) * side / (2 * np.pi)) % side if has_center else side // 2)
    return tuple(middle)
