"""Hard thresholding pursuit on magnitudes: a gradient step picks the support, and least squares the values on it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import scipy.linalg

from ...arrays import Array, inner, magnitude, phase, power
from ...initializers import INITIALIZERS, PAPER_THRESHOLDS, starting_point
from ...system import System
from ..entries import dense, entries_of
from ..thresholding import largest

_BETA = 0.3  # of RAF's weights
_HINT_WEIGHT = 5  # from 3 to 8, it doubles the attempts that succeed for 10 entries of 1000 at m = 140
_GROWING_PASSES = 20
_ROUNDING = 1e-10
_MOST_WORK = 2e9  # m K², for solving on K columns directly: about a tenth of a second
_GRADIENT_STEPS = 4  # in its place
_MOST_PAIRED = 3000  # unknowns; the matrix of pairs then takes 150 MB
_RIDGE = 1e-12  # lets columns be empty or alike; it shortens the move, and does not shift the answer


class Pursuit:
    def __init__(self, system: System) -> None:
        self.system = system

    @cached_property
    def _matrix(self) -> Any:
        return entries_of(self.system)

    @cached_property
    def _surprises(self) -> Array:
        """How far each y² lies above the usual, squashed so that no single one decides."""
        s = (np.maximum(self.system.y, 0) / self.system.y_norm) ** 2 * self.system.A.m
        t = (s - 1) / (s + 1)
        return t - t.mean()

    @cached_property
    def _hints(self) -> Array:
        """y tends to be large where a large entry's column is. In standard deviations; zeros if that says nothing."""
        if self._matrix is not None:
            scores = (abs(self._matrix) ** 2).T @ self._surprises
            if (spread := scores.std()) > _ROUNDING * self.system.A.m:
                return scores / spread
        return np.zeros(self.system.A.n)

    def ranking(self, rng: np.random.Generator) -> Array:
        """The entries, the likeliest to be large first."""
        system = self.system
        if self._hints.any():
            return np.argsort(-self._hints)
        if self._matrix is None or system.A.n > _MOST_PAIRED:
            return np.argsort(-np.abs(starting_point(system, INITIALIZERS["optimal"], PAPER_THRESHOLDS, rng)))
        matrix = dense(self._matrix)  # entries of one size, as signs and masks have, tell only in pairs
        pairs = matrix.conj().T @ (self._surprises[:, None] * matrix)
        return np.argsort(-np.abs(pairs.real if system.is_real else pairs).max(axis=1))

    def search(self, z: Array, k: int, step: float) -> Iterator[Array]:
        """The support grows to 2k, so that an entry can enter before a wrong one must leave."""
        system = self.system
        first, last = min(int(np.count_nonzero(z)) + 1, 2 * k), min(2 * k, system.A.n, max(k, system.A.m // 2))
        for count in [*np.geomspace(first, last, _GROWING_PASSES), *[last] * (8 if system.is_real else 30)]:
            yield (z := self.update(z, round(count), step, is_searching=True))

    def update(self, z: Array, count: int, step: float, is_searching: bool = False) -> Array:
        system, A, y = self.system, self.system.A, self.system.y
        u = A.forward(z)
        size = magnitude(u)
        weights = size / (size + _BETA * np.maximum(y, 0)) if is_searching else np.ones(A.m)
        target = y * phase(u)
        moved = system.project(z - step / A.m * A.adjoint(weights * (u - target), system.is_real))
        scores = power(moved)
        if is_searching:  # the hints count for as much as the gradient's noise, which fades with the misfit
            scores += _HINT_WEIGHT * self._hints * inner(size - y, size - y) / A.m**2
        support = largest(scores, count)
        z_new = np.zeros_like(z)
        z_new[support] = z[support]
        is_direct = self._matrix is not None and A.m * support.size**2 <= _MOST_WORK
        (self._solve if is_direct else self._descend)(z_new, support, weights, target)
        return system.project(z_new)

    def _solve(self, z: Array, support: Array, weights: Array, target: Array) -> None:
        """Weighted least squares on the support, in place."""
        columns = dense(self._matrix[:, support])
        back = columns.conj().T * weights
        normal, gradient = back @ columns, back @ (columns @ z[support] - target)
        if self.system.is_real:
            normal, gradient = normal.real, gradient.real
        normal[np.diag_indices_from(normal)] *= 1 + _RIDGE
        normal[np.diag_indices_from(normal)] += np.finfo(float).tiny
        try:
            factor = scipy.linalg.cho_factor(normal, check_finite=False)
            z[support] -= scipy.linalg.cho_solve(factor, gradient, check_finite=False)
        except np.linalg.LinAlgError:
            self._descend(z, support, weights, target)

    def _descend(self, z: Array, support: Array, weights: Array, target: Array) -> None:
        """Toward the same, by steepest descent with exact steps."""
        A, direction = self.system.A, np.zeros_like(z)
        gap = A.forward(z) - target
        for _ in range(_GRADIENT_STEPS):
            direction[support] = A.adjoint(weights * gap, self.system.is_real)[support]
            change = A.forward(direction)
            length = inner(direction, direction) / (inner(change, weights * change) or 1)
            z -= length * direction
            gap -= length * change
