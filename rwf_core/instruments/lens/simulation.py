"""A simulated telescope with Hubble's focal ratio and central obstruction."""

import numpy as np

from ...arrays import Array
from .focal_stack import FocalStack

WAVELENGTH, F_NUMBER, OBSTRUCTION = 550e-9, 24, 0.33
OPTICS = {
    "wavelength": WAVELENGTH,
    "numerical_aperture": 1 / (2 * F_NUMBER),
    "pixel": WAVELENGTH * F_NUMBER / 2,  # just fine enough
    "obstruction": OBSTRUCTION,
}
PER_WAVE = WAVELENGTH * 16 * 3**0.5 * F_NUMBER**2  # the distance that adds one wave rms of defocus
_WIDER = 2  # frames are cut from wider ones, whose pupil is finer than the one that a solver is given


def telescope(defocus: Array, side: int) -> FocalStack:
    return FocalStack(defocus, (side, side), **OPTICS)


def star(zernike: Array, defocus: Array, side: int) -> Array:
    """The share of the light that falls on each pixel."""
    A = telescope(defocus, _WIDER * side)
    pupil, first = A.pupil(zernike), (_WIDER * side) // 2 - side // 2
    return np.abs(A @ pupil)[:, first : first + side, first : first + side] ** 2 / np.sum(A.aperture**2)
