"""Starting points. A spectral start is a choice of weights w and an estimate of ‖x‖."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, gaussian, norm
from ..operators.abilities import mean_modulus, row_norms
from ..system import System
from .spectral import leading_direction

Thresholds = tuple[float, float]
PAPER_THRESHOLDS: Thresholds = (1.0, 5.0)

Weigh = Callable[[Array, slice], Array]  # (some non-negative magnitudes, their rows) -> their weights
_SLAB = 2**20  # measurements weighed at once, to keep temporaries small on a large picture


@dataclass(frozen=True)
class Initializer:
    name: str
    label: str
    recipe: Callable[[System, Thresholds], tuple[Weigh, float]] | None = None
    make: Callable[[System, Thresholds, np.random.Generator], Array] | None = None  # for a start of another kind


def _rms(system: System) -> float:
    return system.y_norm / math.sqrt(system.A.m)


def _rwf(system: System, thresholds: Thresholds) -> tuple[Weigh, float]:
    """Algorithm 1 of the paper: w = y where α_l λ₀ < y < α_u λ₀."""
    length = max(float(system.y.mean()), 0.0) / mean_modulus(system.A)
    low, high = thresholds
    return lambda y, _: np.where((low * length < y) & (y < high * length), y / length, 0), length


def _wf(system: System, _: Thresholds) -> tuple[Weigh, float]:
    rms = _rms(system)
    return lambda y, _: (y / rms) ** 2, rms


def _twf(system: System, _: Thresholds) -> tuple[Weigh, float]:
    rms = _rms(system)
    return lambda y, _: np.where(y <= 3 * rms, (y / rms) ** 2, 0), rms


def _optimal(system: System, _: Thresholds) -> tuple[Weigh, float]:
    """Mondelli and Montanari: w = (s − 1) / (s + √(m/n) − 1), with s = y² / mean(y²)."""
    rms = _rms(system)
    offset = max(math.sqrt(system.A.m / system.A.n) - 1, 0.1)  # m ≤ n would put a pole among the s

    def weigh(y: Array, _: slice) -> Array:
        s = (y / rms) ** 2
        return (s - 1) / (s + offset)

    return weigh, rms


def _best_aligned(system: System, share: float, power: float) -> tuple[Weigh, float]:
    """w = y^power / ‖a_i‖² on the given share of the rows with the largest y_i / ‖a_i‖."""
    A, rms = system.A, _rms(system)

    def per_row_norm(values: Array, rows: slice) -> Array:
        norms = row_norms(A, rows) / math.sqrt(A.n)
        return np.divide(values, norms, out=np.zeros_like(values), where=norms > 0)

    scores = _in_slabs(system, per_row_norm)
    rank = A.m - math.ceil(share * A.m)
    scores.partition(rank)
    cut = scores[rank]

    def weigh(y: Array, rows: slice) -> Array:
        kept = np.where(per_row_norm(y, rows) >= cut, (y / rms) ** power, 0)
        return per_row_norm(per_row_norm(kept, rows), rows)

    return weigh, rms


def _median(system: System, _: Thresholds) -> tuple[Weigh, float]:
    """w = y where y ≤ 3 λ. The median of |<a, x>| / ‖x‖ is known, and outliers cannot move it far."""
    unit_median = 0.6744897501960817 if system.A.is_real else math.sqrt(math.log(2))
    length = max(float(np.median(system.y)), 0.0) / unit_median
    return lambda y, _: np.where(y <= 3 * length, y / length, 0), length


INITIALIZERS = {
    start.name: start
    for start in (
        Initializer("rwf", "RWF spectral", _rwf),
        Initializer("wf", "WF spectral", _wf),
        Initializer("twf", "TWF spectral", _twf),
        Initializer("taf", "TAF spectral", lambda system, _: _best_aligned(system, 1 / 6, 0)),
        Initializer("optimal", "Optimal spectral", _optimal),
        Initializer("random", "Random"),
        Initializer("flat", "Flat"),
    )
}

# The published starts of two algorithms; they have no name of their own in the public interface.
MEDIAN_START = Initializer("median", "Median spectral", _median)
RAF_START = Initializer("raf", "RAF spectral", lambda system, _: _best_aligned(system, 3 / 13, 0.5))


def _in_slabs(system: System, function: Weigh) -> Array:
    values = np.empty_like(system.y)
    for first in range(0, values.size, _SLAB):
        rows = slice(first, first + _SLAB)
        values[rows] = function(np.maximum(system.y[rows], 0), rows)  # noise can make y negative
    return values


def starting_point(system: System, start: Initializer, thresholds: Thresholds, rng: np.random.Generator) -> Array:
    dtype = float if system.is_real else complex
    if start.make:
        return start.make(system, thresholds, rng)
    if start.name == "flat":
        return np.full(system.A.n, _rms(system) / math.sqrt(system.A.n), dtype)
    if start.recipe is None:
        z = gaussian(rng, (system.A.n,), not system.is_real)
        z *= _rms(system) / norm(z)
    else:
        weigh, length = start.recipe(system, thresholds)
        if not length:
            return np.zeros(system.A.n, dtype)
        z = length * leading_direction(system, _in_slabs(system, weigh), rng)
    if system.constraint == "nonnegative" and z.sum() < 0:
        z = -z
    return system.project(z)
