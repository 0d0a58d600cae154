"""The entries of A, for the methods that cannot work with its products alone."""

from typing import Any, Protocol, runtime_checkable

import numpy as np
import scipy.sparse

from ..arrays import Array
from ..system import System

_MOST_PROBED = 10_000_000  # entries found by products: 160 MB if complex, in a second or so


@runtime_checkable
class HasEntries(Protocol):
    def entries(self) -> Any:
        """A dense or a sparse array, at the published scale."""


def entries_of(system: System) -> Any:
    """A dense or a sparse array, or None if A is too large to be found row by row or column by column."""
    A = system.A
    if isinstance(A, HasEntries):
        return A.entries()
    if A.m * A.n > _MOST_PROBED:
        return None
    matrix = np.empty((A.m, A.n), float if A.is_real else complex)
    for index in range(min(A.m, A.n)):
        system.checkpoint()
        unit = np.zeros(min(A.m, A.n), matrix.dtype)
        unit[index] = 1
        if A.m < A.n:
            matrix[index] = A.adjoint(unit, A.is_real).conj()
        else:
            matrix[:, index] = A.forward(unit)
    return matrix


def dense(matrix: Any) -> Array:
    return matrix.toarray() if scipy.sparse.issparse(matrix) else matrix
