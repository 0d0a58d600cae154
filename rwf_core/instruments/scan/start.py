"""The start for a scan: a clear sample, and the mean frame carried back to it as the probe."""

import math
from dataclasses import replace

import numpy as np

from ...arrays import Array, norm
from ...initializers import Initializer, Thresholds
from ...system import System
from .fit import SEARCHING, ScanFit
from .geometry import ScanGeometry
from .model import ScanModel, ScanOperator
from .motion import mean_intensity, shadow_motion
from .optics import fresnel_factor, squared_frequencies

_RADII = (0.125, 0.25)  # of a window: the root-mean-square radii to which a far-field probe is spread
_TRIAL_FRAMES, _ROUND_PASSES = 36, 8
_FOUND = 0.15  # of a featureless guess's squared misfit


def set_probe(system: System, fit: ScanFit, rng: np.random.Generator, searches: bool) -> None:
    """Give the operator its first probe, unless it has one. A search moves the object too."""
    assert isinstance(system.A, ScanOperator)
    if system.A.has_probe:
        return
    scan, flat = fit.model.scan, np.sqrt(mean_intensity(fit.frames))
    if scan._probe is not None:
        probe = (scan._probe / np.abs(scan._probe).max()).astype(complex)
        probe *= norm(flat) / norm(probe)
    elif scan.is_near_field or not searches:
        probe = scan._optics.back(flat.astype(complex))
    else:
        best = _best_trial(system, fit, _far_field_probes(scan, fit, flat), rng)
        fit.picture, probe = best.picture, best.model.modes[0]
    fit.model.modes, system.A.has_probe = probe.astype(np.complex64)[None], True


def _far_field_probes(scan: ScanGeometry, fit: ScanFit, flat: Array) -> list[Array]:
    flat, tilt = _centered(flat)
    return [probe * tilt for probe in (*_defocused(scan, fit, flat), _flat_spot(flat))]


def plain_spot(flat: Array) -> Array:
    """A far-field probe that takes nothing from the positions."""
    flat, tilt = _centered(flat)
    return _flat_spot(flat) * tilt


def _centered(flat: Array) -> tuple[Array, Array]:
    """A beam that misses the middle of the detector is a tilted one."""
    down, right = (_offset(np.sum(flat**2, axis=axis)) for axis in (1, 0))
    rows, columns = np.indices(flat.shape)
    tilt = np.exp(2j * np.pi * (down * rows / flat.shape[0] + right * columns / flat.shape[1]))
    return np.roll(flat, (-down, -right), (0, 1)), tilt


def _offset(light: Array) -> int:
    """Of the light from the middle, in pixels. The mean is taken on a circle, because the transform is periodic."""
    side = len(light)
    return round(side / (2 * np.pi) * np.angle(light @ np.exp(2j * np.pi * (np.arange(side) - side // 2) / side)))


def _defocused(scan: ScanGeometry, fit: ScanFit, flat: Array) -> list[Array]:
    """The mean far field does not show how far the sample is from the focus."""
    spectrum = np.fft.ifftshift(flat)
    q2 = squared_frequencies(scan.frame_shape, scan.pixel_size)
    divergence = scan.wavelength * math.sqrt(np.average(q2, weights=spectrum**2 + 1e-30))
    window = float(np.min(scan.pixel_size * scan.frame_shape))
    distances = [0.0] + [sign * radius * window / divergence for radius in _RADII for sign in (1, -1)]
    motion = shadow_motion(fit.frames, fit.used, scan.positions, scan.detector_pixel)
    if motion and motion.is_along_the_axes:
        distances.insert(0, scan.distance / motion.signed_magnification)
    factors = (fresnel_factor(scan.frame_shape, scan.pixel_size, scan.wavelength, z) for z in distances)
    return [np.fft.fftshift(np.fft.ifft2(spectrum * factor, norm="ortho")) for factor in factors]


def _flat_spot(flat: Array) -> Array:
    """As from a pinhole. Behind a strong scatterer, the mean frame says little of the probe."""
    rows, columns = (np.arange(side) - side // 2 for side in flat.shape)
    spot = np.exp(-(rows[:, None] ** 2 + columns**2) / (2 * (_RADII[0] * min(flat.shape)) ** 2))
    return spot * (norm(flat) / norm(spot))


def _best_trial(system: System, fit: ScanFit, probes: list[Array], rng: np.random.Generator) -> ScanFit:
    """Fit the middle of the scan from each probe in step, until one explains it. Each round drops the worse half."""
    corners = fit.model.corners[fit.used]
    used = fit.used[np.argsort(np.hypot(*(corners - corners.mean(axis=0)).T), kind="stable")[:_TRIAL_FRAMES]]
    trials = [
        replace(fit, model=ScanModel.plain(fit.model.scan, probe), picture=fit.picture.copy(), used=used)
        for probe in probes
    ]
    runs, enough = [trial.sweeps(rng, SEARCHING) for trial in trials], _FOUND * trials[0].featureless_misfit()
    left = np.arange(len(trials))
    while len(left) > 1:
        for _ in range(_ROUND_PASSES):
            system.checkpoint()
            misfits = np.nan_to_num([next(runs[index]) for index in left], nan=math.inf)
            if misfits.min() <= enough:
                return trials[left[misfits.argmin()]]
        left = left[np.argsort(misfits)[: (len(left) + 1) // 2]]
    return trials[left[0]]


def _start(searches: bool) -> Initializer:
    def make(system: System, _: Thresholds, rng: np.random.Generator) -> Array:
        fit = ScanFit.of(system, np.ones(system.A.n))
        set_probe(system, fit, rng, searches)
        return system.project(fit.z)

    return Initializer("clear", "Clear sample", make=make)


PLAIN_START, SEARCHING_START = _start(searches=False), _start(searches=True)
