"""Reshaped Wirtinger Flow: gradient descent on (1/2m) Σ (|<a_i, z>| − y_i)²."""

from ..arrays import Array
from ..initializers import INITIALIZERS
from .base import PAPER, Algorithm, gradient_passes, steps


def reshaped(u: Array, size: Array, y: Array) -> Array:
    """The bracket in the paper's update, u − y · u/|u|, with u = A z and size = |u|."""
    return u * (1 - y / size)


RWF = Algorithm(
    name="rwf",
    label="RWF",
    summary="Gradient descent on the squared misfit of the magnitudes. It guesses each lost phase from z.",
    formula=r"z \leftarrow z - \frac{\mu}{m} A^*\big(Az - y \odot \operatorname{ph}(Az)\big)",
    source=PAPER,
    steps=steps(0.8, 1.2, 1.5),
    start=INITIALIZERS["rwf"],
    passes=lambda system, z, tuning: gradient_passes(system, z, tuning.step, reshaped),
)
