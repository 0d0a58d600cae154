"""The default recipe without masks: HIO and then ER, from one random start after another.

HIO often sticks between the object and its twin. That mixture is rougher than either, so a try begins with a
gentle feedback and a smoothing that fades away. Its later passes assume nothing but the support and the constraint.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count, cycle, islice

import numpy as np

from ...algorithms.base import Algorithm, Pass, Tuning, steps
from ...algorithms.er import error_reduction
from ...algorithms.hio import hybrid_input_output
from ...algorithms.projections import PROJECTION_START, one_pass
from ...algorithms.shrinkwrap import PASSES_PER_SUPPORT, recentered, wrapped
from ...arrays import Array
from ...notes import Note
from ...operators.base import Feature
from ...system import System
from .projections import FourierProjections, bounding_box
from .spectrum import Spectrum, is_large

FOUND = 1e-4  # a stuck try stays above a residual of 1e-3
_SEARCH, _ROUND, _FINISH = 400, 60, 30  # passes: while smoothing, between looks at the progress, and of ER
_SMOOTHINGS = (0.4, 0.4, 0.0)  # by try; an object made of points does best with none
_LEVELS = (0.1, 0.05)  # by try, for shrinkwrap
_FAINT_LEVEL = 0.02
_PASSES_PER_ESTIMATE = 5
_SINGLE_RANGE = 1e12  # squares of the data must fit single precision
_SEARCH_SHARE, _FINAL_SHARE = 0.25, 0.35  # of the array; a support of half of it would fit any data


def _smooth(values: Array, inside: Array, strength: float) -> None:
    """One step down the total variation within the support, whose own edge does not count. In place."""
    is_full = inside.all()
    if not (step := strength * float((values.ravel() if is_full else values[inside]).std())):
        return
    pairs = [tuple((slice(None),) * axis + (part,) for part in (np.s_[:-1], np.s_[1:])) for axis in range(values.ndim)]
    slopes = [np.zeros_like(values) for _ in pairs]
    for slope, (here, ahead) in zip(slopes, pairs, strict=True):
        np.subtract(values[ahead], values[here], out=slope[here])
        if not is_full:
            slope[here] *= inside[here] & inside[ahead]
    rate = step / np.sqrt(sum(np.abs(slope) ** 2 for slope in slopes) + (4 * step) ** 2)
    for flow, (here, ahead) in zip(slopes, pairs, strict=True):
        flow *= rate
        flow[ahead] = flow[ahead] - flow[here]
        values += flow


class _Feedback:
    """Passes of HIO from the iterate w, within the support as it is now."""

    def __init__(self, P: FourierProjections, w: Array, beta: float) -> None:
        self._P, self._beta, self._w = P, beta, w

    def picture(self) -> Array:
        return self._w

    def advance(self, smoothing: float = 0.0) -> Pass:
        self._w, latest = one_pass(self._P, self._w, hybrid_input_output, self._beta)
        if smoothing:
            inside = self._P.support.reshape(self._P.shape)
            _smooth(self._w.reshape(inside.shape)[box := bounding_box(inside)], inside[box], smoothing)
        return latest


class _LargeFeedback(_Feedback):
    """In single precision, and only some of the passes make a new estimate."""

    def __init__(self, P: FourierProjections, w: Array, beta: float) -> None:
        self._spectrum, self._beta = Spectrum(P, _in_single(P, w)), beta
        self._is_due = cycle([True] + [False] * (_PASSES_PER_ESTIMATE - 1))

    def picture(self) -> Array:
        return self._spectrum.picture()

    def advance(self, smoothing: float = 0.0) -> Pass:
        smooth = partial(_smooth, inside=self._spectrum.inside, strength=smoothing) if smoothing else None
        self._latest: Pass = self._spectrum.hio(self._beta, next(self._is_due), smooth) or self._latest
        return self._latest


def _in_single(P: FourierProjections, w: Array) -> Array:
    fits = 1 / _SINGLE_RANGE < P.system.y_norm < _SINGLE_RANGE
    return w.astype(np.float32 if P.system.is_real else np.complex64) if fits else w


def _reductions(P: FourierProjections, start: Pass) -> Iterator[Pass]:
    """Passes of ER. On a large pattern they are in single precision while the fit is rough."""
    if not is_large(P):
        yield from (each._replace(may_settle=False) for each in error_reduction(P, start.z))
        return
    rough = Spectrum(P, _in_single(P, start.z))
    while start.residual > FOUND:
        yield (start := rough.er())
    fine = Spectrum(P, start.z)
    while True:
        yield fine.er()


def _one_try(P: FourierProjections, z: Array, number: int, budget: int, beta: float) -> Iterator[tuple[Pass, bool]]:
    """Each pass, and whether its support is settled enough that its residual compares with other tries'."""
    is_known = not P.given.all()
    search, finish = min(_SEARCH, 3 * budget // 4), min(_FINISH, math.ceil(budget / 10))
    P.support = P.given.ravel() if is_known else P.first_support()
    feedback = _LargeFeedback if is_large(P) else _Feedback
    hio = feedback(P, P.signal_of(z), beta)
    for done in range(search):
        left = 1 - done / search
        if not is_known and done and done % PASSES_PER_SUPPORT == 0:
            w, level = hio.picture(), _LEVELS[number % len(_LEVELS)]
            P.support = wrapped(P, P.onto_magnitudes(w), 1.5 + 1.5 * left, level, _SEARCH_SHARE)
            hio = feedback(P, recentered(P, w), beta)
        yield hio.advance(left * _SMOOTHINGS[number % len(_SMOOTHINGS)]), is_known
    best, before = Pass(P.signal_of(hio.picture()).astype(z.dtype), math.inf), math.inf
    for done in range(budget - search - finish):
        if done % _ROUND == 0:
            if done and best.residual > 0.9 * before:
                break
            before = best.residual
            if not is_known:  # take in the object's faint parts
                P.support = wrapped(P, best.z, 2.0, _FAINT_LEVEL, _FINAL_SHARE)
                hio = feedback(P, hio.picture(), beta)
        latest = hio.advance()
        best = min(best, latest, key=lambda each: each.residual)
        yield latest, True
    for latest in islice(_reductions(P, best), finish):
        yield latest, True


def _poor_fit_note(count_of_tries: int) -> Note:
    kept = "The one try is" if count_of_tries == 1 else f"The best of {count_of_tries} tries is"
    return Note(
        f"{kept} no exact fit. Noise would explain that. With clean data it is probably stuck: allow more passes, "
        "and check the support. An answer that other seeds repeat, up to a shift and the twin, can be trusted more.",
        "no-exact-fit",
    )


def _passes(system: System, z: Array, tuning: Tuning, every_try: bool) -> Iterator[Pass]:
    """Without `every_try` it reports the best fit so far, so that a run that is stopped early loses nothing."""
    P = FourierProjections(system)
    best, best_support, left = Pass(z, math.inf), P.support, tuning.max_passes - 1

    def reported(latest: Pass, support: Array) -> Pass:
        return P.with_support(latest, support) if P.given.all() else latest

    for number in count():
        for latest, compares in _one_try(P, z, number, left, tuning.step):
            left -= 1
            if compares and latest.residual < best.residual:
                best, best_support = latest, P.support
            is_shown = every_try or math.isinf(best.residual)
            yield reported(latest, P.support) if is_shown else reported(best, best_support)
        if best.residual < FOUND or left < _SEARCH / 2:
            break
        z = P.random_start(tuning.rng)
    if best.residual > 10 * FOUND:
        system.notes.append(_poor_fit_note(number + 1))
    P.support = best_support
    for done, latest in enumerate(_reductions(P, best), 1):
        yield reported(latest, best_support)
        if tuning.tol and done >= _FINISH and latest.residual > 0.995 * best.residual:
            return
        best = latest


RESTARTS = Algorithm(
    name="auto",
    label="Auto",
    summary="HIO and then ER, from one random start after another. It keeps the closest fit, "
    "and finds an unknown support by shrinkwrap.",
    formula=r"\text{HIO, then}\quad z \leftarrow P_S P_M z",
    source="RWF Lab",
    steps=steps(0.5),
    start=PROJECTION_START,
    passes=partial(_passes, every_try=False),
    needs=frozenset({Feature.SUPPORT}),
    scales_itself=True,
    replaces_zero_start=True,
)
# The same result, for watching.
RESTARTS_IN_FULL = replace(RESTARTS, name="every try", passes=partial(_passes, every_try=True))
