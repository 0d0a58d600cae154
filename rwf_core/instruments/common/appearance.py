"""What an array's values suggest that it is."""

import numpy as np

from ...arrays import Array
from .inventory import Candidate

SMALLEST_PATTERN = 8  # a narrower table holds columns of something else


def is_scattered(marked: Array) -> bool:
    """Do neighbors differ about as often as they would by chance?"""
    share = marked.mean()
    return bool((marked != np.roll(marked, 1, -1)).mean() > share * (1 - share))


def marks_bad_pixels(marked: Array, y: Array) -> bool:
    """Coding masks are about half open, and a support is a minority that y knows nothing of."""
    few = marked if marked.mean() <= 0.5 else ~marked
    if not few.any() or (few.mean() < 0.1 and is_scattered(few)) or (marked.mean() > 0.6 and not is_scattered(few)):
        return True
    hidden, rest = (np.nan_to_num(y[where].real, nan=-1) for where in (few, ~few))
    return bool((hidden <= 0).all() and (rest > 0).mean() > 0.1) or (
        hidden.size > 1 and hidden.min() == hidden.max() > 0
    )


def could_be_magnitudes(candidate: Candidate) -> bool:
    """Noise can make a magnitude negative, but not half of them."""
    if candidate.stored.kind in "bc" or candidate.stored.is_sparse:
        return False
    values = candidate.values
    return bool(np.sum(values, where=values > 0, dtype=float) > -3 * np.sum(values, where=values < 0, dtype=float))


def is_axis(candidate: Candidate) -> bool:
    return len(candidate.shape) == 1 and candidate.stored.kind != "c" and is_evenly_spaced(candidate.values)


def is_evenly_spaced(values: Array) -> bool:
    """Such values are coordinates."""
    steps = np.diff(values.astype(float))
    return bool(steps.size > 1 and steps[0] and np.allclose(steps, steps[0], rtol=1e-4, atol=0))


def nearness_to_corner(light: Array) -> float:
    """From 1, for a pattern whose light is all in the corner, to -1 for one whose light is all in the middle."""
    nearness = sum(np.ix_(*(np.cos(2 * np.pi * np.fft.fftfreq(side)) for side in light.shape))) / light.ndim
    return float((light * nearness).sum() / light.sum())
