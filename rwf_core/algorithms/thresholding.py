"""What the methods for sparse signals share."""

import numpy as np

from ..arrays import Array


def largest(scores: Array, count: int) -> Array:
    """The indices of the `count` largest scores, in no particular order."""
    return np.argpartition(scores, -count)[-count:] if count < scores.size else np.arange(scores.size)


def keep_largest(z: Array, count: int) -> Array:
    """H_k(z): z with all but its `count` largest entries set to zero."""
    kept, support = np.zeros_like(z), largest(np.abs(z), count)
    kept[support] = z[support]
    return kept
