"""Stacks from prysm, which shares no code with the product."""

import numpy as np
from prysm import coordinates, polynomials, propagation

WAVELENGTH, APERTURE = 600e-9, 0.05
GRID = 96  # points across the pupil


def geometry(sampling=2.0):
    """`sampling` counts the pixels in λ/D."""
    return {"wavelength": WAVELENGTH, "numerical_aperture": APERTURE, "pixel": WAVELENGTH / (2 * APERTURE * sampling)}


def step_for(waves):
    """The distance that adds this much defocus, in waves rms."""
    return waves * WAVELENGTH * 4 * 3**0.5 / APERTURE**2


def random_fault(rng, waves, last=15):
    """Coefficients in meters, of modes 5 to `last`."""
    values = rng.standard_normal(last - 4)
    return np.pad(values / np.linalg.norm(values) * waves * WAVELENGTH, (4, 36 - last))


def intensities(zernike, defocus, side=64, sampling=2.0, obstruction=0.0, shift=(0, 0), fine=1):
    """Each plane holds one unit of light, of which the frame may miss some. A pixel sums `fine`² points."""
    points = round(GRID * sampling * fine)
    radius, angle = coordinates.cart_to_polar(*coordinates.make_xy_grid(points, diameter=2 * points / GRID))
    is_open = (radius <= 1) & (radius >= obstruction)
    path = np.zeros(radius.shape)
    for j in np.flatnonzero(zernike) + 1:
        path += zernike[j - 1] * polynomials.zernike_nm(*polynomials.noll_to_nm(j), radius, angle)
    cosines = np.sqrt(1 - (APERTURE * np.minimum(radius, 1)) ** 2)
    frames = []
    for z in defocus:
        # prysm transforms with exp(−i), so the conjugate gives our convention.
        field = propagation.focus(is_open * np.exp(-2j * np.pi * (path + z * cosines) / WAVELENGTH), 1)
        top, left = (points // 2 - fine * (side // 2 + by) - fine // 2 for by in shift)
        light = np.abs(field) ** 2
        frames.append(light[top : top + fine * side, left : left + fine * side] / light.sum())
    return np.reshape(frames, (-1, side, fine, side, fine)).sum(axis=(2, 4))
