"""Could one array have made the measurements in another?"""

import numpy as np

from ...files.names import Role
from .appearance import is_scattered, marks_bad_pixels
from .inventory import Candidate


def shapes_fit(kind: Role, operator: Candidate, y: Candidate) -> bool:
    shape = operator.shape
    if kind is Role.MATRIX and len(shape) == 3:  # one picture for each measurement
        return y.shape in (shape[:1], shape[-1:])
    if kind is Role.MATRIX:
        return len(shape) == 2 and y.size in shape and y.shape != shape
    if kind is Role.MASKS:
        frames = len(shape) == 3 and len(y.shape) == 2 and bool({shape[0], shape[2]} & set(y.shape))
        is_alike = y.shape in (shape, (*shape[1:], shape[0]), (shape[-1], *shape[:-1]), (y.size,)) or frames
        return len(shape) in (2, 3) and y.size == operator.size and is_alike
    return len(shape) == len(y.shape) <= 2 and all(np.less_equal(shape, y.shape))


def by_values(kinds: list[Role], operator: Candidate, y: Candidate) -> list[Role]:
    """What an array without a plain name is, where shapes cannot tell: masks, a support, or bad pixels."""
    if Role.MATRIX in kinds or not kinds:
        return kinds[:1]
    if y.is_binary:
        return []
    if not operator.is_binary:
        return [kind for kind in kinds if kind is Role.MASKS]
    marked = operator.values != 0
    if operator.shape == y.shape and marks_bad_pixels(marked, y.values):
        return []
    kind = Role.MASKS if is_scattered(marked) or marked.ndim == 3 else Role.SUPPORT
    return [kind] if kind in kinds else []
