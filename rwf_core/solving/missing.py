"""Measurements that were not made: the masked entries of y, and NaN."""

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Array
from ..checks import InputError


def measured_values(y: ArrayLike, shape: tuple[int, ...]) -> tuple[Array, Array | None]:
    """The measured entries of y as a vector, and which of the flattened y they are: None if all."""
    values = checks.numbers("y", y)
    if np.iscomplexobj(values):
        raise InputError("y is complex. Give the magnitudes, abs(y).")
    mask = np.ma.getmask(np.ma.asarray(y) if isinstance(y, list | tuple) else y)  # a list may hold masked frames
    if np.isfinite(values).all() and not np.any(mask):
        return checks.flattened("y", values, shape), None
    measured = ~(np.isnan(values) | mask)
    if not measured.any():
        raise InputError(f"y has no measurement left: all {values.size:,} are masked or NaN. Check the mask.")
    if (endless := np.isinf(values) & measured).any():
        place = tuple(int(i) for i in np.argwhere(endless)[0])
        raise InputError(f"y holds infinity at index {place}. Mask that entry, or set it to NaN.")
    return values[measured], checks.flattened("y", measured, shape)


def with_gaps(y: ArrayLike, shape: tuple[int, ...]) -> Array:
    """A copy of y in this shape, with NaN where nothing was measured."""
    values, measured = measured_values(y, shape)
    whole = np.full(shape, np.nan)
    whole.reshape(-1)[slice(None) if measured is None else measured] = values
    return whole
