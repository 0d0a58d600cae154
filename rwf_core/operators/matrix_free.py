"""Measurements by a SciPy LinearOperator, of which only the two products are known."""

import math

import numpy as np
from scipy.sparse.linalg import LinearOperator

from .. import checks
from ..arrays import Array, norm
from ..checks import InputError
from .base import Map, MappedBlock, Operator
from .normal_equations import iterative_normal_solver

_PROBES = 16


class MatrixFreeOperator(Operator):
    description = "a LinearOperator or a sparse matrix"

    def __init__(self, A: LinearOperator) -> None:
        self._A = A
        self.m, self.n = A.shape
        if not self.m or not self.n:
            raise InputError(f"A is empty (shape {A.shape}). Give at least one row and one column.")
        self.signal_shape, self.data_shape = (self.n,), (self.m,)
        self.is_real = np.dtype(A.dtype).kind != "c"
        try:
            A.rmatvec(np.ones(self.m))
        except NotImplementedError as error:
            raise InputError("A has no adjoint. Give the LinearOperator an rmatvec.") from error
        self.gain = math.sqrt(self.m * self.n) / self._frobenius()
        self.blocks = [MappedBlock(slice(None), self._forward, self._adjoint)]

    def _frobenius(self) -> float:
        """Exact for a few columns; otherwise Hutchinson's estimate, from fixed random signs."""
        if self.n <= 4 * _PROBES:
            probes = np.eye(self.n)
        else:
            probes = np.random.default_rng(0).choice([-1.0, 1.0], (_PROBES, self.n)) / math.sqrt(_PROBES)
        size = math.hypot(*(norm(checks.finite("A @ v", self._A.matvec(probe))) for probe in probes))
        if not size:
            raise InputError("A is all zeros, so y says nothing about the signal. Give a non-zero operator.")
        return size

    def _forward(self, z: Array) -> Array:
        return checks.numbers("A @ z", self._A.matvec(self.gain * z)).copy()  # the caller's own buffer stays as it is

    def _adjoint(self, r: Array) -> Array:
        return self.gain * checks.numbers("A.H @ r", self._A.rmatvec(r))

    def mean_modulus(self) -> float:
        # The entries are out of reach, so take the value for Gaussian ones.
        return math.sqrt(2 / math.pi) if self.is_real else math.sqrt(math.pi) / 2

    def normal_solver(self, real: bool) -> Map:
        return iterative_normal_solver(self, real)
