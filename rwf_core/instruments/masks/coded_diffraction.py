"""Coded diffraction patterns: the public operator, and the kinds of mask."""

from typing import Self

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ...operators.base import Operator, OperatorSource
from ...threads import workers_for
from .operator import DiffractionOperator

_QUARTER_TURNS = np.array([1, 1j, -1, -1j])

# Each pixel of a mask is drawn evenly from its kind's levels.
MASK_LEVELS: dict[str, Array] = {
    "four-phase": _QUARTER_TURNS,
    "random-phase": np.exp(2j * np.pi * np.arange(256) / 256),
    # Candès, Li and Soltanolkotabi: modulus 1/√2 with chance 4/5, and √3 with chance 1/5.
    "octanary": np.outer([0.5**0.5] * 4 + [3**0.5], _QUARTER_TURNS).ravel(),
}


class CodedDiffraction(OperatorSource):
    """The operator A x = FFT(masks · x), one orthonormal transform per mask.

    `masks` has shape (L, n) or (L, height, width). No dense matrix is ever formed.
    With `centered`, the zero frequency is in the middle of each pattern, as a camera records it (`fftshift`).
    """

    # Either the masks' values, or one-byte indices into `_levels`, which take 16 times less memory.
    _entries: Array
    _levels: Array | None = None
    _centered = False

    def __init__(self, masks: ArrayLike, *, centered: bool = False) -> None:
        self._centered = checks.flag("centered", centered)
        values = checks.finite("masks", masks)
        if values.ndim not in (2, 3):
            raise InputError(f"masks has shape {values.shape}. Give shape (L, n) or (L, height, width).")
        if not values.any():
            raise InputError("masks is all zeros, so no light passes. Give non-zero masks.")
        self._entries = values.astype(complex, order="C")

    @classmethod
    def _random(cls, kind: str, count: int, shape: tuple[int, ...], rng: np.random.Generator) -> Self:
        operator = cls.__new__(cls)
        operator._levels = MASK_LEVELS[checks.choice("mask_kind", kind, MASK_LEVELS)]
        operator._entries = rng.integers(operator._levels.size, size=(count, *shape), dtype=np.uint8)
        return operator

    @property
    def masks(self) -> Array:
        """A copy of the masks, of shape (L, *signal shape)."""
        return np.array(self._mask(slice(None)))

    @property
    def centered(self) -> bool:
        return self._centered

    def forward(self, x: ArrayLike) -> Array:
        """The complex fields at the detector, of the same shape as the masks. Also written `A @ x`."""
        shape = self._entries.shape
        signal = checks.flattened("x", checks.numbers("x", x), shape[1:]).reshape(shape[1:])
        return np.stack([self._field(index, signal) for index in range(shape[0])])

    __matmul__ = forward

    def adjoint(self, u: ArrayLike) -> Array:
        """A* u = Σ conj(mask) · IFFT(u), in the shape of the signal."""
        shape = self._entries.shape
        fields = checks.flattened("u", checks.numbers("u", u), shape).reshape(shape)
        total = np.zeros(shape[1:], complex)
        for index, field in enumerate(fields):
            wave = scipy.fft.ifftn(
                scipy.fft.ifftshift(field) if self._centered else field, norm="ortho", workers=workers_for(field.size)
            )
            total += self._mask(index).conj() * wave
        return total

    def __repr__(self) -> str:
        return f"CodedDiffraction(<masks of shape {self._entries.shape}>{', centered=True' * self._centered})"

    def _operator(self) -> Operator:
        return DiffractionOperator(self._entries, self._levels, self._centered)

    def _mask(self, index: int | slice) -> Array:
        entries = self._entries[index]
        return entries if self._levels is None else self._levels[entries]

    def _field(self, index: int, signal: Array) -> Array:
        wave = self._mask(index) * signal
        field = scipy.fft.fftn(wave, norm="ortho", overwrite_x=True, workers=workers_for(wave.size))
        return scipy.fft.fftshift(field) if self._centered else field
