"""A frame's intensities between its pixels, or on wider pixels."""

import numpy as np

from ...arrays import Array

_DEGREES = (1, 3, 5, 7)
_MOST_BAD_NEIGHBORS = 2  # of 8; a pixel with more belongs to a gap or a beam stop


def resampled(intensities: Array, first: tuple[float, ...], shape: tuple[int, ...], step: int = 1) -> Array:
    """The values at first + step · index, with NaN where the pixels around are missing or beyond the edge.

    A plain sum over a bin would fill in the dark lines between speckles. A polynomial fitted to the pixels around
    averages the noise as well, and keeps them. Its window narrows beside missing pixels, so that they hardly spread.
    """
    if step > 1 or any(start % 1 for start in first):
        intensities = without_lone_gaps(intensities)
    for axis, (start, count) in enumerate(zip(first, shape, strict=True)):
        intensities = np.moveaxis(_along_rows(np.moveaxis(intensities, axis, 0), start, count, step), 0, axis)
    return intensities


def _along_rows(values: Array, start: float, count: int, step: int) -> Array:
    def rows(first: int) -> Array:
        places = first + step * np.arange(count)
        taken = values[np.clip(places, 0, len(values) - 1)]
        taken[(places < 0) | (places >= len(values))] = np.nan
        return taken

    if step == 1 and not start % 1:
        return rows(int(start))
    found = np.full((count, *values.shape[1:]), np.nan)
    for degree in _DEGREES:
        reach = (degree + 1) / 2 * max(1, step / 2)
        taps = np.arange(np.ceil(start - reach), np.floor(start + reach) + 1).astype(int)
        weights = np.linalg.pinv(np.vander((taps - start) / reach, degree + 1, increasing=True))[0]
        wider = sum(weight * rows(tap) for tap, weight in zip(taps, weights, strict=True))
        found = np.where(np.isnan(wider), found, wider)
    return found


def without_lone_gaps(values: Array) -> Array:
    """A missing pixel among measured ones gets their mean."""
    from scipy.ndimage import uniform_filter

    is_missing = np.isnan(values)
    if not is_missing.any():
        return values
    known = uniform_filter(1.0 - is_missing, 3)
    is_lone = is_missing & (np.rint(9 * known) >= 8 - _MOST_BAD_NEIGHBORS)
    return np.where(is_lone, uniform_filter(np.nan_to_num(values), 3) / np.maximum(known, 0.1), values)
