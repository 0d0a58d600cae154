"""RWF with a step that finds itself: the last stage of the methods that end on a least-squares fit."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from ..arrays import Array, inner
from ..operators.base import Map
from ..system import System
from .base import Pass
from .rwf import reshaped


def polish(system: System, z: Array, precondition: Map = np.asarray) -> Iterator[Pass]:
    """RWF with Barzilai and Borwein's step, which reads the curvature from the last move.

    A move that would end above all the recent residuals is refused, so this stage cannot diverge.
    `precondition` stands for the inverse of A* A / m, or for something like it.
    """
    gradient, residual = system.backproject(z, reshaped)
    direction, recent, mu = precondition(gradient), deque([residual], maxlen=5), 1.0
    while True:
        trial = system.project(z - mu * direction)
        trial_gradient, trial_residual = system.backproject(trial, reshaped)
        trial_direction, change = precondition(trial_gradient), trial_gradient - gradient
        curvature, size = inner(trial - z, change), inner(change, trial_direction - direction)
        measured = curvature / size if curvature > 0 and size > 0 else mu
        if trial_residual <= max(recent):
            z, gradient, direction, residual, mu = trial, trial_gradient, trial_direction, trial_residual, measured
            recent.append(residual)
        else:
            mu = min(mu / 4, measured)
        yield Pass(z, residual)
