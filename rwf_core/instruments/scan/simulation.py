"""A small simulated scan, for an example that solves in a second or two."""

from dataclasses import dataclass

import numpy as np
import scipy.ndimage

from ...arrays import Array
from ...seeds import Stream, generator
from .ptychography import Ptychography

_SIDE, _FRAMES, _SPOKES = 48, 60, 12
_SCAN_RADIUS = 26  # object pixels
_PHOTONS_PER_FRAME = 2e6
_POSITION_ERROR = 0.3  # object pixels


@dataclass(frozen=True, eq=False)
class SimulatedScan:
    A: Ptychography
    y: Array
    x: Array
    probe: Array


def simulate_scan(seed: int = 0, near_field: bool = False) -> SimulatedScan:
    """X-rays of 0.15 nm through a spoked target, with photon noise and slightly misrecorded positions."""

    def scan_at(positions: Array) -> Ptychography:
        focus = 4e-3 if near_field else None
        shape = _SIDE, _SIDE
        return Ptychography(
            positions, shape, wavelength=1.5e-10, distance=1.5, detector_pixel=75e-6, focus_distance=focus
        )

    turns = np.arange(_FRAMES) + 0.5  # Fermat's spiral, which has no period to imprint on the object
    spiral = _SCAN_RADIUS * np.sqrt(turns / _FRAMES) * np.exp(1j * np.pi * (3 - 5**0.5) * turns)
    A = scan_at(np.column_stack([spiral.real, spiral.imag]) * scan_at(np.zeros((1, 2))).pixel_size)
    probe = _probe(generator(seed, Stream.DESIGN), curvature=0 if near_field else 50)
    x = _spoked_target(A.object_shape, A._corners.mean(axis=0) + _SIDE // 2)

    noise, actual = generator(seed, Stream.NOISE), scan_at(A.positions)
    actual._corners += _POSITION_ERROR * noise.standard_normal((_FRAMES, 2))
    y = np.sqrt(noise.poisson(np.abs(actual.forward(x, probe)) ** 2))
    return SimulatedScan(A, y, x, probe)


def _probe(rng: np.random.Generator, curvature: float) -> Array:
    """A round beam with a rough wavefront. In the near field, the model already holds the beam's curvature."""
    radius = np.hypot(*(np.indices((_SIDE, _SIDE)) - _SIDE // 2)) / _SIDE
    roughness = scipy.ndimage.gaussian_filter(rng.standard_normal((_SIDE, _SIDE)), 2.5)
    roughness /= roughness.std()
    probe = np.exp(-((radius / 0.27) ** 6) + 1j * curvature * radius**2 + (0.12 + 0.4j) * roughness)
    return probe * np.sqrt(_PHOTONS_PER_FRAME) / np.linalg.norm(probe)


def _spoked_target(shape: tuple[int, int], middle: Array) -> Array:
    rows, columns = np.indices(shape) - middle[:, None, None]
    radius = np.hypot(rows, columns) / _SCAN_RADIUS
    spokes = (np.sin(_SPOKES * np.arctan2(rows, columns)) > 0) & (radius > 0.2) & (radius < 1.15)
    thickness = scipy.ndimage.gaussian_filter((spokes | (radius < 0.1)).astype(float), 0.7)
    return np.exp((-0.35 - 1j) * thickness)
