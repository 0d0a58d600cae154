"""Coded diffraction as the solvers see it: one block per mask.

The unnormalized DFT has entries of modulus 1, so with masks of unit mean square it is already at the
published scale.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

import numpy as np
import scipy.fft

from ...arrays import Array, inner
from ...notes import Note, fault
from ...operators.base import Batching, Block, Feature, Gram, Lighting, Map, MappedBlock, Operator
from .mask_block import MaskBlock, QuickMaskBlock, single_lines, wave_buffers
from .recipe import RECIPES

_STACK_UP_TO = 2**16  # measurements; so few are quicker in one call than mask by mask
_SINGLE_PAYS_OFF = 2**13  # pixels


def _centering_ramp(shape: tuple[int, ...]) -> Array:
    """Multiplying a wave by this moves the zero frequency of its transform to the middle."""
    ramps = [np.exp(2j * np.pi * (np.arange(side) * (side // 2) % side) / side) for side in shape]
    return reduce(np.multiply.outer, ramps)


class DiffractionOperator(Operator):
    description = "coded diffraction"
    offers = frozenset({Feature.ROWS, Feature.EIGENVECTORS})
    lighting = Lighting(by_transforms=True)
    recipes = RECIPES

    def __init__(self, entries: Array, levels: Array | None, centered: bool) -> None:
        """`entries` holds the masks' values, or indices into `levels`."""
        self.data_shape, self.signal_shape = entries.shape, entries.shape[1:]
        self.n, self.m = math.prod(self.signal_shape), math.prod(self.data_shape)
        self._given, self._levels, self._centered = (entries, levels), levels, centered
        self._entries = (entries * _centering_ramp(self.signal_shape) if centered else entries).reshape(-1, self.n)
        self.gain = math.sqrt(self.n)
        self._mean_modulus = 1.0
        self._mask_power = np.ones(len(self._entries))
        self.is_tight = True
        if self._levels is None or not np.allclose(np.abs(self._levels), 1):
            self._survey_masks()
        self._wave, self._single_wave = wave_buffers(self.signal_shape)
        if self.n >= _SINGLE_PAYS_OFF:
            self.offers |= {Feature.SINGLE_PRECISION}
        self.blocks = [self._stacked()] if self.m <= _STACK_UP_TO else [*self._by_mask(self._wave)]

    def _survey_masks(self) -> None:
        """Bring the masks to unit mean square, and find how unevenly they light the signal."""
        lit, peak, total_modulus = np.zeros(self.n), 0.0, 0.0
        for index in range(len(self._entries)):
            modulus = np.abs(self._lookup(lambda d: d)(self._entries[index]))
            total_modulus += modulus.sum()
            power = modulus * modulus
            lit += power
            peak = max(peak, power.max())
            self._mask_power[index] = power.mean()
        mean_power = self._mask_power.mean()
        scale = 1.0 if math.isclose(mean_power, 1, rel_tol=1e-15) else float(mean_power**-0.5)
        self.gain *= scale
        if self._levels is not None:
            self._levels = scale * self._levels
        elif scale != 1:
            self._entries = scale * self._entries
        self._mask_power /= mean_power
        self._mean_modulus = total_modulus / self.m * scale
        if not math.isclose(peak, mean_power, rel_tol=1e-6):
            self.is_tight = False
            coverage = lit / lit.mean()
            self.lighting = Lighting(coverage, float(coverage.max()), peak / mean_power, by_transforms=True)

    def _lookup(self, function: Map, dtype: type = complex) -> Map:
        """stored entries -> function(mask values). Coded masks need it once per level."""
        if self._levels is None:
            return lambda values: function(values.astype(dtype, copy=False))
        table: Array = function(self._levels).astype(dtype)
        return lambda codes: table.take(codes, mode="wrap")

    def _by_mask(self, wave: Array, pseudoinverse: bool = False, returning: Array | None = None) -> list[MaskBlock]:
        back = wave if returning is None else returning

        def invert(d: Array) -> Array:
            return np.divide(1 / self.n, d, out=np.zeros_like(d), where=d != 0)

        def unmask(weight: float) -> Map:
            return self._lookup(lambda d: weight * (invert(d) if pseudoinverse else d.conj()), back.dtype.type)

        mask = self._lookup(lambda d: d, wave.dtype.type)
        return [
            MaskBlock(slice(index * self.n, (index + 1) * self.n), entries, mask, unmask, wave, back)
            for index, entries in enumerate(self._entries)
        ]

    def _stacked(self) -> Block:
        masks = self._lookup(lambda d: d)(self._entries).reshape(self.data_shape)
        conjugates, axes = masks.conj(), tuple(range(1, masks.ndim))

        def forward(z: Array) -> Array:
            return scipy.fft.fftn(masks * z.reshape(masks.shape[1:]), axes=axes, overwrite_x=True).ravel()

        def adjoint(r: Array) -> Array:
            waves = scipy.fft.ifftn(r.reshape(masks.shape), axes=axes, norm="forward")
            return (conjugates * waves).sum(axis=0).ravel()

        return MappedBlock(slice(None), forward, adjoint)

    def single_precision_blocks(self) -> tuple[list[Block], type]:
        if self.m <= _STACK_UP_TO:
            return self.blocks, np.float64
        return [*self._by_mask(self._single_wave)], np.float32

    def mean_modulus(self) -> float:
        return self._mean_modulus

    def row_norms(self, rows: slice) -> Array:
        return np.sqrt(self.n * self._mask_power)[np.arange(*rows.indices(self.m)) // self.n]

    def normal_solver(self, real: bool) -> Map:
        diagonal = self.m * np.asarray(self.lighting.coverage)  # A* A is diagonal
        inverse = np.divide(1, diagonal, out=np.zeros_like(diagonal), where=diagonal > 0)
        return lambda g: inverse * g

    def notes(self, y: Array, z: Array, residual: float) -> list[Note]:
        """Patterns with a misplaced zero frequency are fitted exactly, by the signal times a checkerboard."""
        shape, size = self.signal_shape, inner(z, z)
        strides = [math.prod(shape[axis + 1 :]) for axis, side in enumerate(shape) if side > 1]
        beyond_chance = max(0.25, (4.5 if len(strides) == 1 else 3) / math.sqrt(self.n))
        if strides and all(inner(z[step:], z[:-step]) < -beyond_chance * size for step in strides):
            return [self._centering_advice("Neighboring values of the result alternate in sign, like a checkerboard. ")]
        return []

    def recentered(self) -> tuple[Operator, Note]:
        entries, levels = self._given
        masks = entries if levels is None else levels[entries]
        return DiffractionOperator(masks, None, not self._centered), self._centering_advice()

    def _centering_advice(self, sign: str = "") -> Note:
        if self._centered:
            looks = "The patterns look as if their zero frequency is in the corner."
            return fault(sign + looks, "uncentered", "Leave out centered=True, or --centered.")
        looks = "The patterns look centered, with the zero frequency in the middle as a camera records it."
        return fault(sign + looks, "centered", "Give centered=True, or --centered on the command line.")

    def gram(self, real: bool) -> Gram:
        return Gram(self, np.broadcast_to(self.m * self.lighting.coverage, self.n), np.asarray, np.asarray)

    def passes(self, batching: Batching) -> Iterator[Iterable[Block]]:
        batches: Sequence[Block]
        if batching.single_precision:
            single = self._by_mask(self._single_wave, batching.pseudoinverse)
            mixed = self._by_mask(self._wave, batching.pseudoinverse, returning=single_lines(self._wave))
            batches = list(map(QuickMaskBlock, single, mixed))
        else:
            batches = self._by_mask(self._wave, batching.pseudoinverse)
        while True:
            yield [batches[i] for i in batching.order(len(batches))]
