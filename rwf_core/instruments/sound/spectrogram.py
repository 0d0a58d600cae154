"""The short-time Fourier transform of a real signal."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ...operators.base import Operator, OperatorSource
from .named import GRIFFIN_LIM, RWF_FROM_RANDOM_PHASES
from .operator import SpectrogramOperator
from .recipe import ANNEALED
from .stft import Stft

MIN_WINDOW, MAX_WINDOW = 4, 2**16
MAX_ENTRIES = 125_000_000  # `auto` takes about 40 bytes for each, y included


class Spectrogram(OperatorSource):
    """The operator A x = librosa.stft(x, n_fft=window, hop_length=hop), for a real x of `length` samples.

    The window is a periodic Hann window, and half a window of zeros is added at each end.
    y = abs(A @ x) is frequencies by frames.
    """

    def __init__(self, length: int, window: int = 512, hop: int = 128) -> None:
        window = checks.integer("window", window, MIN_WINDOW, MAX_WINDOW)
        self._stft = Stft(checks.integer("length", length, 1), window, checks.integer("hop", hop, 1, window))
        if (entries := math.prod(self.shape)) > MAX_ENTRIES:
            raise InputError(
                f"length = {self.length:,} with hop = {self.hop} makes a spectrogram of {entries:,} entries, past the "
                f"limit of {MAX_ENTRIES:,}. Give a shorter sound, or a longer hop."
            )

    @property
    def length(self) -> int:
        return self._stft.length

    @property
    def window(self) -> int:
        return self._stft.window

    @property
    def hop(self) -> int:
        return self._stft.hop

    @property
    def shape(self) -> tuple[int, int]:
        """Of y: frequencies by frames."""
        return self._stft.bins, self._stft.frames

    def forward(self, x: ArrayLike) -> Array:
        """The complex spectra. Also written `A @ x`."""
        samples = checks.flattened("x", checks.real("x", x, "A sound is real."), (self.length,))
        return self._stft.forward(samples).T

    __matmul__ = forward

    def adjoint(self, u: ArrayLike) -> Array:
        """The real part of A* u, which is the adjoint over real signals."""
        return self._stft.adjoint(checks.flattened("u", checks.numbers("u", u), self.shape).reshape(self.shape).T)

    def __repr__(self) -> str:
        return f"Spectrogram({self.length}, window={self.window}, hop={self.hop})"

    def _operator(self) -> Operator:
        operator = SpectrogramOperator(self._stft)
        operator.recipes = {"auto": ANNEALED, "altmin": GRIFFIN_LIM, "rwf": RWF_FROM_RANDOM_PHASES}
        return operator


def magnitudes(A: Spectrogram, x: Array) -> Array:
    """abs(A @ x) in the order in which a solver takes it, without ever holding the phases."""
    return np.ascontiguousarray(A._stft.magnitudes(x).T, float)


def with_phases(A: Spectrogram, y: Array, phases: Array) -> Array:
    """The signal whose spectra are nearest to y · exp(i phases), as librosa.istft gives it."""
    spectra, coverage = (y * np.exp(1j * phases)).T, A._stft.coverage(y.dtype)
    return A._stft.overlap_add(spectra.__getitem__, y.dtype) / np.where(coverage > 0, coverage, 1)
