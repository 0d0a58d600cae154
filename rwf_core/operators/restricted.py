"""An operator without the rows whose measurements are missing."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from ..arrays import Array
from ..notes import Note
from . import abilities
from .base import Batching, Block, Feature, Gram, Operator


def restricted(A: Operator, measured: Array) -> Operator:
    """The operator of the rows where the flat `measured` is True."""
    part = A.restricted_to(measured) if isinstance(A, abilities.Restrictable) else RestrictedOperator(A, measured)
    part.recipes = A.recipes
    return part


class RestrictedOperator(Operator):
    """Algorithms see only the measured rows, so none of them needs to know that any are missing."""

    def __init__(self, whole: Operator, measured: Array) -> None:
        self.whole, self.measured = whole, measured
        self.m, self.n = int(measured.sum()), whole.n
        self.signal_shape, self.data_shape = whole.signal_shape, (self.m,)
        self.description, self.gain, self.is_real = whole.description, whole.gain, whole.is_real
        self.constraint, self.mixes_at_random = whole.constraint, whole.mixes_at_random
        self.offers = whole.offers & {Feature.ROWS, Feature.EIGENVECTORS}
        # Dropping orthogonal rows leaves the steepest direction as steep, over a smaller m.
        steeper = whole.m / self.m if whole.lighting.by_transforms else 1
        self.lighting = replace(whole.lighting, steepness=whole.lighting.steepness * steeper)
        self.blocks = self._restricted(whole.blocks)

    def single_precision_blocks(self) -> tuple[list[Block], type]:
        blocks, real_type = abilities.single_precision_blocks(self.whole)
        return self._restricted(blocks), real_type

    def mean_modulus(self) -> float:
        return abilities.mean_modulus(self.whole)

    def row_norms(self, rows: slice) -> Array | float:
        norms = abilities.row_norms(self.whole, slice(None))
        return norms if isinstance(norms, float) else norms[self.measured][rows]

    def confined(self, z: Array) -> Array:
        return abilities.confined(self.whole, z)

    def distance(self, z: Array, x: Array) -> float:
        return abilities.distance(self.whole, z, x)

    def notes(self, y: Array, z: Array, residual: float) -> list[Note]:
        return self.whole.notes(y, z, residual) if isinstance(self.whole, abilities.Advising) else []

    def recentered(self) -> tuple[Operator, Note] | None:
        other = self.whole.recentered() if isinstance(self.whole, abilities.Recenterable) else None
        return other and (restricted(other[0], self.measured), other[1])

    def restricted_to(self, measured: Array) -> Operator:
        both = self.measured.copy()
        both[both] = measured
        return restricted(self.whole, both)

    def gram(self, real: bool) -> Gram:
        return replace(cast(abilities.HasGram, self.whole).gram(real), measured=self.measured)

    def passes(self, batching: Batching) -> Iterator[Iterable[Block]]:
        return map(self._restricted, cast(abilities.HasRows, self.whole).passes(batching))

    def _restricted(self, blocks: Iterable[Block]) -> list[Block]:
        """The blocks must cover runs of consecutive rows."""
        kept: list[Block] = []
        for block in blocks:
            assert isinstance(block.rows, slice)
            measured = self.measured[block.rows]
            first = int(np.count_nonzero(self.measured[: block.rows.start or 0]))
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
