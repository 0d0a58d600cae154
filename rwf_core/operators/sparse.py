"""Measurements by a sparse matrix, which is never made dense."""

from collections.abc import Iterable, Iterator
from typing import Any

import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from .. import checks
from ..arrays import Array
from ..checks import InputError
from . import survey
from .base import Batching, Block, Feature, MappedBlock
from .batches import row_batches
from .general import MAX_FACTORED_N, GeneralOperator
from .matrix_free import MatrixFreeOperator
from .normal_equations import pseudoinverse


class SparseOperator(MatrixFreeOperator):
    description = "a sparse matrix"
    offers = frozenset({Feature.ROWS})

    def __init__(self, A: Any) -> None:
        if A.ndim != 2 or not all(A.shape):
            raise InputError(f"A has shape {A.shape}. Give a 2-D matrix with at least one row and one column.")
        self._matrix = matrix = scipy.sparse.csr_array(A, dtype=complex if A.dtype.kind == "c" else float, copy=True)
        matrix.sum_duplicates()
        if matrix.nnz:
            checks.finite("A", matrix.data)
        adjoint = matrix.conj(copy=False).T
        super().__init__(LinearOperator(matrix.shape, matrix.dot, adjoint.dot, dtype=matrix.dtype))

    def entries(self) -> Any:
        """A copy of the matrix, at the published scale."""
        return self.gain * self._matrix

    def restricted_to(self, measured: Array) -> GeneralOperator:
        return SparseOperator(self._matrix[measured])

    @property
    def can_factor(self) -> bool:
        return self.n <= MAX_FACTORED_N

    def row_powers(self, probes: int = 0) -> Array:
        return self._squares().sum(axis=1)

    def column_powers(self, probes: int = 0) -> Array:
        return self._squares().sum(axis=0)

    def _squares(self) -> Any:
        return abs(self.gain * self._matrix).power(2)

    def normal_matrix(self, real: bool) -> Array:
        scaled = self.gain * self._matrix
        normal = (scaled.conj().T @ scaled).toarray()
        return normal.real if real else normal

    def transformed(self, row_scale: Array | None, basis: Array | None) -> GeneralOperator:
        if basis is not None and basis.ndim == 2:
            return super().transformed(row_scale, basis)
        matrix = self.gain * self._matrix
        if row_scale is not None:
            matrix = scipy.sparse.diags_array(row_scale) @ matrix
        return SparseOperator(matrix if basis is None else matrix @ scipy.sparse.diags_array(basis))

    def irregularities(self, thorough: bool = False) -> list[str]:
        if self._matrix.nnz < self.m * self.n / 2:
            return [survey.SPARSE]
        return survey.survey(self.gain * self._matrix[survey.sampled_rows(self.m, thorough)].toarray())

    def passes(self, batching: Batching) -> Iterator[Iterable[Block]]:
        def batch(rows: Array) -> Block:
            matrix = self.gain * self._matrix[rows]
            adjoint = matrix.conj().T
            if not batching.pseudoinverse:
                return MappedBlock(rows, matrix.dot, adjoint.dot)
            inverse = pseudoinverse((matrix @ adjoint).toarray())
            return MappedBlock(rows, matrix.dot, lambda r: adjoint @ (inverse @ r))

        return row_batches(self.m, batching, batch)
