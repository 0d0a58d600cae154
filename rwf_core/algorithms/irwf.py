"""Incremental RWF: the RWF update from a few measurements at a time."""

from dataclasses import replace

from ..initializers import INITIALIZERS
from .base import MINIBATCH, PAPER, Algorithm, incremental_passes, steps
from .rwf import reshaped

IRWF = Algorithm(
    name="irwf",
    label="IRWF",
    summary="The RWF update from one measurement (or one mask) at a time.",
    formula=r"z \leftarrow z - \frac{\rho}{n}\big(a_i^* z - y_i \operatorname{ph}(a_i^* z)\big)\, a_i",
    source=PAPER,
    steps=steps(1.0),
    start=INITIALIZERS["rwf"],
    passes=lambda system, z, tuning: incremental_passes(system, z, tuning, lambda _: reshaped),
    batch_size=1,
    needs_rows=True,
)

MINIBATCH_IRWF = replace(
    IRWF,
    name="minibatch-irwf",
    label="Minibatch IRWF",
    summary="The RWF update from a batch S of measurements (or one mask) at a time.",
    formula=r"z \leftarrow z - \frac{\rho}{n} A_S^*\big(A_S z - y_S \odot \operatorname{ph}(A_S z)\big)",
    batch_size=MINIBATCH,
)
