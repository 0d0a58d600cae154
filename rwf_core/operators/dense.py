"""Measurements by an explicit matrix."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np
import scipy.linalg

from .. import checks
from ..arrays import Array
from ..checks import InputError
from .base import Batching, Block, Feature, Gram, Map, MappedBlock, Operator

_SINGULAR = 1e-12


class DenseOperator(Operator):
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
        adjoint = _adjoint(matrix)
        self.blocks = [MappedBlock(slice(None), lambda z: matrix @ (gain * z), lambda r: gain * adjoint(r))]

    def mean_modulus(self) -> float:
        return self.gain * float(np.abs(self._matrix).mean())

    def row_norms(self, rows: slice) -> Array:
        return self._row_norms[rows]

    @cached_property
    def _row_norms(self) -> Array:
        return np.linalg.norm(self.gain * self._matrix, axis=1)

    def restricted_to(self, measured: Array) -> Operator:
        return DenseOperator(self._matrix[measured])

    def normal_solver(self, real: bool) -> Map:
        return partial(np.matmul, _pseudoinverse(self._normal_matrix(real)))

    def gram(self, real: bool) -> Gram:
        values, vectors = np.linalg.eigh(self._normal_matrix(real))
        return Gram(self, np.maximum(values, 0), _adjoint(vectors), vectors.dot)

    def _normal_matrix(self, real: bool) -> Array:
        scaled = self.gain * self._matrix
        gram = scaled.conj().T @ scaled
        return gram.real if real else gram

    def passes(self, batching: Batching) -> Iterator[Iterable[Block]]:
        size, rng = min(batching.size, self.m), batching.rng
        starts = range(0, self.m, size)
        if batching.sampling == "independent":
            while True:
                draws = (rng.choice(self.m, size, replace=False) for _ in starts)
                yield (_batch(rows, self.gain * self._matrix[rows], batching) for rows in draws)
        # Rows are dealt into batches once, and each pass shuffles the batches: gathering fresh rows
        # for every batch would cost more than the update itself.
        order = rng.permutation(self.m)
        dealt = self._matrix[order]
        dealt *= self.gain
        batches = [_batch(order[i : i + size], dealt[i : i + size], batching) for i in starts]
        while True:
            yield [batches[i] for i in batching.order(len(batches))]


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


def _adjoint(matrix: Array) -> Map:
    if np.iscomplexobj(matrix):
        return lambda r: r.conj().dot(matrix).conj()  # matrix.conj().T would copy the matrix
    return matrix.T.dot


def _batch(rows: Array, matrix: Array, batching: Batching) -> Block:
    adjoint = _adjoint(matrix)
    if not batching.pseudoinverse:
        return MappedBlock(rows, matrix.dot, adjoint)
    inverse = _pseudoinverse(matrix @ matrix.conj().T)
    return MappedBlock(rows, matrix.dot, lambda r: adjoint(inverse.dot(r)))


def _pseudoinverse(gram: Array) -> Array:
    """pinv of a Gram matrix. A plain inverse is several times quicker, so it is tried first."""
    if gram.size == 1:
        return 1 / gram if gram.any() else gram
    try:
        inverse = np.linalg.inv(gram)
        if np.abs(inverse).max() * np.trace(gram).real * _SINGULAR < 1:
            return inverse
    except np.linalg.LinAlgError:
        pass
    return np.linalg.pinv(gram, rcond=_SINGULAR, hermitian=True)
