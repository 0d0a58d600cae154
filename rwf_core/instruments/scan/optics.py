"""The two linear steps of a scan: cutting a window from the object, and carrying a wave to the detector.

Both work in single precision, which is twice as quick and far finer than any detector.
"""

import numpy as np
import scipy.fft

from ...arrays import Array

REACH = 6  # pixels on each side that enter an interpolated value
_TAPS = np.arange(1 - REACH, REACH + 1)
_STEPS_PER_PIXEL = 512


def squared_frequencies(shape: tuple[int, int], pixel_size: Array) -> Array:
    """q² in (cycles per meter)², in the FFT's order."""
    rows, columns = (scipy.fft.fftfreq(side, pixel) for side, pixel in zip(shape, pixel_size, strict=True))
    return rows[:, None] ** 2 + columns**2


def fresnel_factor(shape: tuple[int, int], pixel_size: Array, wavelength: float, distance: float) -> Array:
    """exp(−iπ λ z q²), which carries a wave's transform over the distance z."""
    return np.exp(-1j * np.pi * wavelength * distance * squared_frequencies(shape, pixel_size)).astype(np.complex64)


class FarField:
    """D is the centered, orthonormal FFT."""

    def forward(self, waves: Array) -> Array:
        return scipy.fft.fftshift(scipy.fft.fft2(waves, norm="ortho"), axes=(-2, -1))

    def back(self, fields: Array) -> Array:
        return scipy.fft.ifft2(scipy.fft.ifftshift(fields, axes=(-2, -1)), norm="ortho", overwrite_x=True)


class NearField:
    """D multiplies the transform by a Fresnel factor."""

    def __init__(self, factor: Array) -> None:
        self._factor, self._inverse = factor, factor.conj()

    def forward(self, waves: Array) -> Array:
        return _filtered(waves, self._factor)

    def back(self, fields: Array) -> Array:
        return _filtered(fields, self._inverse)


def _filtered(waves: Array, factor: Array) -> Array:
    spectrum = scipy.fft.fft2(waves)
    spectrum *= factor
    return scipy.fft.ifft2(spectrum, overwrite_x=True)


class Windows:
    """Windows of one shape, with corners between pixels. A window reads an area that begins REACH pixels earlier."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self.shape = shape
        self.area = tuple(scipy.fft.next_fast_len(side + 2 * REACH, real=True) for side in shape)
        self._shifts = [_shift_filters(side) for side in self.area]

    def at(self, corner: Array) -> "Window":
        (top, down), (left, right) = (divmod(round(c * _STEPS_PER_PIXEL), _STEPS_PER_PIXEL) for c in corner.tolist())
        if not down and not right:
            return Window(np.s_[top : top + self.shape[0], left : left + self.shape[1]])
        area = np.s_[top - REACH : top - REACH + self.area[0], left - REACH : left - REACH + self.area[1]]
        return _ShiftedWindow(area, self.shape, self._shifts[0][down, :, None] * self._shifts[1][right])


def _shift_filters(length: int) -> Array:
    """The Lanczos kernel's transform for each fraction of a pixel. Unlike a phase ramp, it never wraps around."""
    offsets = _TAPS - np.arange(_STEPS_PER_PIXEL)[:, None] / _STEPS_PER_PIXEL
    kernels = np.sinc(offsets) * np.sinc(offsets / REACH)
    kernels /= kernels.sum(axis=1, keepdims=True)
    return (kernels @ np.exp(2j * np.pi * np.outer(_TAPS, scipy.fft.fftfreq(length)))).astype(np.complex64)


class Window:
    """A window on whole pixels."""

    def __init__(self, area: tuple[slice, slice]) -> None:
        self._area = area

    def cut(self, picture: Array) -> Array:
        return picture[self._area].astype(np.complex64)

    def add(self, patch: Array, picture: Array) -> None:
        """The adjoint of `cut`, added in place. A real picture receives the real part."""
        picture[self._area] += patch if np.iscomplexobj(picture) else patch.real


class _ShiftedWindow(Window):
    def __init__(self, area: tuple[slice, slice], shape: tuple[int, int], shift: Array) -> None:
        super().__init__(area)
        self._inside, self._shift = np.s_[REACH : REACH + shape[0], REACH : REACH + shape[1]], shift

    def cut(self, picture: Array) -> Array:
        return _filtered(super().cut(picture), self._shift)[self._inside].copy()

    def add(self, patch: Array, picture: Array) -> None:
        padded = np.zeros(self._shift.shape, np.complex64)
        padded[self._inside] = patch
        super().add(_filtered(padded, self._shift.conj()), picture)
