"""What an operator can do beyond its two products.

Each ability is a method that it may define. Where a function of that name follows, it serves any operator.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Protocol, runtime_checkable

import numpy as np

from .. import metrics
from ..arrays import Array
from ..notes import Note
from .base import Batching, Block, Feature, Gram, Map, Operator
from .normal_equations import iterative_normal_solver

# What an operator must define in order to offer a feature. algorithms/projections.py describes the last.
METHODS = {
    Feature.ROWS: "passes",
    Feature.SINGLE_PRECISION: "passes",
    Feature.EIGENVECTORS: "gram",
    Feature.SUPPORT: "projections",
}


class HasRows(Protocol):
    def passes(self, batching: Batching) -> Iterator[Iterable[Block]]:
        """The batches of one pass after another."""


class HasGram(Protocol):
    def gram(self, real: bool) -> Gram:
        """With `real`, over real signals."""


@runtime_checkable
class Restrictable(Protocol):
    def restricted_to(self, measured: Array) -> Operator:
        """The operator of the rows where the flat `measured` is True, in their order. See `restricted`."""


@runtime_checkable
class Recenterable(Protocol):
    def recentered(self) -> tuple[Operator, Note] | None:
        """The operator with the zero frequency in the other place, and the advice to take it."""


@runtime_checkable
class Advising(Protocol):
    def notes(self, y: Array, z: Array, residual: float) -> list[Note]:
        """What its owner should know about this operator and a finished run on it."""


@runtime_checkable
class Confining(Protocol):
    def confined(self, z: Array) -> Array:
        """z without the entries that are known to be zero."""


def confined(A: Operator, z: Array) -> Array:
    return A.confined(z) if isinstance(A, Confining) else z


class HasSymmetries(Protocol):
    def distance(self, z: Array, x: Array) -> float:
        """‖z − x‖, up to whatever the measurements cannot tell apart."""


def distance(A: Operator, z: Array, x: Array) -> float:
    # This runs in every pass, where isinstance with a protocol would take a sixth of a small problem's time.
    return getattr(A, "distance", metrics.distance)(z, x)


@runtime_checkable
class SolvesLeastSquares(Protocol):
    def normal_solver(self, real: bool) -> Map:
        """g -> pinv(A* A) g, with any factoring done once. With `real`, over real signals."""


def normal_solver(A: Operator, real: bool) -> Map:
    return A.normal_solver(real) if isinstance(A, SolvesLeastSquares) else iterative_normal_solver(A, real)


@runtime_checkable
class HasSinglePrecision(Protocol):
    def single_precision_blocks(self) -> tuple[list[Block], type]:
        """Blocks that are good enough for finding a start, and the real type in which they work."""


def single_precision_blocks(A: Operator) -> tuple[list[Block], type]:
    return A.single_precision_blocks() if isinstance(A, HasSinglePrecision) else (A.blocks, np.float64)


@runtime_checkable
class KnowsEntries(Protocol):
    def mean_modulus(self) -> float:
        """The mean of |A_ij|, for the paper's estimate of ‖x‖."""


def mean_modulus(A: Operator) -> float:
    """Where the entries are out of reach, the value for Gaussian ones."""
    if isinstance(A, KnowsEntries):
        return A.mean_modulus()
    return math.sqrt(2 / math.pi) if A.is_real else math.sqrt(math.pi) / 2


@runtime_checkable
class KnowsRows(Protocol):
    def row_norms(self, rows: slice) -> Array | float: ...


def row_norms(A: Operator, rows: slice) -> Array | float:
    return A.row_norms(rows) if isinstance(A, KnowsRows) else A.n**0.5
