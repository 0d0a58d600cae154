"""The short-time Fourier transform, a few frames at a time. Here a spectrum is frames by frequencies."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Array
from ...threads import over_strips


@dataclass(frozen=True)
class Stft:
    """A periodic Hann window, whose middle lies on sample t · hop in frame t. Outside the signal are zeros.

    Each method works in the precision of its argument.
    """

    length: int
    window: int
    hop: int

    @property
    def bins(self) -> int:
        return self.window // 2 + 1

    @property
    def frames(self) -> int:
        return 1 + (self.length - self.window % 2) // self.hop

    @property
    def shape(self) -> tuple[int, int]:
        return self.frames, self.bins

    def taper(self, dtype: np.dtype) -> Array:
        return (np.sin(np.pi * np.arange(self.window) / self.window) ** 2).astype(dtype)

    def analyzer(self, x: Array) -> Callable[[slice], Array]:
        """From a strip of frames to their spectra."""
        frames = sliding_window_view(np.pad(x, self.window // 2), self.window)[:: self.hop]
        taper = self.taper(x.dtype)
        return lambda strip: scipy.fft.rfft(frames[strip] * taper)

    def forward(self, x: Array) -> Array:
        return np.concatenate(over_strips(self.shape, self.analyzer(x)))

    def magnitudes(self, x: Array) -> Array:
        """|forward(x)|, without holding the phases."""
        analyze = self.analyzer(x)
        return np.concatenate(over_strips(self.shape, lambda strip: np.abs(analyze(strip))))

    def overlap_add(self, spectra_of: Callable[[slice], Array], dtype: np.dtype) -> Array:
        """Σ_t window · IFFT(spectrum t), each at its frame's place. It asks for each strip once, from any thread."""
        taper = self.taper(dtype)

        def piece(strip: slice) -> tuple[int, Array]:
            frames = scipy.fft.irfft(spectra_of(strip), self.window)
            frames *= taper
            return strip.start * self.hop, self._overlapped(frames)

        total = np.zeros((self.frames + 1) * self.hop + self.window, dtype)
        for first, values in over_strips(self.shape, piece):
            total[first : first + values.size] += values
        return self._inside(total)

    def adjoint(self, u: Array) -> Array:
        """Re A* u. The inverse FFT counts each frequency twice but 0 and the highest, which have no mirror image."""
        weights = np.full(self.bins, self.window / 2, u.real.dtype)
        weights[[0] if self.window % 2 else [0, -1]] *= 2
        return self.overlap_add(lambda strip: u[strip] * weights, weights.dtype)

    def coverage(self, dtype: np.dtype) -> Array:
        """Σ_t window², at each sample. Dividing `overlap_add` by it gives the signal whose spectra are nearest."""
        squares = np.broadcast_to(self.taper(dtype) ** 2, (self.frames, self.window))
        return self._inside(np.pad(self._overlapped(squares), (0, self.hop)))

    def _overlapped(self, frames: Array) -> Array:
        firsts = range(0, self.window, self.hop)
        total = np.zeros((len(frames) + len(firsts) - 1, self.hop), frames.dtype)
        for row, first in enumerate(firsts):
            part = frames[:, first : first + self.hop]
            total[row : row + len(frames), : part.shape[1]] += part
        return total.ravel()

    def _inside(self, padded: Array) -> Array:
        return padded[self.window // 2 :][: self.length]
