"""RWF with a step that finds itself: the last stage of the methods that end on a least-squares fit."""

from collections import deque
from collections.abc import Iterator

from ..arrays import Array, inner
from ..system import System
from .base import Pass
from .rwf import reshaped


def polish(system: System, z: Array) -> Iterator[Pass]:
    """RWF with Barzilai and Borwein's step, which reads the curvature from the last move.

    A move that would end above all the recent residuals is refused, so this stage cannot diverge.
    """
    gradient, residual = system.backproject(z, reshaped)
    recent, mu = deque([residual], maxlen=5), 1.0
    while True:
        trial = system.project(z - mu * gradient)
        trial_gradient, trial_residual = system.backproject(trial, reshaped)
        change = trial_gradient - gradient
        curvature = inner(trial - z, change)
        measured = curvature / inner(change, change) if curvature > 0 else mu
        if trial_residual <= max(recent):
            z, gradient, residual, mu = trial, trial_gradient, trial_residual, measured
            recent.append(residual)
        else:
            mu = min(mu / 4, measured)
        yield Pass(z, residual)
