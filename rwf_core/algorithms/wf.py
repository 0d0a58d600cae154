"""Wirtinger Flow: gradient descent on (1/4m) Σ (|<a_i, z>|² − y_i²)².

z ← z − μ_t / (m ‖z₀‖²) A* ((|A z|² − y²) A z)
"""

import math
from collections.abc import Iterator

from ..arrays import Array, inner
from ..initializers import INITIALIZERS
from ..system import System
from .base import Algorithm, Pass, Tuning, batch_passes, steps


def quartic(u: Array, size: Array, y: Array) -> Array:
    return (size * size - y * y) * u


def ramped(mu: float, t: int) -> float:
    """The step of pass t."""
    return min(1 - math.exp(-t / 330), mu)


def _passes(system: System, start: Array, tuning: Tuning) -> Iterator[Pass]:
    start_power = inner(start, start) or 1.0

    def update(z: Array, t: int) -> tuple[Array, float]:
        gradient, residual = system.backproject(z, quartic)  # (1/m) A* ((|A z|² − y²) A z)
        return z - ramped(tuning.step, t) / start_power * gradient, residual

    return batch_passes(system, start, update)


WF = Algorithm(
    name="wf",
    label="WF",
    summary="Gradient descent on the squared misfit of the intensities, a quartic. Its step ramps up to μ.",
    formula=r"z \leftarrow z - \frac{\mu_t}{m\|z_0\|^2} A^*\big((|u|^2 - y^2) \odot u\big),"
    r"\quad \mu_t = \min(1 - e^{-t/330}, \mu)",
    source="Candès, Li and Soltanolkotabi, 2015",
    steps=steps(0.2),
    start=INITIALIZERS["wf"],
    passes=_passes,
)
