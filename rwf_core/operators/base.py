"""What a solver may ask of a measurement operator.

Every operator is scaled to entries of unit mean square, ‖A‖_F² = m n, which is what all published
steps and thresholds assume. Signals and measurements are flat vectors.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from ..arrays import Array, inner, magnitude

Map = Callable[[Array], Array]
# (u, |u|, y) -> the vector that goes back through A*. It acts entry by entry, so it may see any slice.
Rule = Callable[[Array, Array, Array], Array]

SAMPLINGS = ("shuffle", "independent")
IN_TURN = "in turn"  # a third order, for `auto` alone


class Feature(StrEnum):
    """What an operator may offer beyond its two products, and an algorithm may need. The value goes into messages."""

    ROWS = "the rows of A"
    EIGENVECTORS = "the singular vectors of A"
    SINGLE_PRECISION = "batches in single precision"
    SUPPORT = "a support"


class Block(ABC):
    """Some rows A_S of the operator. `rows` picks their measurements out of y."""

    rows: slice | Array
    in_strips = False  # `accumulate` shows a rule only some of the rows at a time

    @abstractmethod
    def forward(self, z: Array) -> Array: ...

    @abstractmethod
    def add_back(self, r: Array, weight: float, out: Array) -> None:
        """out += weight · A_S* r. A real `out` receives the real part: the gradient for a real signal."""

    def accumulate(self, z: Array, y: Array, rule: Rule, weight: float, out: Array) -> float:
        """Do out += weight · A_S* rule(A_S z), and return ‖|A_S z| − y‖². `out` may be z itself."""
        u = self.forward(z)
        size = magnitude(u)
        self.add_back(rule(u, size, y), weight, out)
        gap = size - y
        return gap.dot(gap)

    def misfit_and_power(self, z: Array, y: Array) -> Array:
        """‖|A_S z| − y‖² and ‖A_S z‖²."""
        return self._compare(self.forward(z), y)

    @staticmethod
    def _compare(u: Array, y: Array) -> Array:
        size = np.abs(u)
        gap = size - y
        return np.array([inner(gap, gap), inner(size, size)])


class MappedBlock(Block):
    """A block given by its two products."""

    def __init__(self, rows: slice | Array, forward: Map, backward: Map) -> None:
        self.rows, self._forward, self._backward = rows, forward, backward

    def forward(self, z: Array) -> Array:
        return self._forward(z)

    def add_back(self, r: Array, weight: float, out: Array) -> None:
        back = self._backward(weight * r)
        out += back if back.dtype == out.dtype else back.real


@dataclass(frozen=True)
class Batching:
    """How an incremental method walks through the rows."""

    size: int
    sampling: str
    rng: np.random.Generator
    pseudoinverse: bool = False  # go back through pinv(A_S) in place of A_S*
    single_precision: bool = False  # only where the operator offers it

    def order(self, count: int) -> Array:
        if self.sampling == IN_TURN:
            return np.arange(count)
        if self.sampling == "shuffle":
            return self.rng.permutation(count)
        return self.rng.integers(count, size=count)


@dataclass(frozen=True)
class Gram:
    """A* A = V diag(eigenvalues) V*, for `operator`, of whose rows those in `measured` have a measurement."""

    operator: "Operator"
    eigenvalues: Array
    to_eigenbasis: Map
    from_eigenbasis: Map
    measured: Array | slice = field(default_factory=lambda: slice(None))


@dataclass(frozen=True)
class Lighting:
    """Uneven masks light some pixels more than others, which calls for shorter steps. The defaults mean even light."""

    coverage: Array | float = 1.0  # diag(A* A) / m
    steepness: float = 1.0  # how much steeper than in even light the loss can be
    batch_peak: float = 1.0  # the largest diagonal entry of any one batch's A_S* A_S / n²
    by_transforms: bool = False  # each block is a masked transform, whose rows are orthogonal


class Operator(ABC):
    """Shapes and `blocks` are enough; `abilities` lists what more it can do.

    Each run gets an operator of its own, which may therefore hold buffers and other state.
    """

    m: int
    n: int
    signal_shape: tuple[int, ...]
    data_shape: tuple[int, ...]
    blocks: list[Block]  # every row once, in pieces small enough to hold in memory
    description = "this operator"  # for messages, such as "a matrix"
    gain = 1.0  # this operator is gain times the one that the caller gave
    is_real = False  # real entries, which mean a real signal
    constraint: str | None = None  # what every signal that it measures obeys
    is_tight = False  # A* A = m I, so that no direction is steeper than another and long steps are safe
    mixes_at_random = True  # each measurement mixes the whole signal, so the statistics of y say something
    offers: frozenset[Feature] = frozenset()
    lighting = Lighting()
    recipes: Mapping[str, Any] = {}  # by name, the `Algorithm`s that run in the place of the general ones
    has_only_recipes = False  # the general algorithms would return noise

    def forward(self, z: Array) -> Array:
        """A z, whole and in a new array."""
        u = np.empty(self.m, z.dtype if self.is_real else np.result_type(z, np.complex64))
        for block in self.blocks:
            u[block.rows] = block.forward(z)
        return u

    def adjoint(self, r: Array, real: bool) -> Array:
        """A* r, or with `real` its real part."""
        total = np.zeros(self.n, float if real else complex)
        for block in self.blocks:
            block.add_back(r[block.rows].astype(float if self.is_real else complex), 1.0, total)
        return total


class OperatorSource(ABC):
    """A public description of measurements, such as masks, which `solve` takes in place of a matrix."""

    @abstractmethod
    def _operator(self) -> Operator:
        """A fresh operator, for one run."""


def adjoint_of(matrix: Array) -> Map:
    if np.iscomplexobj(matrix):
        return lambda r: r.conj().dot(matrix).conj()  # matrix.conj().T would copy the matrix
    return matrix.T.dot
