"""Between a pupil, its Zernike coefficients, and the figures by which a lens is judged. Lengths are in meters."""

import numpy as np

from ...arrays import Array
from .optics import Optics
from .zernike import DEFOCUS, MODES


def pupil_of(optics: Optics, coefficients: Array) -> Array:
    path = optics.on_pupil(coefficients @ optics.modes[: len(coefficients)])
    return optics.aperture * np.exp(2j * np.pi * path / optics.wavelength)


def coefficients_of(optics: Optics, pupil: Array, count: int = MODES) -> Array:
    """Fitted to the differences of the phase between neighbors, which need no unwrapping.

    A second round fits what the first left over, where a steep wavefront no longer wraps.
    """
    places = optics.on_pupil(np.arange(optics.lit.sum()), outside=-1)
    pairs = np.concatenate([np.stack([at[:-1].ravel(), at[1:].ravel()]) for at in (places, places.T)], axis=1)
    first, second = pairs[:, (pairs >= 0).all(axis=0)]
    modes, left = optics.modes[1:count], pupil[optics.lit] / (np.abs(pupil).max() or 1)
    slopes, radians = modes[:, second] - modes[:, first], np.zeros(count - 1)
    weighted = slopes * np.abs(left[first] * left[second])
    inverse = np.linalg.pinv(weighted @ slopes.T, hermitian=True)
    for _ in range(3):
        change = inverse @ (weighted @ np.angle(left[second] * left[first].conj()))
        left, radians = left * np.exp(-1j * (change @ modes)), radians + change
    return np.pad(radians * optics.wavelength / (2 * np.pi), (1, MODES - count))


def fault_of(optics: Optics, coefficients: Array) -> Array:
    """The wavefront at the lit cells, without its mean and its tilts, which only say where the star is."""
    path = coefficients[DEFOCUS:] @ optics.modes[DEFOCUS : len(coefficients)]
    return path - np.average(path, weights=optics.aperture[optics.lit])


def rms_of(optics: Optics, coefficients: Array) -> float:
    return float(np.sqrt(np.average(fault_of(optics, coefficients) ** 2, weights=optics.aperture[optics.lit])))


def strehl_of(optics: Optics, coefficients: Array) -> float:
    """The brightness at the middle of the star, over a perfect lens's."""
    waves = np.exp(2j * np.pi * fault_of(optics, coefficients) / optics.wavelength)
    return float(abs(np.average(waves, weights=optics.aperture[optics.lit])) ** 2)


def figures_of(optics: Optics, coefficients: Array) -> dict[str, Array]:
    """A result's extras."""
    return {
        "zernike": coefficients,
        "wavefront": optics.on_pupil(fault_of(optics, coefficients)),
        "aperture": optics.aperture.copy(),
        "rms": np.array(rms_of(optics, coefficients)),
        "strehl": np.array(strehl_of(optics, coefficients)),
    }
