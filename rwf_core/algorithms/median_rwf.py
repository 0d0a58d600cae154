"""Median-truncated RWF, which ignores outliers."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from ..initializers import MEDIAN_START
from ..operators.base import Rule
from ..system import Pieces, System
from .base import Algorithm, Pass, Tuning, batch_passes
from .rwf import RWF, reshaped


def _inliers(median_gap: float) -> Rule:
    return lambda u, size, y: reshaped(u, size, y) * (np.abs(size - y) <= 5 * median_gap)


def _passes(system: System, start: Array, tuning: Tuning) -> Iterator[Pass]:
    def median_gap(pieces: Pieces) -> float:
        gaps, filled = np.empty(system.A.m), 0
        for size, y in pieces:
            np.abs(size - y, out=gaps[filled : filled + y.size])
            filled += y.size
        return float(np.median(gaps, overwrite_input=True))

    def update(z: Array, _: int) -> tuple[Array, float]:
        gradient, residual = system.backproject_with(z, median_gap, _inliers)
        return z - tuning.step * gradient, residual

    return batch_passes(system, start, update)


MEDIAN_RWF = Algorithm(
    name="median-rwf",
    label="Median RWF",
    summary="RWF without the measurements whose misfit is far above the median. It ignores outliers.",
    formula=r"z \leftarrow z - \frac{\mu}{m} A^*\big(\mathbf{1}_{|r| \le 5 \operatorname{median}|r|} \odot r\big)",
    source="Zhang, Chi and Liang, 2016",
    steps=RWF.steps,
    start=MEDIAN_START,
    passes=_passes,
    drops_misfits=True,
)
