"""Incremental RWF: the RWF update from a few measurements at a time.

z ← z − (ρ/n) A_S* (A_S z − y_S ph(A_S z))
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..initializers import INITIALIZERS
from ..operators.base import Block, Feature
from ..system import System
from .base import MINIBATCH, PAPER, Algorithm, Pass, Tuning, incremental_passes, steps
from .rwf import reshaped


def _with_phases(batch: Block, z: Array, y: Array, weight: float) -> float:
    return batch.accumulate(z, y, reshaped, weight, out=z)  # weight is −ρ/n


def _with_signs(batch: Block, z: Array, y: Array, weight: float) -> float:
    """The same for a real matrix in fewer NumPy calls, whose overhead is a third of a small batch's time."""
    r = batch.forward(z)
    r -= y * np.sign(r)  # r = A_S z − y_S sign(A_S z)
    batch.add_back(r, weight, out=z)  # z ← z − (ρ/n) A_Sᵀ r
    return r.dot(r)


def irwf_passes(
    system: System, z: Array, tuning: Tuning, pseudoinverse: bool = False, single_precision: bool = False
) -> Iterator[Pass]:
    update = _with_signs if system.A.is_real else _with_phases
    return incremental_passes(system, z, tuning, update, pseudoinverse, single_precision)


IRWF = Algorithm(
    name="irwf",
    label="IRWF",
    summary="The RWF update from one measurement (or one mask) at a time.",
    formula=r"z \leftarrow z - \frac{\rho}{n}\big(a_i^* z - y_i \operatorname{ph}(a_i^* z)\big)\, a_i",
    source=PAPER,
    steps=steps(1.0),
    start=INITIALIZERS["rwf"],
    passes=irwf_passes,
    batch_size=1,
    needs=frozenset({Feature.ROWS}),
)

MINIBATCH_IRWF = replace(
    IRWF,
    name="minibatch-irwf",
    label="Minibatch IRWF",
    summary="The RWF update from a batch S of measurements (or one mask) at a time.",
    formula=r"z \leftarrow z - \frac{\rho}{n} A_S^*\big(A_S z - y_S \odot \operatorname{ph}(A_S z)\big)",
    batch_size=MINIBATCH,
)
