"""How a run turned out, and why. This needs the object itself, so it is not the solver's status."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import scipy.fft

from ...arrays import Array, norm
from ...instruments.pattern.symmetries import Placement, best_placement
from ...solving.results import Result, Status
from .experiment import Experiment

FOUND_BELOW = 0.05
_HEAVY_NOISE = 0.05  # more misfit than a false minimum leaves; HIO's feedback then piles up without end


class Cause(Enum):
    FOUND = auto()
    STOPPED = auto()
    NO_SUPPORT = auto()
    SUPPORT_MISSES_OBJECT = auto()
    UNDERSAMPLED = auto()
    SUPPORT_SPREAD = auto()
    BEAM_STOP = auto()
    NOISE = auto()
    RESTLESS_IN_NOISE = auto()
    SUPPORT_CUTS_OBJECT = auto()
    STILL_IMPROVING = auto()
    MIXED_WITH_TWIN = auto()
    STAGNATED = auto()


@dataclass(frozen=True)
class Diagnosis:
    cause: Cause
    error: float
    placement: Placement  # it takes the estimate onto the object
    offset: tuple[int, ...]  # how far the estimate lies from the object, once it is upright


def error_of(z: Array, x: Array) -> float:
    return norm(best_placement(z, x).apply(z) - x) / norm(x)


def diagnose(experiment: Experiment, result: Result) -> Diagnosis:
    placement = best_placement(result.x, experiment.x)
    z, support = placement.apply(result.x), placement.apply(result.extras.get("support", experiment.A.support))
    error = norm(z - experiment.x) / norm(experiment.x)
    # Turning the array moves a frame that is half a pixel off its middle, which is no shift of the object.
    turned = [at.start + at.stop - side for at, side in zip(experiment.frame, z.shape, strict=True)]
    offset = [move - by if placement.is_twin else -move for move, by in zip(placement.shift, turned, strict=True)]
    cause = _cause(experiment, result, z, support, error)
    return Diagnosis(cause, error, placement, tuple(offset))


def _cause(experiment: Experiment, result: Result, z: Array, support: Array, error: float) -> Cause:
    """z and its support are already placed on the object."""
    x, residuals, floor = experiment.x, result.residuals, experiment.noise_floor
    hidden_error = np.where(np.isnan(experiment.y), scipy.fft.fftshift(scipy.fft.fft2(z - x, norm="ortho")), 0)
    last_quarter = 3 * residuals.size // 4
    # A descent that ends with a worse fit than the object's own is in a false minimum, whatever the noise.
    is_restless = bool((np.diff(residuals[last_quarter:]) > 1e-6 * floor).any())
    signs = {
        Cause.FOUND: error < FOUND_BELOW,
        Cause.STOPPED: result.status is Status.CANCELLED,
        Cause.NO_SUPPORT: experiment.setup.support == "unknown" and "support" not in result.extras,
        Cause.SUPPORT_MISSES_OBJECT: experiment.cut_off > FOUND_BELOW,
        Cause.UNDERSAMPLED: experiment.oversampling <= 2,
        Cause.SUPPORT_SPREAD: "support" in result.extras
        and support.sum() > max(1.8 * np.count_nonzero(x), 0.36 * x.size),
        Cause.BEAM_STOP: norm(hidden_error) > 0.7 * norm(z - x),
        Cause.NOISE: residuals[-1] < 1.2 * floor,
        Cause.RESTLESS_IN_NOISE: is_restless and (residuals[-1] < 2.5 * floor or floor > _HEAVY_NOISE),
        Cause.SUPPORT_CUTS_OBJECT: "support" in result.extras and norm(x * ~support) > 0.5 * norm(z - x),
        Cause.STILL_IMPROVING: result.status is Status.MAX_PASSES
        and residuals[-1] < 0.6 * residuals[: last_quarter + 1].min(),
        Cause.MIXED_WITH_TWIN: _error_beside_either(z, x) < 0.47 * error,
    }
    return next((cause for cause, shows in signs.items() if shows), Cause.STAGNATED)


def _error_beside_either(z: Array, x: Array) -> float:
    """The error that is left if each frequency may take the object's phase or its twin's."""
    box = tuple(slice(at.min(), at.max() + 1) for at in np.nonzero(x))
    twin = np.zeros_like(x)
    twin[box] = np.flip(x[box])
    gaps = [np.abs(scipy.fft.fft2(z - each, norm="ortho")) for each in (x, twin)]
    return norm(np.minimum(*gaps)) / norm(x)
