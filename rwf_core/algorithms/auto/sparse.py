"""`auto` for a signal with at most k entries: grow a support from one likely entry after another."""

import math
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from ...arrays import Array, norm
from ...metrics import distance
from ...operators.conditioning import Conditioned
from ...operators.general import GeneralOperator
from ...system import System
from ..base import Pass, Tuning
from ..stalling import until_level
from ..thresholding import keep_largest
from .pursuit import Pursuit

Recipe = Callable[[System, Array, Tuning], Iterator[Pass]]

_RESTARTS = 30
_STEPS = (1.5, 2.5)  # all do about as well; drawing one for each attempt lets another seed end elsewhere
_ENOUGH_WITHOUT_PRIOR = 1.2  # measurements per real unknown, from which the general recipe mostly succeeds
_PROMISING = 0.3  # a residual; a wrong support of 2k entries leaves about this much, or more
_PATIENCE = 3


def sparse_passes(system: System, guess: Array, tuning: Tuning, general: Recipe) -> Iterator[Pass]:
    """Every estimate shown has at most k entries. A later attempt shows only once it beats the best so far."""
    k, fitter = tuning.sparsity or system.A.n, Pursuit(system)
    best: Pass | None = None

    def judged(z: Array) -> Pass:
        z = keep_largest(z, k)
        return Pass(z, system.residual(z))

    def shown(latest: Pass) -> Pass:
        return (best if best and not latest.residual < best.residual else latest)._replace(may_settle=False)

    def fit(latest: Pass) -> Iterator[Pass]:
        """With the caller's own weights. A new support must fit better than the old one, refitted, would."""
        while True:
            moved = judged(fitter.update(latest.z, k, 1.0))
            latest = moved if moved.residual < latest.residual else judged(fitter.update(latest.z, k, 0.0))
            yield latest

    for attempt in _attempts(system, guess, tuning, general, fitter):
        for z in attempt:
            yield shown(latest := judged(z))
        if latest.residual < _PROMISING or (best and latest.residual < 1.1 * best.residual):
            for latest in until_level(system, fit(latest), _PATIENCE):  # noqa: B020
                yield shown(latest)
        is_final = best is not None and _agree(best, latest)
        best = shown(latest)
        if is_final:
            break
    assert best
    yield from fit(best)


def _agree(first: Pass, second: Pass) -> bool:
    """Wrong answers share the largest entries too, but differ by about as much as they misfit."""
    residual = min(first.residual, second.residual)
    return residual < _PROMISING and distance(first.z, second.z) <= max(0.5 * residual, 1e-12) * norm(first.z)


def _attempts(system: System, guess: Array, tuning: Tuning, general: Recipe, own: Pursuit) -> Iterator[Iterator[Array]]:
    """Each yields its start, and then its estimate after every pass."""
    A, k = system.A, tuning.sparsity or system.A.n
    if system.oversampling >= _ENOUGH_WITHOUT_PRIOR:
        recipe = A.recipes["auto"].passes if "auto" in A.recipes else general
        yield _without_prior(islice(recipe(system, guess, tuning), 1 + tuning.max_passes // 2), tuning.tol)
    view = Conditioned(A).equilibrated() if isinstance(A, GeneralOperator) and A.irregularities() else None
    even = System(view.operator, view.row_scale * system.y, system.constraint, system.checkpoint) if view else system
    pursuit = Pursuit(even) if view else own

    def grown_from(start: Array) -> Iterator[Array]:
        yield view.to_original(start) if view else start
        for z in pursuit.search(start, k, tuning.step if tuning.step_was_given else tuning.rng.uniform(*_STEPS)):
            yield view.to_original(z) if view else z

    if guess.any():
        yield grown_from(keep_largest(view.from_original(guess) if view else guess, k))
    for entry in pursuit.ranking(tuning.rng)[:_RESTARTS]:
        start = np.zeros_like(guess)
        start[entry] = even.y_norm / math.sqrt(A.m)
        yield grown_from(start)


def _without_prior(passes: Iterator[Pass], tol: float) -> Iterator[Array]:
    """The general recipe, until it has fitted the data or has nothing more to try."""
    for count, latest in enumerate(passes):
        yield latest.z
        if count and (latest.may_settle or latest.residual <= tol):
            return
