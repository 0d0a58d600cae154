"""Sentences about a finished run that cost next to nothing to find."""

import math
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
_UNEXPLAINED = 0.1  # a residual that few detectors' noise would reach
_SPARSE_SAMPLES = 4  # times k ln(e n / k): 225 real measurements for 10 of 1000 Gaussian entries, where 200 were enough


def has_failed(status: Status, passes: int) -> bool:
    """A run that its owner cut short has not failed."""
    return status in (Status.SETTLED, Status.DIVERGED) or (status is Status.MAX_PASSES and passes >= 50)


def notes_on(
    system: System, algorithm: Algorithm, latest: Pass, failed: bool, sparsity: int | None = None
) -> Iterator[Note]:
    A = system.A
    yield from (note if isinstance(note, Note) else fault(note, "other") for note in system.notes)
    if isinstance(A, Advising):
        yield from A.notes(system.y, latest.z, latest.residual)
    if not A.mixes_at_random:
        return
    unknowns = A.n if system.is_real else 2 * A.n
    unseen = A.unseen_unknowns() if isinstance(A, GeneralOperator) else int(np.sum(A.lighting.coverage == 0))
    if sparsity is not None and sparsity < A.n - unseen:
        yield from _on_sparsity(system, sparsity, latest.residual if failed else 0.0)
    elif (distinct := _distinct_measurements(system, unknowns)) <= unknowns - unseen * (unknowns // A.n):
        counted = f"{A.m:,} measurements" if distinct == A.m else f"Only {distinct:,} of the measurements differ. They"
        yield fault(
            f"{counted} are too few for a unique answer: the signal has {unknowns:,} real unknowns, so other signals "
            f"fit as well as the true one. Measure at least {2 * unknowns:,}, or give the sparsity if it has few "
            "entries that are not zero.",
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


def _on_sparsity(system: System, k: int, residual: float) -> Iterator[Note]:
    """Any k columns fit as many measurements as they have real unknowns. Fewer rows than columns are no fault."""
    unknowns = k if system.is_real else 2 * k
    ample = math.ceil(_SPARSE_SAMPLES * k * math.log(math.e * system.A.n / k) * (1 if system.is_real else 1.5))
    if (distinct := _distinct_measurements(system, unknowns)) <= unknowns:
        yield fault(
            f"{distinct:,} distinct measurements are too few for a unique answer: {k:,} entries are {unknowns:,} real "
            f"unknowns, so other signals as sparse fit as well as the true one. Measure about {ample:,}, or lower "
            "the sparsity.",
            "too-few",
        )
    elif residual > _UNEXPLAINED:
        scarce = f", or finding them takes more measurements, about {ample:,}" * (ample > system.A.m)
        yield Note(
            f"The best fit found with {k:,} entries leaves a residual of {residual:.2g}. Unless that is the noise, the "
            f"signal has more entries than that{scarce or ', or the search has missed them'}.",
            "sparse-misfit",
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
