"""Sentences about a finished run that cost next to nothing to find."""

from collections.abc import Iterator

import numpy as np

from ..algorithms.base import Algorithm, Pass
from ..arrays import Array, gaussian
from ..notes import Note, fault
from ..operators.abilities import Advising
from ..operators.general import GeneralOperator
from ..system import System
from .results import Status

_POOR_FIT = 1e-7


def has_failed(status: Status, passes: int) -> bool:
    """A run that its owner cut short has not failed."""
    return status in (Status.SETTLED, Status.DIVERGED) or (status is Status.MAX_PASSES and passes >= 50)


def notes_on(system: System, algorithm: Algorithm, latest: Pass, failed: bool) -> Iterator[Note]:
    A = system.A
    yield from (note if isinstance(note, Note) else fault(note, "other") for note in system.notes)
    if isinstance(A, Advising):
        yield from A.notes(system.y, latest.z, latest.residual)
    if not A.mixes_at_random:
        return
    unknowns = A.n if system.is_real else 2 * A.n
    unseen = A.unseen_unknowns() if isinstance(A, GeneralOperator) else int(np.sum(A.lighting.coverage == 0))
    if (distinct := _distinct_measurements(system, unknowns)) <= unknowns - unseen * (unknowns // A.n):
        counted = f"{A.m:,} measurements" if distinct == A.m else f"Only {distinct:,} of the measurements differ. They"
        yield fault(
            f"{counted} are too few for a unique answer: the signal has {unknowns:,} real unknowns, so other signals "
            f"fit as well as the true one. Measure at least {2 * unknowns:,}.",
            "too-few",
        )
    elif isinstance(A, GeneralOperator) and (hidden := A.hidden_directions(system.is_real) - unseen) > 0:
        yield fault(
            f"The columns of A are dependent, so no measurement sees {hidden:,} of the signal's {A.n:,} directions, "
            "and the answer is not unique. Remove the redundant columns, or add measurements that tell them apart.",
            "dependent-columns",
        )
    if unseen:
        yield fault(
            f"No measurement sees {unseen:,} of the {A.n:,} unknowns, so their values in the result mean nothing. "
            "Remove them, or add measurements that reach them.",
            "unseen-unknowns",
        )
    may_be_misled = failed and latest.residual > _POOR_FIT and not algorithm.conditions_itself
    if may_be_misled and isinstance(A, GeneralOperator) and (found := A.irregularities(thorough=True)):
        yield fault(
            f"{algorithm.label} assumes a matrix like a Gaussian one, and this is not: {', and '.join(found)}. "
            "That can keep it from the answer. Try auto, which evens out the matrix first.",
            "not-gaussian",
        )


def _distinct_measurements(system: System, unknowns: int) -> int:
    """Repeated and empty rows add nothing. They repeat values in y, so only then are the rows compared."""
    A = system.A
    if not isinstance(A, GeneralOperator) or _count_distinct(system.y) > unknowns:
        return A.m
    rng = np.random.default_rng(0)
    sizes = np.abs(A.forward(gaussian(rng, (A.n,), not A.is_real)))
    return _count_distinct(sizes[sizes > 0])


def _count_distinct(values: Array) -> int:
    ordered = np.sort(values)
    return int(np.count_nonzero(np.diff(ordered) > 1e-12 * np.abs(ordered[1:]))) + 1
