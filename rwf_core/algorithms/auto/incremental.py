"""Auto's workhorse: minibatch IRWF, in single precision where that is quicker."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Array, magnitude
from ...operators.base import IN_TURN, Batching, Feature
from ...system import System
from ..base import Pass, Tuning
from ..irwf import irwf_passes
from ..rwf import reshaped

_SINGLE_FLOOR = 2e-6  # one more pass from here would run into the rounding of single precision
_REBASE_EVERY = 1e-5  # fall of the residual
_SINGLE_RANGE = 1e10


def fits_single_precision(system: System) -> bool:
    return Feature.SINGLE_PRECISION in system.A.offers and 1 / _SINGLE_RANGE < system.y_norm < _SINGLE_RANGE


def in_single_precision(z: Array) -> Array:
    return z.astype(np.complex64 if np.iscomplexobj(z) else np.float32)


def incremental_search(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    if not tuning.step_was_given:
        tuning = replace(tuning, step=_best_step(system, tuning.step))
    if system.A.lighting.by_transforms and system.oversampling >= 3 and tuning.sampling == "shuffle":
        tuning = replace(tuning, sampling=IN_TURN)  # a shuffle can bring a mask back while it has nothing new to say
    for latest, final in _with_final_residuals(_passes(system, z, tuning)):
        # Looking now can save a whole pass.
        yield Pass(latest.z, system.residual(latest.z)) if final <= tuning.tol < latest.residual else latest


def _with_final_residuals(passes: Iterator[Pass]) -> Iterator[tuple[Pass, float]]:
    """A residual is gathered while z moves. From its rate of fall, this estimates the one at the pass's end."""
    before = 0.0
    for latest in passes:
        yield latest, latest.residual * (latest.residual / before if latest.residual < before else 1.0) ** 0.6
        before = latest.residual


def _passes(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    uneven_masks = system.A.lighting.batch_peak > 1  # these call for block Kaczmarz, which divides by them
    if not fits_single_precision(system):
        return irwf_passes(system, z, tuning, uneven_masks)
    if system.A.lighting.by_transforms:
        return _rough_then_precise(system, z, tuning, uneven_masks)
    return _refining_passes(system, z, tuning)


def _rough_then_precise(system: System, z: Array, tuning: Tuning, pseudoinverse: bool) -> Iterator[Pass]:
    """IRWF on masks, which work in the precision of the z that they are given."""
    rough = irwf_passes(system, in_single_precision(z), tuning, pseudoinverse, single_precision=True)
    for latest, final in _with_final_residuals(rough):
        z = latest.z.astype(z.dtype)
        yield latest._replace(z=z)
        if final < _SINGLE_FLOOR:
            break
    precise = irwf_passes(system, z, tuning, pseudoinverse, single_precision=True)
    del rough, latest, z  # each holds a picture's worth of memory
    yield from precise


def _best_step(system: System, default: float) -> float:
    """Dropping the imaginary part of each update shortens it; uneven masks tolerate no overshoot."""
    step = 1.0 if system.A.lighting.batch_peak > 1 else default
    return 1.25 * step if system.constraint and not system.A.is_real else step


def _refining_passes(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    """IRWF on a stored matrix, whose passes take as long as reading it does: half as long in single precision.

    z is a base plus a change. Only the change is in single precision, so one exact product with a new base
    is enough for five more digits.
    """
    A, weight = system.A, -tuning.step / system.A.n
    single = np.float32 if A.is_real else np.complex64
    base, base_field = np.zeros_like(z), np.zeros(A.m, float if A.is_real else complex)
    change, rebase_below = in_single_precision(z), _REBASE_EVERY
    for batches in system.batches(Batching(tuning.batch_size, tuning.sampling, tuning.rng, single_precision=True)):
        misfit = 0.0
        for batch in batches:
            u, y = base_field[batch.rows] + batch.forward(change), system.y[batch.rows]
            r = reshaped(u, magnitude(u), y)
            batch.add_back(r.astype(single), weight, change)
            misfit += np.vdot(r, r).real
            if system.constraint == "nonnegative":
                np.maximum(change, -base, out=change, casting="same_kind")
        z, residual = system.project(base + change), system.relative(misfit)
        yield Pass(z, residual, exact=False)
        if residual < rebase_below:
            base, base_field, rebase_below = z, A.forward(z), _REBASE_EVERY * residual
            change[:] = 0
