"""From a stored matrix to one with a row for each measurement."""

from typing import Any

import numpy as np
import scipy.sparse

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ..common.inventory import Candidate

_VECTORS_IN_A_RUN = 8  # of the signal's size


def read_matrix(matrix: Candidate, y: Array, is_column_major: bool, notes: list[str]) -> tuple[Any, Array]:
    y = y.ravel("F" if is_column_major else "C")
    if matrix.stored.is_sparse:
        matrix.allowance.check(f"A signal for {matrix}", 16 * _VECTORS_IN_A_RUN * sum(matrix.shape))
        A = scipy.sparse.csr_array(matrix.as_stored, dtype=complex if matrix.stored.kind == "c" else float)
        if not np.isfinite(A.data).all():
            raise InputError(f"{matrix} holds NaN or infinity. Remove or replace such entries.")
    else:
        A = checks.finite(str(matrix), matrix.values)
    sentence = f"{matrix} was taken for the matrix"
    if A.ndim == 3:
        is_last = A.shape[-1] == y.size and (A.shape[0] != y.size or matrix.stored.column_major)
        A = (np.moveaxis(A, -1, 0) if is_last else A).reshape(y.size, -1, order="F" if is_column_major else "C")
        sentence += ", with each picture in it flattened into a row. The result is flattened likewise"
    if A.shape[0] != y.size:
        A = A.T
        sentence += ", and transposed, to have one row for each measurement"
        if matrix.stored.kind == "c":
            sentence += ". If y is |A′x| with the conjugate transpose, conjugate the result"
    notes.append(f"{sentence}.")
    return A, y
