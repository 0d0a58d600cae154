"""Linear maps of no known structure, whose rows and columns can be rescaled: what `auto` conditions."""

from abc import abstractmethod

import numpy as np

from ..arrays import Array
from .base import Gram, Operator, adjoint_of

MAX_FACTORED_N = 3000  # the eigenvectors of A* A take about a quarter of a minute here
MAX_FACTORED_WORK = 3e11  # m n², the cost of forming A* A


class GeneralOperator(Operator):
    """All of these describe the operator at the published scale."""

    @property
    def can_factor(self) -> bool:
        """Is the n×n matrix A* A affordable?"""
        return self.n <= MAX_FACTORED_N

    @property
    def is_cheap_to_factor(self) -> bool:
        """Does A* A cost no more than a typical run?"""
        return self.n <= 256

    @abstractmethod
    def row_powers(self) -> Array:
        """‖a_i‖² for every row, or an estimate of it."""

    @abstractmethod
    def column_powers(self) -> Array: ...

    @abstractmethod
    def normal_matrix(self, real: bool) -> Array:
        """A* A, or with `real` its real part."""

    @abstractmethod
    def transformed(self, row_scale: Array | None, basis: Array | None) -> "GeneralOperator":
        """diag(row_scale) A basis, where a vector stands for a diagonal basis. Its `gain` is relative to that."""

    @abstractmethod
    def irregularities(self, thorough: bool = False) -> list[str]:
        """How A differs from a Gaussian matrix, in words. Unless `thorough`, this costs far less than a pass."""

    def unseen_unknowns(self) -> int:
        probe = np.random.default_rng(0).standard_normal(self.m)
        return int(np.count_nonzero(self.adjoint(probe, self.is_real) == 0))

    def hidden_directions(self, real: bool) -> int:
        """n less the rank, where that is cheap to find; otherwise 0."""
        return 0

    def gram(self, real: bool) -> Gram:
        values, vectors = np.linalg.eigh(self.normal_matrix(real))
        return Gram(self, np.maximum(values, 0), adjoint_of(vectors), vectors.dot)
