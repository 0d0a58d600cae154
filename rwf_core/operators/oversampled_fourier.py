"""One plain Fourier transform of an object that is zero outside a support."""

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Array, norm
from ..checks import InputError
from .base import Feature, Gram, Map, MappedBlock, Operator, OperatorSource
from .fourier_symmetries import mirrored, registered
from .normal_equations import iterative_normal_solver


class OversampledFourier(OperatorSource):
    """The operator A x = FFT(x), orthonormal, for an x that is zero outside `support`.

    `support` is True where the object may be. It has the shape of x and of y, in one or two dimensions.
    If it is True everywhere, the support counts as unknown, and `solve` looks for it.
    With `centered`, the zero frequency is in the middle of y, where `np.fft.fftshift` puts it.
    """

    def __init__(self, support: ArrayLike, *, centered: bool = False) -> None:
        values = checks.real("support", support, "Give True where the object may be, and False elsewhere.")
        if values.ndim not in (1, 2):
            raise InputError(f"support has shape {values.shape}. Give an array of the pattern's shape, in 1-D or 2-D.")
        if not values.any():
            raise InputError("support is empty, so the object could only be zero. Set it to True where the object is.")
        if values.min() < 0 or np.ptp(values[values > 0]):
            raise InputError(
                f"support holds values from {values.min():g} to {values.max():g}, and is no mask. "
                "Give True where the object may be, and False elsewhere."
            )
        if not isinstance(centered, bool | np.bool_):
            raise InputError(f"centered = {centered!r} is not allowed. Give True or False.")
        self._support, self._centered = values > 0, bool(centered)

    @property
    def support(self) -> Array:
        """A copy of the support."""
        return self._support.copy()

    @property
    def centered(self) -> bool:
        return self._centered

    def forward(self, x: ArrayLike) -> Array:
        """The complex field at the detector. What lies outside the support is ignored. Also written `A @ x`."""
        field = scipy.fft.fftn(self._support * self._shaped("x", x), norm="ortho")
        return scipy.fft.fftshift(field) if self._centered else field

    __matmul__ = forward

    def adjoint(self, u: ArrayLike) -> Array:
        """A* u = support · IFFT(u)."""
        field = self._shaped("u", u)
        return self._support * scipy.fft.ifftn(scipy.fft.ifftshift(field) if self._centered else field, norm="ortho")

    def __repr__(self) -> str:
        return f"OversampledFourier(<support of shape {self._support.shape}>, centered={self._centered})"

    def _shaped(self, name: str, values: ArrayLike) -> Array:
        return checks.flattened(name, checks.numbers(name, values), self._support.shape).reshape(self._support.shape)

    def _operator(self) -> Operator:
        frequencies = np.arange(self._support.size).reshape(self._support.shape)
        return FourierOperator(self._support, (np.fft.fftshift(frequencies) if self._centered else frequencies).ravel())


class FourierOperator(Operator):
    """The plain sum Σ x exp(−2πi q·t), whose entries have modulus 1 on the support. The rest of x is no unknown."""

    description = "a Fourier transform without masks"
    offers = frozenset({Feature.SUPPORT, Feature.EIGENVECTORS})
    is_real = False
    mixes_at_random = False

    def __init__(self, support: Array, frequencies: Array) -> None:
        """`frequencies` holds each measurement's index in the flattened, uncentered transform."""
        self.support, self._frequencies = support, frequencies
        self.found_support: Array | None = None  # set by an algorithm that narrows the support
        self.m, self.n = frequencies.size, support.size
        self.is_tight = self.m == self.n
        self.signal_shape, self.data_shape = support.shape, support.shape if self.is_tight else (self.m,)
        self.gain = self.n**0.5
        self.blocks = [MappedBlock(slice(None), self._forward, self._adjoint)]

    def on_grid(self, values: Array) -> Array:
        """One value per measurement, laid out as the uncentered transform, with 0 where none was made."""
        grid = np.zeros(self.n, values.dtype)
        grid[self._frequencies] = values
        return grid.reshape(self.signal_shape)

    def _forward(self, z: Array) -> Array:
        return scipy.fft.fftn(self.support * z.reshape(self.signal_shape)).ravel()[self._frequencies]

    def _adjoint(self, r: Array) -> Array:
        return (self.support * scipy.fft.ifftn(self.on_grid(r), norm="forward")).ravel()

    @property
    def steepness(self) -> float:
        return self.n / self.m

    def confined(self, z: Array) -> Array:
        return z * self.support.ravel()

    def mean_modulus(self) -> float:
        return 1.0

    def restricted_to(self, measured: Array) -> Operator:
        return FourierOperator(self.support, self._frequencies[measured])

    def normal_solver(self, real: bool) -> Map:
        return (lambda g: g / self.m) if self.is_tight else iterative_normal_solver(self, real)

    def gram(self, real: bool) -> Gram:
        whole = FourierOperator(self.support, np.arange(self.n))
        return Gram(whole, float(self.n) * self.support.ravel(), np.asarray, np.asarray, self._frequencies)

    def distance(self, z: Array, x: Array) -> float:
        truth = x.reshape(self.signal_shape)
        return norm(registered(z.reshape(self.signal_shape), truth) - truth)

    def notes(self, y: Array, z: Array, residual: float) -> list[str]:
        support = self.support if self.found_support is None else self.found_support
        pixels, notes = int(support.sum()), []
        # Each pixel of a complex object is two unknowns; a real object's pattern holds each magnitude twice.
        if self.m <= 2 * pixels:
            which = "The support" if self.found_support is None else "The support that was found"
            notes.append(
                f"{which} is too large for a unique answer: it has {pixels:,} pixels, for {self.m:,} measurements. "
                "Many objects fit such data. It takes more than two measurements per pixel, and four are usual: "
                "give a tighter support, or sample the pattern more finely."
            )
        if sum(side > 1 for side in self.signal_shape) == 1:
            notes.append(
                "In one dimension, many different signals usually share the same Fourier magnitudes, "
                "however finely they are sampled. A close fit need not be the signal."
            )
        return notes


def _measured_levels(y: ArrayLike) -> np.ma.MaskedArray:
    return np.ma.maximum(np.ma.masked_invalid(np.ma.asarray(y, float)), 0)


def looks_centered(y: ArrayLike) -> bool:
    """Is the light gathered around the middle of the pattern, and not around its corners?"""
    levels = np.ma.sqrt(_measured_levels(y))  # the root keeps a few hot pixels from deciding
    nearness = sum(np.ix_(*(np.cos(2 * np.pi * np.fft.fftfreq(side)) for side in levels.shape)))
    return bool(((levels - levels.mean()) * nearness).filled(0).sum() < 0)


def looks_real(y: ArrayLike) -> bool:
    """Does the pattern, centered or not, have a real object's symmetry y(q) = y(−q)?

    Noise breaks the symmetry pixel by pixel, but a complex object breaks it by whole speckles.
    """
    levels = _measured_levels(y).filled(np.nan)
    if looks_centered(y):
        levels = np.fft.ifftshift(levels)
    axis = int(np.argmax(levels.shape))
    asymmetry = np.nan_to_num(levels - mirrored(levels))
    contrast = np.nan_to_num(levels - np.roll(levels, 2, axis))
    if norm(asymmetry) <= 0.01 * norm(contrast):
        return True
    return bool((np.sign(asymmetry) * np.sign(np.roll(asymmetry, 1, axis))).mean() < 0.05 + 3 / levels.size**0.5)
