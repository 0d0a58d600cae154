"""One family of updates, which holds RWF, WF with a constant step, TAF, RAF, Median RWF and minibatch IRWF.

r = w (|u|^p − y^p) |u|^(p−1) ph(u) / (p rms(y)^(2p−2)),   v ← η v − (μ/m) A* r,   z ← z + v

With batches, A_S and r_S take the place of A and r, and n that of m. `script.py` writes the same arithmetic in the same
order, so that its runs agree with these to the last digit.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ... import checks
from ...algorithms.base import Algorithm, Pass, Tuning, batch_passes, incremental_passes, steps
from ...arrays import Array
from ...initializers import INITIALIZERS, MEDIAN_START, RAF_START
from ...operators.base import Block, Feature
from ...system import System

STARTS = {start.name: start for start in (*INITIALIZERS.values(), RAF_START, MEDIAN_START)}


@dataclass(frozen=True)
class Design:
    """The defaults are RWF for a real signal. A 0 turns an ingredient off."""

    power: float = 1.0  # p
    step: float = 0.8  # μ
    momentum: float = 0.0  # η
    batch: int = 0  # rows per update
    gamma: float = 0.0  # drop the rows with |u| < y / (1 + γ)
    beta: float = 0.0  # weight each row by |u| / (|u| + β y)
    misfit: float = 0.0  # drop the rows whose misfit is above this many medians
    start: str = "rwf"

    def __post_init__(self) -> None:
        for name in ("power", "step"):
            object.__setattr__(self, name, checks.positive(name, getattr(self, name)))
        for name in ("momentum", "gamma", "beta", "misfit"):
            object.__setattr__(self, name, checks.nonnegative(name, getattr(self, name)))
        object.__setattr__(self, "batch", checks.integer("batch", self.batch, 0))
        checks.choice("start", self.start, STARTS)

    def pull(self, u: Array, size: Array, y: Array, rms: float, median_misfit: float) -> Array:
        """r, entry by entry, with size = |u|."""
        p = self.power
        if p == 1:
            r = u * (1 - y / size)
        else:  # noise can make y negative
            r = u * size ** (p - 2) * (size**p - np.abs(y) ** p) / (p * rms ** (2 * p - 2))
        if self.gamma:
            r *= size >= y / (1 + self.gamma)
        if self.beta:
            r *= size / (size + self.beta * np.maximum(y, 0))
        if self.misfit:
            r *= np.abs(size - y) <= self.misfit * median_misfit
        return r

    def algorithm(self) -> Algorithm:
        return Algorithm(
            name="design",
            label="Your design",
            summary="A member of RWF's family of updates.",
            formula="",
            source="You",
            steps=steps(self.step),
            start=STARTS[self.start],
            passes=self._passes,
            batch_size=self.batch or None,
            needs=frozenset({Feature.ROWS} if self.batch else ()),
            drops_misfits=bool(self.misfit),
        )

    def _passes(self, system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
        rms, median, move = system.y_norm / math.sqrt(system.A.m), 0.0, np.zeros_like(z)

        def rule(u: Array, size: Array, y: Array) -> Array:
            return self.pull(u, size, y, rms, median)

        def renew_median(z: Array) -> None:
            nonlocal median
            if self.misfit:
                median = float(np.median(np.abs(np.abs(system.A.forward(z)) - system.y)))

        def from_all_rows(z: Array, _: int) -> tuple[Array, float]:
            renew_median(z)
            gradient, residual = system.backproject(z, rule)
            move[:] = self.momentum * move - tuning.step * gradient
            return z + move, residual

        def from_batch(batch: Block, z: Array, y: Array, weight: float) -> float:
            move[:] *= self.momentum
            misfit = batch.accumulate(z, y, rule, weight, out=move)
            z += move
            return misfit

        if not self.batch:
            yield from batch_passes(system, z, from_all_rows)
            return
        renew_median(z)  # once a pass and over all rows: a small batch's own median would often be an outlier's
        for latest in incremental_passes(system, z, tuning, from_batch):
            yield latest
            renew_median(latest.z)
