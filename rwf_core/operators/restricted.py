"""An operator without the rows whose measurements are missing."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Array
from .base import Batching, Block, Feature, Gram, Map, Operator
from .normal_equations import iterative_normal_solver


class RestrictedOperator(Operator):
    """Algorithms see only the measured rows, so none of them needs to know that any are missing."""

    def __init__(self, whole: Operator, measured: Array) -> None:
        self._whole, self._measured = whole, measured
        self.m, self.n = int(measured.sum()), whole.n
        self.signal_shape, self.data_shape = whole.signal_shape, (self.m,)
        self.description, self.offers, self.is_real = (
            whole.description,
            whole.offers - {Feature.SINGLE_PRECISION},
            whole.is_real,
        )
        self.gain, self.coverage, self.batch_peak = whole.gain, whole.coverage, whole.batch_peak
        self.mixes_at_random, self.has_orthogonal_blocks = whole.mixes_at_random, whole.has_orthogonal_blocks
        self.blocks = self._restricted(whole.blocks)

    @property
    def steepness(self) -> float:
        # Rows of a transform are orthogonal, so dropping some leaves the steepest direction as steep, over a smaller m.
        return self._whole.steepness * (self._whole.m / self.m if self._whole.has_orthogonal_blocks else 1)

    def single_precision_blocks(self) -> tuple[list[Block], type]:
        blocks, real_type = self._whole.single_precision_blocks()
        return self._restricted(blocks), real_type

    def mean_modulus(self) -> float:
        return self._whole.mean_modulus()

    def row_norms(self, rows: slice) -> Array | float:
        norms = self._whole.row_norms(slice(None))
        return norms if isinstance(norms, float) else norms[self._measured][rows]

    def normal_solver(self, real: bool) -> Map:
        return iterative_normal_solver(self, real)

    def notes(self, y: Array, z: Array, residual: float) -> list[str]:
        return self._whole.notes(y, z, residual)

    def recentered(self) -> tuple[Operator, str] | None:
        other = self._whole.recentered()
        return other and (other[0].restricted_to(self._measured), other[1])

    def restricted_to(self, measured: Array) -> Operator:
        both = self._measured.copy()
        both[both] = measured
        return self._whole.restricted_to(both)

    def gram(self, real: bool) -> Gram:
        return replace(self._whole.gram(real), measured=self._measured)

    def passes(self, batching: Batching) -> Iterator[Iterable[Block]]:
        return map(self._restricted, self._whole.passes(batching))

    def _restricted(self, blocks: Iterable[Block]) -> list[Block]:
        """The blocks must cover runs of consecutive rows."""
        kept: list[Block] = []
        for block in blocks:
            assert isinstance(block.rows, slice)
            measured = self._measured[block.rows]
            first = int(np.count_nonzero(self._measured[: block.rows.start or 0]))
            if count := int(np.count_nonzero(measured)):
                kept.append(_RestrictedBlock(slice(first, first + count), block, measured))
        return kept


class _RestrictedBlock(Block):
    def __init__(self, rows: slice, whole: Block, measured: Array) -> None:
        self.rows, self._whole, self._measured = rows, whole, measured

    def forward(self, z: Array) -> Array:
        return self._whole.forward(z)[self._measured]

    def add_back(self, r: Array, weight: float, out: Array) -> None:
        filled = np.zeros(self._measured.size, r.dtype)
        filled[self._measured] = r
        self._whole.add_back(filled, weight, out)
