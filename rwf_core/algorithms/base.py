"""How an algorithm is declared, and the two ways to make a pass over the data."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Array
from ..initializers import Initializer
from ..operators.base import Batching, Block, Feature, Operator, Rule
from ..system import System

PAPER = "Zhang, Zhou, Liang and Chi"

# (batch, z, its magnitudes, weight): moves z in place, and returns the batch's ‖|A_S z| − y_S‖² before the move.
BatchUpdate = Callable[[Block, Array, Array, float], float]

MINIBATCH = 64
_SAFE_PEAK = 1.5  # how much brighter than average a pixel may be lit before a default step must shrink


class Pass(NamedTuple):
    """The outcome of one pass. The solver keeps `z`, so an algorithm must not change it afterwards."""

    z: Array
    residual: float
    exact: bool = True  # False if the residual was gathered while z moved
    may_settle: bool = True  # False while the algorithm still has a later stage to try
    extras: Mapping[str, Array] | None = None  # other unknowns found along with z, in the caller's units
    is_moving: bool = False  # z still changes where the residual hardly shows it, so a close fit is not yet the end


@dataclass(frozen=True)
class Tuning:
    step: float
    step_was_given: bool
    batch_size: int
    sampling: str
    rng: np.random.Generator
    max_passes: int
    tol: float
    sparsity: int | None = None  # at most this many entries are not zero


class StepClass(Protocol):
    """What decides the published step: an operator, or a simulated model of one."""

    @property
    def is_real(self) -> bool: ...
    @property
    def is_tight(self) -> bool: ...


class Steps(NamedTuple):
    """The published steps for real rows, for complex rows, and for measurements with A* A = m I."""

    real: float
    complex_: float
    tight: float

    def best_for(self, A: StepClass) -> float:
        return self.real if A.is_real else self.tight if A.is_tight else self.complex_


def steps(real: float, complex_: float | None = None, cdp: float | None = None) -> Steps:
    """A step that is not given is the one before it."""
    return Steps(real, complex_ or real, cdp or complex_ or real)


class Size(NamedTuple):
    m: int
    n: int


@dataclass(frozen=True)
class Algorithm:
    name: str
    label: str
    summary: str
    formula: str  # LaTeX, with u = Az and r = u − y ph(u)
    source: str
    steps: Steps | None  # None for a method that has no step size
    start: Initializer | None  # with None, `passes` gets zeros for no guess, and must first yield its start
    passes: Callable[[System, Array, Tuning], Iterator[Pass]]  # if it ends, the run has settled
    batch_size: int | None = None  # rows per update; None for a method that uses all of them
    needs: frozenset[Feature] = frozenset()
    scales_itself: bool = False  # its update already allows for unevenly lit pixels
    drops_misfits: bool = False  # outliers can hold its residual still while z keeps improving
    replaces_zero_start: bool = False  # zero is a fixed point of every update, so it counts as no guess
    conditions_itself: bool = False  # it does not assume a matrix like a Gaussian one
    specialists: tuple["Algorithm", ...] = ()  # the first whose needs an operator meets runs in this one's place
    needs_sparsity: bool = False
    when_sparse: "Algorithm | None" = None  # runs in this one's place if a sparsity is given
    largest: Size | None = None  # of the problems that it accepts

    @property
    def takes_sparsity(self) -> bool:
        return self.needs_sparsity or self.when_sparse is not None

    @property
    def is_general(self) -> bool:
        """Does it run on a matrix or masks of any size, with nothing known about the signal?"""
        return not (Feature.SUPPORT in self.needs or self.needs_sparsity or self.largest)

    def fits(self, m: int, n: int) -> bool:
        return self.largest is None or (m <= self.largest.m and n <= self.largest.n)

    def suited_to(self, A: Operator) -> "Algorithm":
        return A.recipes.get(self.name) or next((each for each in self.specialists if each.needs <= A.offers), self)

    def runs_on(self, A: Operator) -> bool:
        """With nothing known about the signal."""
        if self.needs_sparsity or not self.fits(A.m, A.n):
            return False
        return self.name in A.recipes or (not A.has_only_recipes and self.suited_to(A).needs <= A.offers)

    def published_step(self, A: StepClass) -> float | None:
        return self.steps.best_for(A) if self.steps else None

    def default_step(self, A: Operator) -> float:
        step = self.published_step(A) or 1.0
        if self.scales_itself:
            return step
        return step * min(1.0, _SAFE_PEAK / (A.lighting.batch_peak if self.batch_size else A.lighting.steepness))


def batch_passes(system: System, z: Array, update: Callable[[Array, int], tuple[Array, float]]) -> Iterator[Pass]:
    """Repeat update(z, t) -> (next z, residual at z), for t = 1, 2, ...

    It works one update ahead, because the product that starts the next update gives this one's residual.
    """
    ahead, _ = update(z, 1)
    for t in count(2):
        z = system.project(ahead)
        ahead, residual = update(z, t)
        yield Pass(z, residual)


def gradient_passes(system: System, z: Array, mu: float, rule: Rule) -> Iterator[Pass]:
    """z ← z − (μ/m) A* rule(u, |u|, y)."""

    def update(z: Array, _: int) -> tuple[Array, float]:
        gradient, residual = system.backproject(z, rule)
        return z - mu * gradient, residual

    return batch_passes(system, z, update)


def incremental_passes(
    system: System,
    z: Array,
    tuning: Tuning,
    update: BatchUpdate,
    pseudoinverse: bool = False,
    single_precision: bool = False,
) -> Iterator[Pass]:
    """One update for each batch S, going back through (ρ/n) A_S*, or through ρ pinv(A_S)."""
    weight = -tuning.step if pseudoinverse else -tuning.step / system.A.n
    batching = Batching(tuning.batch_size, tuning.sampling, tuning.rng, pseudoinverse, single_precision)
    for batches in system.batches(batching):
        z, misfit = z.copy(), 0.0
        for batch in batches:
            misfit += update(batch, z, system.y[batch.rows], weight)
            system.project(z)
            if system.after_batch:
                system.after_batch(z)
        yield Pass(z, system.relative(misfit), exact=False)
