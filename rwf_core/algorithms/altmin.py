"""Alternating minimization: guess the phases, then solve the linear problem exactly."""

from collections.abc import Iterator

from ..arrays import Array
from ..initializers import INITIALIZERS
from ..operators.abilities import normal_solver
from ..system import System
from .base import Algorithm, Pass, Tuning, batch_passes, steps
from .rwf import reshaped


def _passes(system: System, start: Array, tuning: Tuning) -> Iterator[Pass]:
    solve_normal = normal_solver(system.A, system.is_real)

    # Solving for the change in z, not for z, keeps the factorization's rounding out of the answer.
    def update(z: Array, _: int) -> tuple[Array, float]:
        gradient, residual = system.backproject(z, reshaped)
        return z - tuning.step * system.A.m * solve_normal(gradient), residual

    yield from batch_passes(system, start, update)


ALTMIN = Algorithm(
    name="altmin",
    label="AltMin",
    summary="Takes the phases of Az and solves least squares exactly. A step other than 1 scales that move.",
    formula=r"z \leftarrow \arg\min_v \big\|Av - y \odot \operatorname{ph}(Az)\big\|",
    source="Netrapalli, Jain and Sanghavi, 2013",
    steps=steps(1.0),
    start=INITIALIZERS["wf"],
    passes=_passes,
    scales_itself=True,
)
