"""Measurements by an explicit matrix."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np
import scipy.linalg

from .. import checks
from ..arrays import Array, power
from ..checks import InputError
from ..notes import Note
from . import survey
from .base import Batching, Block, Feature, Map, MappedBlock, adjoint_of
from .batches import row_batches
from .conditioning import whitening
from .general import MAX_FACTORED_WORK, GeneralOperator
from .normal_equations import pseudoinverse

_SMALL = 2**18  # entries; such a matrix stays in the cache


class DenseOperator(GeneralOperator):
    description = "a matrix"
    offers = frozenset({Feature.ROWS, Feature.EIGENVECTORS})

    def __init__(self, A: Any) -> None:
        matrix = checks.numbers("A", A)
        if matrix.ndim != 2:
            raise InputError(f"A has shape {matrix.shape}. Give a 2-D array with one row per measurement.")
        self._matrix = matrix = np.ascontiguousarray(matrix)
        self.m, self.n = matrix.shape
        self.signal_shape, self.data_shape = (self.n,), (self.m,)
        self.is_real = np.isrealobj(matrix)
        self.gain = gain = math.sqrt(matrix.size) / _frobenius(matrix)
        adjoint = adjoint_of(matrix)
        self.blocks = [MappedBlock(slice(None), lambda z: matrix @ (gain * z), lambda r: gain * adjoint(r))]

        if matrix.size > _SMALL:
            self.offers |= {Feature.SINGLE_PRECISION}

    def mean_modulus(self) -> float:
        return self.gain * float(np.abs(self._matrix).mean())

    def row_norms(self, rows: slice) -> Array:
        return self._row_norms[rows]

    @cached_property
    def _row_norms(self) -> Array:
        return np.linalg.norm(self.gain * self._matrix, axis=1)

    def entries(self) -> Any:
        """A copy of the matrix, at the published scale."""
        return self.gain * self._matrix

    def restricted_to(self, measured: Array) -> GeneralOperator:
        return DenseOperator(self._matrix[measured])

    def normal_solver(self, real: bool) -> Map:
        return partial(np.matmul, pseudoinverse(self.normal_matrix(real)))

    @property
    def can_factor(self) -> bool:
        return super().can_factor and self.m * self.n**2 <= MAX_FACTORED_WORK

    def row_powers(self) -> Array:
        return self._row_norms**2

    def column_powers(self) -> Array:
        return power(self.gain * self._matrix).sum(axis=0)

    def normal_matrix(self, real: bool) -> Array:
        scaled = self.gain * self._matrix
        gram = scaled.conj().T @ scaled
        return gram.real if real else gram

    def notes(self, y: Array, z: Array, residual: float) -> list[Note]:
        # The last test says that z is not real at any global phase.
        if not self.is_real and has_real_entries(self._matrix) and abs(np.sum(z * z)) < 0.99 * power(z).sum():
            return [
                Note(
                    "Every entry of A is real, so the complex conjugate of the result fits just as well, and the "
                    "answer is not unique. Add complex measurements, or give A as a real array if the signal is real.",
                    "conjugate",
                )
            ]
        return []

    def unseen_unknowns(self) -> int:
        suspects = np.flatnonzero(~self._matrix[:: max(1, self.m // 8)].any(axis=0))
        return int(np.count_nonzero(~self._matrix[:, suspects].any(axis=0)))

    def hidden_directions(self, real: bool) -> int:
        if not self.is_cheap_to_factor or self.m < self.n:
            return 0
        # Any n independent rows settle the matter, at a fraction of the cost of A* A.
        square = self.gain * self._matrix[: self.n]
        pivots = np.abs(scipy.linalg.get_lapack_funcs("getrf", (square,))(square)[0].diagonal())
        if pivots.min() > 1e-5 * pivots.max():
            return 0
        even = self.transformed(np.sqrt(survey.reciprocal(self.row_powers())), None)
        return int(np.count_nonzero(~whitening(even.normal_matrix(real))[0].any(axis=0)))

    def transformed(self, row_scale: Array | None, basis: Array | None) -> GeneralOperator:
        return DenseOperator(transform(self.gain * self._matrix, row_scale, basis))

    def irregularities(self, thorough: bool = False) -> list[str]:
        found = survey.survey(self.gain * self._matrix[survey.sampled_rows(self.m, thorough)])
        if not found and (thorough or self._matrix.size <= _SMALL) and survey.is_uneven(self.row_powers(), self.n):
            return [survey.UNEVEN_ROWS]  # the sample can miss a few long rows
        if not found and thorough and self.is_cheap_to_factor and self.m >= 2 * self.n:
            values = np.linalg.eigvalsh(self.normal_matrix(real=False))
            if self.n >= 8 and values[0] < 0.003 * values[-1]:  # a Gaussian matrix with m = 2n has 0.03
                return [survey.DEPENDENT]
        return found

    def passes(self, batching: Batching) -> Iterator[Iterable[Block]]:
        def in_double(rows: Array) -> Array:
            matrix = self._matrix[rows]
            matrix *= self.gain
            return matrix

        gather = self._single_precision_gatherer(batching) if batching.single_precision else in_double

        def batch(rows: Array) -> Block:
            matrix = gather(rows)
            adjoint = adjoint_of(matrix)
            if not batching.pseudoinverse:
                return MappedBlock(rows, matrix.dot, adjoint)
            inverse = pseudoinverse(matrix @ matrix.conj().T)
            return MappedBlock(rows, matrix.dot, lambda r: adjoint(inverse.dot(r)))

        return row_batches(self.m, batching, batch)

    def _single_precision_gatherer(self, batching: Batching) -> Map:
        """Batches that are kept share one allocation, which the system provides far sooner than many small ones."""
        single = np.float32 if self.is_real else np.complex64
        free = np.empty((0 if batching.sampling == "independent" else self.m, self.n), single)

        def gather(rows: Array) -> Array:
            nonlocal free
            room, free = free[: rows.size], free[rows.size :]
            matrix = room if room.size else np.empty((rows.size, self.n), single)
            np.multiply(self._matrix[rows].view(float), self.gain, out=matrix.view(np.float32), casting="same_kind")
            return matrix

        return gather


def has_real_entries(matrix: Any) -> bool:
    """For a dense or a sparse matrix. One row usually settles it."""
    return matrix.dtype.kind != "c" or not (abs(matrix[:1].imag).max() or abs(matrix.imag).max())


def transform(matrix: Array, row_scale: Array | None, basis: Array | None) -> Array:
    """diag(row_scale) · matrix · basis. This overwrites `matrix`."""
    if row_scale is not None:
        matrix *= row_scale[:, None]
    if basis is None:
        return matrix
    return matrix @ basis if basis.ndim == 2 else np.multiply(matrix, basis, out=matrix)


def _frobenius(matrix: Array) -> float:
    entries = matrix.reshape(-1).view(float)
    with np.errstate(all="ignore"):
        squared = entries @ entries
    if 1e-200 < squared < 1e200:
        return math.sqrt(squared)
    checks.finite("A", matrix)
    if not entries.any():
        raise InputError("A is all zeros, so y says nothing about the signal. Give a non-zero matrix.")
    return float(scipy.linalg.norm(entries))  # slower, but its squares cannot overflow
