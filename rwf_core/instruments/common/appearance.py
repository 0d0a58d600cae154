"""What an array's values suggest that it is."""

import numpy as np

from ...arrays import Array
from .inventory import Candidate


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
    """Evenly spaced values are coordinates."""
    if len(candidate.shape) != 1 or candidate.size < 3 or candidate.stored.kind == "c":
        return False
    steps = np.diff(candidate.values.astype(float))
    return bool(steps[0] and np.allclose(steps, steps[0], rtol=1e-4, atol=0))
