"""Phase retrieval small enough to handle: a signal in the plane, and one complex measurement.

The a_i have length 1 here, so y_i is the length of x's shadow on a_i, and a misfit is a distance to a line.
"""

import cmath
import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import product

import numpy as np

from ..arrays import Array, norm
from ..seeds import Stream, generator
from ..solving.solver import solve

Point = tuple[float, float]

MOST_MEASUREMENTS = 6
NOISE_DRAWS = generator(0, Stream.NOISE).standard_normal(MOST_MEASUREMENTS)
# `solve` scales the rows to a mean square length of n = 2, so this step moves z by the mean of the pulls.
MEAN_PULL_STEP = 0.5
EXACT = 1e-9  # far above rounding, and far below what a turn of one degree changes
ARRIVED = 0.01  # about a pixel
_MOST_STEPS = 2000


class Ending(Enum):
    SIGNAL = auto()
    NEGATIVE = auto()
    OTHER_FIT = auto()  # a point that has the same magnitudes
    NO_FIT = auto()


@dataclass(frozen=True)
class Plane:
    """A real signal with two entries, measured along directions that are given in degrees."""

    x: Point
    angles: tuple[float, ...]
    noise: float = 0.0  # the standard deviation of what is added to each magnitude

    @cached_property
    def A(self) -> Array:
        turns = np.radians(self.angles)
        return np.column_stack([np.cos(turns), np.sin(turns)])

    @cached_property
    def y(self) -> Array:
        return np.maximum(np.abs(self.A @ self.x) + self.noise * NOISE_DRAWS[: len(self.angles)], 0)

    def misfit(self, z: Array) -> float:
        """The distance to the furthest of the nearer lines."""
        return float(np.abs(np.abs(self.A @ z) - self.y).max())

    def count_fits(self) -> float:
        """How many points have these magnitudes. If all the a_i are parallel, whole lines do, or nothing does."""
        A, y = self.A, self.y
        other = next((i for i in range(len(A)) if abs(np.linalg.det(A[[0, i]])) > EXACT), None)
        if other is None:
            return math.inf if np.ptp(y) < EXACT else 0
        fits: list[Array] = []
        for signs in product((1, -1), repeat=2):
            z = np.linalg.solve(A[[0, other]], signs * y[[0, other]])
            if self.misfit(z) < EXACT and all(norm(z - known) > EXACT for known in fits):
                fits.append(z)
        return len(fits)

    def false_minima(self) -> list[Array]:
        """The points where the pulls cancel although some signs are wrong, both for x and for −x."""
        own, found = np.sign(self.A @ self.x), []
        for signs in np.array(list(product((1, -1), repeat=len(own)))):
            z = np.linalg.lstsq(self.A, signs * self.y)[0]
            if abs(signs @ own) < np.abs(own).sum() and (signs * (self.A @ z) > EXACT).all():
                found.append(z)
        return found

    def descend(self, start: Point, steps: int = _MOST_STEPS, tol: float = 0.0) -> Array:
        """Where RWF is after these steps."""
        return solve(self.A, self.y, "rwf", init=start, step=MEAN_PULL_STEP, max_passes=steps, tol=tol).x

    def ending(self, start: Point) -> tuple[Array, Ending]:
        """Where RWF comes to rest."""
        z = self.descend(start, tol=EXACT)
        signs = {
            Ending.SIGNAL: norm(z - self.x) < ARRIVED,
            Ending.NEGATIVE: norm(z + self.x) < ARRIVED,
            Ending.OTHER_FIT: self.misfit(z) < ARRIVED,
        }
        return z, next((ending for ending, shows in signs.items() if shows), Ending.NO_FIT)


@dataclass(frozen=True)
class Circle:
    """The measurement u = a* x with a = (1, 1), after all of x is turned by some degrees."""

    entries: tuple[complex, complex]
    turn: float
    estimate: complex  # a* z

    @property
    def u(self) -> complex:
        return sum(self.entries) * cmath.rect(1, math.radians(self.turn))

    @property
    def nearest(self) -> complex:
        """y ph(a* z): the point that has the measured magnitude, and is nearest to the estimate's measurement."""
        return abs(self.u) * self.estimate / abs(self.estimate) if self.estimate else 0j
