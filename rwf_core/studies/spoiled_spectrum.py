"""Two copies of a picture with the same error: one has wrong Fourier magnitudes, and the other wrong phases."""

from dataclasses import dataclass

import numpy as np
import scipy.fft
from scipy.optimize import brentq

from ..arrays import Array, norm
from ..seeds import Stream, generator

_CLOUDS = 1  # a stream of its own, so that the spoiling does not undo or double the clouds' phases


@dataclass(frozen=True)
class Spoiled:
    """Errors are relative to the picture's variation about its mean brightness, which is left alone."""

    degrees: int
    by_magnitudes: Array
    by_phases: Array
    magnitude_error: float
    phase_error: float


def spoil(picture: Array, degrees: int, seed: int = 0) -> Spoiled:
    """One copy has each phase turned at random, by up to `degrees`. In the other the magnitudes are leveled, until
    its error is the same or they are all equal."""
    mean = picture.mean()
    spectrum = scipy.fft.fft2(picture - mean)
    spectrum[0, 0] = 0
    turned = spectrum * np.exp(1j * np.radians(degrees) * _turns(picture.shape, seed))
    leveled = _leveled(np.abs(spectrum), norm(turned - spectrum)) * np.exp(1j * np.angle(spectrum))
    copies = [mean + scipy.fft.ifft2(each).real for each in (leveled, turned)]
    errors = [norm(copy - picture) / norm(picture - mean) for copy in copies]
    return Spoiled(degrees, copies[0], copies[1], errors[0], errors[1])


def clouds(picture: Array) -> Array:
    """A picture with the same magnitudes and random phases, which has no edges."""
    spectrum = scipy.fft.fft2(picture - picture.mean())
    return picture.mean() + scipy.fft.ifft2(spectrum * np.exp(1j * np.pi * _turns(picture.shape, 0, _CLOUDS))).real


def _turns(shape: tuple[int, ...], seed: int, *stream: int) -> Array:
    """Uniform from −1 to 1. The phases of real white noise have the symmetry that keeps a copy real."""
    return np.angle(scipy.fft.fft2(generator(seed, Stream.NOISE, *stream).standard_normal(shape))) / np.pi


def _leveled(magnitudes: Array, distance: float) -> Array:
    """A power of the magnitudes, at their own total size, that lies so far from them. At power 0 they are all equal."""

    def at(power: float) -> Array:
        raised = np.where(magnitudes > 0, magnitudes**power, 0)
        return raised * (norm(magnitudes) / norm(raised))

    def excess(power: float) -> float:
        return norm(at(power) - magnitudes) - distance

    if excess(1) >= 0:
        return magnitudes
    return at(0 if excess(0) <= 0 else brentq(excess, 0, 1, xtol=1e-4))
