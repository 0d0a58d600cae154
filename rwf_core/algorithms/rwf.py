"""Reshaped Wirtinger Flow: gradient descent on (1/2m) Σ (|<a_i, z>| − y_i)².

z ← z − (μ/m) A* (A z − y ph(A z))
"""

from collections.abc import Iterator

from ..arrays import Array
from ..initializers import INITIALIZERS
from ..system import System
from .base import PAPER, Algorithm, Pass, Tuning, batch_passes, steps


def reshaped(u: Array, size: Array, y: Array) -> Array:
    """The bracket in the paper's update, u − y · u/|u|, with u = A z and size = |u|."""
    return u * (1 - y / size)


def _passes(system: System, start: Array, tuning: Tuning) -> Iterator[Pass]:
    mu = tuning.step

    def update(z: Array, _: int) -> tuple[Array, float]:
        gradient, residual = system.backproject(z, reshaped)  # (1/m) A* (A z − y ph(A z))
        return z - mu * gradient, residual

    return batch_passes(system, start, update)


RWF = Algorithm(
    name="rwf",
    label="RWF",
    summary="Gradient descent on the squared misfit of the magnitudes. It guesses each lost phase from z.",
    formula=r"z \leftarrow z - \frac{\mu}{m} A^*\big(Az - y \odot \operatorname{ph}(Az)\big)",
    source=PAPER,
    steps=steps(0.8, 1.2, 1.5),
    start=INITIALIZERS["rwf"],
    passes=_passes,
)
