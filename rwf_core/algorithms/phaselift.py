"""PhaseLift: the intensities are linear in X = z z*, so look for that matrix of n² unknowns by a convex program.

minimize tr X  subject to  a_i* X a_i = y_i²  and  X ⪰ 0

The estimate is X's leading eigenvector. The program is the published one; ADMM solves it, and each pass takes all the
eigenvectors of an n×n matrix. If no X fits exactly, as under noise, least squares takes the constraint's place.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from ..arrays import Array, norm, power
from ..initializers import INITIALIZERS
from ..metrics import align, relative
from ..operators.abilities import confined
from ..system import System
from .base import Algorithm, Pass, Size, Tuning
from .entries import dense, entries_of

# There it holds about 400 MB, takes seconds to factor an m×m matrix, and a fifth of a second for each pass.
_LARGEST = Size(m=3072, n=256)
_TRACE_WEIGHT = 1e-14  # against the misfit: it only chooses among the matrices that fit equally well
_SOLVED = 1e-7  # a change in X, relative to the residual
_PENALTY = 0.2  # per unknown, at first; it sets the speed, and not the answer
# The penalty keeps ADMM's two residuals alike. Changing it often, or by little, can keep ADMM from converging.
_REVIEW_EVERY, _LEAST_CHANGE, _MOST_CHANGE = 20, 3, 30
_OVERSHOOT = 1.6


class _Lifted:
    """X -> (a_i* X a_i), its adjoint, and the eigenvectors of their product."""

    def __init__(self, rows: Array, real: bool) -> None:
        self._rows, self._real = rows, real
        overlaps = power(rows @ rows.conj().T)
        if real and np.iscomplexobj(rows):  # a real X sees only the real part of a a*
            overlaps = (overlaps + power(rows @ rows.T)) / 2
        values, vectors = np.linalg.eigh(overlaps)
        seen = values > len(rows) * np.finfo(float).eps * values[-1]
        self._values, self._vectors = values[seen], vectors[:, seen]

    def nearest_fit(self, X: Array, intensities: Array, softness: float) -> Array:
        """The minimum over V of ‖V − X‖² + ‖(a_i* V a_i) − intensities‖² / softness."""
        rows = self._rows
        gap = np.einsum("ij,ij->i", rows @ X, rows.conj()).real - intensities
        weights = self._vectors @ ((gap @ self._vectors) / (self._values + softness))
        change = (rows.conj().T * weights) @ rows
        return X - (change.real if self._real else change)


def _passes(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    A = system.A
    lifted, rms = _Lifted(dense(entries_of(system)), system.is_real), system.y_norm / math.sqrt(A.m)
    intensities = (np.maximum(system.y, 0) / rms) ** 2  # so that tr X is about 1
    X = np.outer(z, z.conj()) / rms**2
    excess, penalty = np.zeros_like(X), _PENALTY * A.n  # the scaled multipliers, and ADMM's ρ
    for t in count(1):
        fitted = lifted.nearest_fit(X - excess, intensities, _TRACE_WEIGHT * A.m * penalty)
        if not np.isfinite(fitted).all():
            return
        ahead = excess + X + _OVERSHOOT * (fitted - X)
        values, vectors = np.linalg.eigh(ahead)
        values = np.maximum(values - 1 / penalty, 0)
        kept = vectors[:, values > 0]
        before, X = X, (kept * values[values > 0]) @ kept.conj().T
        excess = ahead - X
        z = align(confined(A, rms * math.sqrt(values[-1]) * vectors[:, -1]), z)
        if system.constraint == "nonnegative":  # the program has no place for it, so only the result obeys it
            z = system.project(z if z.sum() > 0 else -z)
        yield (latest := Pass(z, system.residual(z), may_settle=False))

        apart, moved = relative(norm(fitted - X), norm(X)), relative(norm(X - before), norm(excess))
        if tuning.tol and apart + moved <= _SOLVED * latest.residual:
            return
        factor = min(max(math.sqrt(relative(apart, moved)), 1 / _MOST_CHANGE), _MOST_CHANGE) if apart else 1
        if t % _REVIEW_EVERY == 0 and not 1 / _LEAST_CHANGE < factor < _LEAST_CHANGE:
            penalty, excess = penalty * factor, excess / factor


PHASELIFT = Algorithm(
    name="phaselift",
    label="PhaseLift",
    summary=f"Convex, by lifting z to the matrix zz*. It has n² unknowns, so it is limited to n ≤ {_LARGEST.n}.",
    formula=r"\min_{X \succeq 0} \operatorname{tr} X \quad\text{subject to}\quad a_i^* X a_i = y_i^2",
    source="Candès, Strohmer and Voroninski, 2013",
    steps=None,
    start=INITIALIZERS["wf"],
    passes=_passes,
    conditions_itself=True,
    largest=_LARGEST,
)
