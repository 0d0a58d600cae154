"""L-BFGS on RWF's loss: its gradient, bent by the curvature that the last few moves have shown."""

from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Array, inner, norm
from ..initializers import INITIALIZERS
from ..system import System
from .base import Algorithm, Pass, Tuning
from .rwf import reshaped

_MEMORY = 10  # as in SciPy's L-BFGS-B
_ARMIJO = 1e-4  # the share of the predicted decrease that a move must achieve
_LEAST_CURVATURE = 1e-8  # the cosine between a move and its change in the gradient; the loss is not convex

Pair = tuple[Array, Array]  # a move, and the change in the gradient along it


def inverse_hessian_times(gradient: Array, pairs: Sequence[Pair]) -> Array:
    """The two-loop recursion. With no pair yet, the result is RWF's move at step 1."""
    q, shares = gradient.copy(), []
    for s, change in reversed(pairs):
        shares.append(inner(s, q) / inner(s, change))
        q -= shares[-1] * change
    if pairs:
        s, change = pairs[-1]
        q *= inner(s, change) / inner(change, change)
    for (s, change), share in zip(pairs, reversed(shares), strict=True):
        q += (share - inner(change, q) / inner(s, change)) * s
    return q


def _passes(system: System, z: Array, _: Tuning) -> Iterator[Pass]:
    """Every trial of the line search reads all the data, and so counts as a pass."""
    loss_unit = system.y_norm**2 / (2 * system.A.m)  # the loss is this times the squared residual
    pairs: deque[Pair] = deque(maxlen=_MEMORY)
    gradient, residual = system.backproject(z, reshaped)
    while True:
        # An entry that the constraint holds at zero takes no part in the move.
        is_free = (z > 0) | (gradient < 0) if system.constraint == "nonnegative" else np.True_
        direction, length = is_free * inverse_hessian_times(is_free * gradient, pairs), 1.0
        while True:
            trial = system.project(z - length * direction)
            trial_gradient, trial_residual = system.backproject(trial, reshaped)
            predicted = max(inner(gradient, z - trial), 0.0)
            if loss_unit * (residual**2 - trial_residual**2) >= _ARMIJO * predicted:
                break
            length /= 4
            yield Pass(z, residual)
        s, change = trial - z, is_free * (trial_gradient - gradient)
        if inner(s, change) > _LEAST_CURVATURE * norm(s) * norm(change) > 0:
            pairs.append((s, change))
        z, gradient, residual = trial, trial_gradient, trial_residual
        yield Pass(z, residual)


LBFGS = Algorithm(
    name="lbfgs",
    label="L-BFGS",
    summary="A general-purpose optimizer on RWF's loss. It learns the curvature from its last ten moves.",
    formula=r"z \leftarrow z - \frac{\alpha_t}{m} H_t A^* r, \quad H_t \approx (\nabla^2 \ell)^{-1}",
    source="Liu and Nocedal, 1989",
    steps=None,
    start=INITIALIZERS["rwf"],
    passes=_passes,
)
