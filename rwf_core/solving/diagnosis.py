"""Why did a run fit poorly? Each suspicion is put to the test, by a short run on the data as it would be repaired."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..algorithms.base import Pass
from ..arrays import Array
from ..notes import Note, fault
from ..operators.abilities import Recenterable
from ..operators.base import Operator
from ..operators.general import GeneralOperator
from ..operators.restricted import restricted
from ..operators.survey import reciprocal
from ..system import System
from .options import Options
from .run import Run

_TRIAL_PASSES = 60
_GOOD_FIT = 0.003
_FAR_BETTER = 0.4  # a square root alone halves relative noise, so a repair must gain more than that
_WILD = 8  # times the median; clean Gaussian magnitudes reach 7
_MOST_WILD = 0.3


class _Repair(NamedTuple):
    A: Operator
    y: Array
    note: Note  # with {} for what the repair gains


def diagnose(system: System, latest: Pass, sparsity: int | None = None) -> list[Note]:
    """The note of the repair that fits best, if it fits far better than the data as given can."""
    z, residual = latest.z, latest.residual
    oversampling = system.oversampling * system.A.n / (sparsity or system.A.n)
    if not system.A.mixes_at_random or residual < _GOOD_FIT or oversampling < 1.5:
        return []
    with np.errstate(all="ignore"):
        repairs = [
            *_square_root(system),
            *_without_wild_values(system, z, oversampling),
            *_recentered(system, residual),
        ]
        tried = sorted((_trial(system, repair.A, repair.y, sparsity), repair.note) for repair in repairs)
        if not tried or tried[0][0] > _FAR_BETTER * min(residual, 0.5):
            return []
        repaired, note = tried[0]
        as_given = min(residual, _trial(system, system.A, system.y, sparsity))
    if repaired >= _FAR_BETTER * as_given or as_given < _GOOD_FIT:
        return []
    return [Note(note.format(f"the residual falls from {as_given:.2g} to {repaired:.2g}"), note.code, True, note.cure)]


def _trial(system: System, A: Operator, y: Array, sparsity: int | None) -> float:
    options = Options(constraint=system.constraint, max_passes=_TRIAL_PASSES, tol=1e-4, sparsity=sparsity)
    run = Run(A, y, options, checkpoint=system.checkpoint)
    while run.status is None:
        run.advance()
    return min(run.residuals)


def _square_root(system: System) -> Iterator[_Repair]:
    """mean(y)² / mean(y²) is 2/π for real Gaussian magnitudes and π/4 for complex ones; squared, 1/3 and 1/2."""
    A, y = system.A, system.y
    evenness = y.mean() ** 2 / np.mean(y * y)
    is_irregular = bool(A.irregularities()) if isinstance(A, GeneralOperator) else A.lighting.batch_peak > 1
    if is_irregular or evenness < (0.55 if A.is_real else 0.68):
        note = fault(
            "y looks like intensities, not magnitudes: with its square root, {}.",
            "intensities",
            "Give sqrt(y), or --intensities on the command line.",
        )
        yield _Repair(A, np.sqrt(np.maximum(y, 0)), note)


def _without_wild_values(system: System, z: Array, oversampling: float) -> Iterator[_Repair]:
    A, y = system.A, system.y
    scale = np.sqrt(reciprocal(A.row_powers())) if isinstance(A, GeneralOperator) else 1.0
    sizes, misfits = np.abs(y) * scale, np.abs(np.abs(A.forward(z)) - y) * scale
    if np.median(misfits) < 1e-6 * np.median(sizes):
        return  # a robust method has already ignored them
    wild = (sizes > _WILD * np.median(sizes)) | (misfits > _WILD * np.median(misfits))
    if 0 < (count := int(wild.sum())) <= _MOST_WILD * A.m and (A.m - count) * oversampling > 1.5 * A.m:
        note = fault(
            f"About {count:,} of the {A.m:,} values in y are wild, as hot or dead pixels are: without them, {{}}. "
            "Try median-rwf, which ignores outliers, or mask them.",
            "wild-values",
        )
        yield _Repair(restricted(A, ~wild), y[~wild], note)


def _recentered(system: System, residual: float) -> Iterator[_Repair]:
    """Without a constraint, such patterns are fitted exactly, and the operator's own note tells."""
    A = system.A
    if system.constraint and residual > 0.2 and isinstance(A, Recenterable) and (other := A.recentered()):
        yield _Repair(other[0], system.y, other[1].followed_by("With that, {}."))
