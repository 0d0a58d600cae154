"""Truncated Wirtinger Flow: the Poisson likelihood's gradient, without its untrustworthy terms."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, norm
from ..initializers import INITIALIZERS
from ..operators.base import Block, Feature, Rule
from ..system import Pieces, System
from .base import MINIBATCH, Algorithm, Pass, Tuning, batch_passes, incremental_passes, steps


def _truncated(u: Array, size: Array, gap: Array, length: float, trusted: Array) -> Array:
    """gap / conj(u), where |u| / ‖z‖ is moderate and the measurement is trusted."""
    keep = trusted & (size >= 0.3 * length) & (size <= 5 * length)
    return u * np.where(keep, gap / (size * size), 0)


def _batch(system: System, start: Array, tuning: Tuning) -> Iterator[Pass]:
    def mean_gap(pieces: Pieces) -> float:
        return sum(np.abs(size * size - y * y).sum() for size, y in pieces) / system.A.m

    def update(z: Array, _: int) -> tuple[Array, float]:
        length = norm(z)

        def make_rule(typical: float) -> Rule:
            def rule(u: Array, size: Array, y: Array) -> Array:
                gap = size * size - y * y
                return _truncated(u, size, gap, length, np.abs(gap) * length <= 5 * typical * size)

            return rule

        gradient, residual = system.backproject_with(z, mean_gap, make_rule)
        return z - 2 * tuning.step * gradient, residual

    return batch_passes(system, start, update)


def _incremental(system: System, start: Array, tuning: Tuning) -> Iterator[Pass]:
    ceiling = 9 * system.y_norm**2 / system.A.m

    def update(batch: Block, z: Array, magnitudes: Array, weight: float) -> float:
        length = norm(z)

        def rule(u: Array, size: Array, y: Array) -> Array:
            return _truncated(u, size, size * size - y * y, length, y * y <= ceiling)

        return batch.accumulate(z, magnitudes, rule, weight, z)

    return incremental_passes(system, start, tuning, update)


TWF = Algorithm(
    name="twf",
    label="TWF",
    summary="Descent on a Poisson likelihood. The set T leaves out extreme values and large misfits.",
    formula=r"z \leftarrow z - \frac{2\mu}{m} A^*\Big(\mathbf{1}_T \odot \frac{|u|^2 - y^2}{\bar u}\Big)",
    source="Chen and Candès, 2015",
    steps=steps(0.2),
    start=INITIALIZERS["twf"],
    passes=_batch,
    drops_misfits=True,
)

ITWF = Algorithm(
    name="itwf",
    label="ITWF",
    summary="The TWF update from a batch S of measurements at a time. The set T leaves out extreme values.",
    formula=r"z \leftarrow z - \frac{\rho}{n} A_S^*\Big(\mathbf{1}_T \odot \frac{|u_S|^2 - y_S^2}{\bar u_S}\Big)",
    source="Kolte and Özgür, 2016",
    steps=steps(0.6),
    start=INITIALIZERS["twf"],
    passes=_incremental,
    batch_size=MINIBATCH,
    needs=frozenset({Feature.ROWS}),
)
