"""The two projections of which ER, HIO and RAAR are made.

P_M gives an iterate w the measured magnitudes. P_S makes it a signal that is allowed. For a plain Fourier
transform w is a picture, which may spill over the support. For any other operator w is a vector of
measurements, which may leave the range of A: the range then plays the part of the support.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Protocol, runtime_checkable

import numpy as np

from ..arrays import Array, norm, phase
from ..initializers import INITIALIZERS, PAPER_THRESHOLDS, Initializer, Thresholds, starting_point
from ..operators.abilities import normal_solver
from ..system import System
from .base import Pass, Tuning

_AT_REST = 1e-6  # a move of the iterate, relative to the misfit that is left


class Projections(ABC):
    def __init__(self, system: System) -> None:
        self.system = system

    @abstractmethod
    def iterate_of(self, z: Array) -> Array: ...

    @abstractmethod
    def signal_of(self, w: Array) -> Array:
        """The signal whose iterate is nearest to w, as a new vector. It may have negative entries."""

    @abstractmethod
    def onto_magnitudes(self, w: Array) -> Array:
        """P_M."""

    def onto_support(self, w: Array) -> Array:
        """P_S."""
        return self.iterate_of(self.system.project(self.signal_of(w)))

    def allowed_part(self, w: Array, judge: Array) -> Array:
        """The part of w in the places where `judge` keeps to the support and the constraint."""
        z = self.signal_of(w)
        if self.system.constraint == "nonnegative":
            z *= self.signal_of(judge) >= 0
        return self.iterate_of(z)

    def random_start(self, rng: np.random.Generator) -> Array:
        return starting_point(self.system, INITIALIZERS["random"], PAPER_THRESHOLDS, rng)

    def estimate(self, fitted: Array) -> Pass:
        """The signal P_S P_M w, from fitted = P_M w."""
        z = self.system.project(self.signal_of(fitted))
        return Pass(z, self.system.residual(z))


class RangeProjections(Projections):
    def __init__(self, system: System) -> None:
        super().__init__(system)
        self._y = np.maximum(system.y, 0)
        self._solve_normal = normal_solver(system.A, system.is_real)
        # Solving for the change from the last estimate keeps an inexact solver's error out of the answer.
        self._z = np.zeros(system.A.n, float if system.is_real else complex)
        self._u = self.iterate_of(self._z)

    def iterate_of(self, z: Array) -> Array:
        return self.system.A.forward(z)

    def signal_of(self, w: Array) -> Array:
        return self._z + self._solve_normal(self.system.A.adjoint(w - self._u, self.system.is_real))

    def onto_magnitudes(self, w: Array) -> Array:
        return self._y * phase(w)

    def estimate(self, fitted: Array) -> Pass:
        self._z = self.system.project(self.signal_of(fitted))
        self._u = self.iterate_of(self._z)
        return Pass(self._z, self.system.relative(norm(np.abs(self._u) - self.system.y) ** 2))


class SupportProjections(Projections):
    """The iterate is a picture, flattened. `support` lies within `given`, and may be changed between passes."""

    def __init__(self, system: System, given: Array) -> None:
        super().__init__(system)
        self.given, self.shape, self.support = given, given.shape, given.ravel()

    def iterate_of(self, z: Array) -> Array:
        return z

    def signal_of(self, w: Array) -> Array:
        return w * self.support

    def first_support(self) -> Array:
        """Where a search for the support begins."""
        return self.given.ravel()

    def with_support(self, latest: Pass, support: Array) -> Pass:
        return latest._replace(extras={"support": support.reshape(self.shape).copy()})


@runtime_checkable
class Projecting(Protocol):
    """An operator with projections of its own. One that offers a support gives `SupportProjections`."""

    def projections(self, system: System) -> Projections: ...


# (the projections, w, P_M w, β) -> the next w
Update = Callable[[Projections, Array, Array, float], Array]


def projections_for(system: System) -> Projections:
    return system.A.projections(system) if isinstance(system.A, Projecting) else RangeProjections(system)


def one_pass(P: Projections, w: Array, update: Update, beta: float) -> tuple[Array, Pass]:
    """The next iterate, and the estimate P_S P_M w, which is not the iterate.

    The residual of such a method may stay level for long and then fall, so it is no sign of having settled.
    """
    fitted = P.onto_magnitudes(w)
    latest = P.estimate(fitted)
    return update(P, w, fitted, beta), latest._replace(may_settle=False)


def is_at_rest(previous: Array, w: Array, residual: float) -> bool:
    return norm(w - previous) <= _AT_REST * residual * norm(w) < math.inf


def passes_until_at_rest(system: System, z: Array, tuning: Tuning, update: Update) -> Iterator[Pass]:
    P = projections_for(system)
    w = P.iterate_of(z)
    while True:
        previous, (w, latest) = w, one_pass(P, w, update, tuning.step)
        yield latest
        if tuning.tol and is_at_rest(previous, w, latest.residual):
            return


def _start(system: System, thresholds: Thresholds, rng: np.random.Generator) -> Array:
    if isinstance(system.A, Projecting):
        return system.A.projections(system).random_start(rng)
    return starting_point(system, INITIALIZERS["rwf"], thresholds, rng)


# Without masks a spectral start says nothing about the object. Elsewhere these methods start where RWF does.
PROJECTION_START = Initializer("random-phases", "Random phases, or RWF spectral", make=_start)
