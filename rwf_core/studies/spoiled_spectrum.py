"""A picture with random errors in its Fourier magnitudes, beside one with random errors in its phases."""

from dataclasses import dataclass

import numpy as np
import scipy.fft

from ..arrays import Array, norm
from ..seeds import Stream, generator


@dataclass(frozen=True)
class Spoiled:
    """Errors are relative to the picture's variation about its mean brightness, which is left alone."""

    degrees: int
    by_magnitudes: Array
    by_phases: Array
    magnitude_error: float
    phase_error: float


def spoil(picture: Array, spread: float, degrees: int, seed: int = 0) -> Spoiled:
    """Magnitudes are scaled by 1 ± up to `spread` in one copy, and phases turned by ± up to `degrees` in the other."""
    # The phases of real white noise are uniform, and have the symmetry that keeps both copies real.
    odd = np.angle(scipy.fft.fft2(generator(seed, Stream.NOISE).standard_normal(picture.shape))) / np.pi
    even, mean = 2 * np.abs(odd) - 1, picture.mean()
    spectrum = scipy.fft.fft2(picture - mean)
    factors = 1 + spread * even, np.exp(1j * np.radians(degrees) * odd)
    copies = [mean + scipy.fft.ifft2(spectrum * factor).real for factor in factors]
    errors = [norm(copy - picture) / norm(picture - mean) for copy in copies]
    return Spoiled(degrees, copies[0], copies[1], errors[0], errors[1])
