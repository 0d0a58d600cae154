"""One mask's rows of a coded diffraction operator."""

from collections.abc import Callable

import numpy as np
import scipy.fft

from ...arrays import Array, inner, magnitude
from ...operators.base import Block, Map, Rule
from ...threads import over_strips, workers_for

_PADDING = 8  # entries


def wave_buffers(shape: tuple[int, ...]) -> tuple[Array, Array]:
    """Room for one field in double precision, and the same memory for one in single.

    If lines are a power of two apart, the entries of a column fight over a few places in the cache, and its
    transform takes three times as long. So such lines are padded.
    """
    padded = (*shape[:-1], shape[-1] + _PADDING * (len(shape) == 2 and shape[-1] % 64 == 0))
    double = np.empty(padded, complex)
    single = double.reshape(-1).view(np.complex64)[: double.size].reshape(padded)
    return double[..., : shape[-1]], single[..., : shape[-1]]


def single_lines(wave: Array) -> Array:
    """Room for a field in single precision, each line of it in the first half of the same line of `wave`."""
    halves = wave.view(np.complex64)
    return halves[:, : wave.shape[1]] if wave.ndim == 2 else halves[::2]


class MaskBlock(Block):
    """It works in a shared buffer, strip by strip, so that each strip is still in the cache.

    For the same reason, a picture's lines are transformed along with the masking, and its columns afterwards.
    """

    in_strips = True

    def __init__(
        self, rows: slice, entries: Array, mask: Map, unmask: Callable[[float], Map], wave: Array, returning: Array
    ) -> None:
        """`returning` holds the way back. Each of its lines must lie within the same line of `wave`."""
        self.rows, self._mask, self._unmask, self._wave, self._returning = rows, mask, unmask, wave, returning
        self._entries, self._workers = entries.reshape(wave.shape), workers_for(wave.size)

    def forward(self, z: Array) -> Array:
        """The field, perhaps in the shared buffer: valid until the operator's next product."""
        return self._field(z).reshape(-1)

    def add_back(self, r: Array, weight: float, out: Array) -> None:
        """This may overwrite r."""
        self._add_back(r.reshape(self._wave.shape), weight, out)

    def accumulate(self, z: Array, y: Array, rule: Rule, weight: float, out: Array) -> float:
        u, y = self._field(z), y.reshape(self._wave.shape)

        def apply_rule(strip: slice) -> float:
            size = magnitude(u[strip])
            measured = y[strip].astype(size.dtype, copy=False)
            self._returning[strip] = rule(u[strip], size, measured)
            size -= measured
            return inner(size, size)

        misfit = sum(over_strips(u.shape, apply_rule))
        self._add_back(self._returning, weight, out)
        return misfit

    def misfit_and_power(self, z: Array, y: Array) -> Array:
        u, y = self._field(z), y.reshape(self._wave.shape)
        return np.sum(over_strips(u.shape, lambda strip: self._compare(u[strip], y[strip])), axis=0)

    def _field(self, z: Array) -> Array:
        wave, z = self._wave, z.reshape(self._wave.shape)

        def mask(strip: slice) -> None:
            masked = np.multiply(self._mask(self._entries[strip]), z[strip], out=wave[strip])
            if wave.ndim == 2:
                wave[strip] = scipy.fft.fft(masked, overwrite_x=True)  # no copy if it was done in place

        over_strips(wave.shape, mask)
        return scipy.fft.fft(wave, axis=0, overwrite_x=True, workers=self._workers)

    def _add_back(self, field: Array, weight: float, out: Array) -> None:
        wave = scipy.fft.ifft(field, axis=0, norm="forward", overwrite_x=True, workers=self._workers)
        unmask, out = self._unmask(weight), out.reshape(wave.shape)

        def add(strip: slice) -> None:
            back = unmask(self._entries[strip])
            back *= scipy.fft.ifft(wave[strip], norm="forward", overwrite_x=True) if wave.ndim == 2 else wave[strip]
            out[strip] += back if np.iscomplexobj(out) else back.real

        over_strips(wave.shape, add)


class QuickMaskBlock(Block):
    """Single precision wherever that loses nothing: throughout if z is in single, and otherwise on the way back.

    Only the misfit needs all the digits. A correction that is right to seven of its own is as good as an exact one.
    """

    def __init__(self, single: MaskBlock, mixed: MaskBlock) -> None:
        self.rows, self._single, self._mixed = single.rows, single, mixed

    def forward(self, z: Array) -> Array:
        return self._suited_to(z).forward(z)

    def add_back(self, r: Array, weight: float, out: Array) -> None:
        self._single.add_back(r, weight, out)

    def accumulate(self, z: Array, y: Array, rule: Rule, weight: float, out: Array) -> float:
        return self._suited_to(z).accumulate(z, y, rule, weight, out)

    def _suited_to(self, z: Array) -> MaskBlock:
        return self._single if z.real.dtype == np.float32 else self._mixed
