"""The first probe: the mean frame, carried back to the sample."""

import math

import numpy as np

from ..arrays import Array, norm
from ..initializers import Initializer, Thresholds
from ..operators.scan_model import ScanModel, ScanOperator
from ..operators.scan_motion import mean_intensity, shadow_motion
from ..operators.scan_optics import fresnel_factor, squared_frequencies
from ..system import System
from .scan_fit import BOLD, ScanFit

_WIDTHS = (0.125, 0.25)  # of a frame: root-mean-square radii to which a far-field probe is spread
_TRIAL_FRAMES, _TRIAL_PASSES = 40, 6


def set_probe(system: System, fit: ScanFit, rng: np.random.Generator, tries_defocus: bool) -> None:
    """Give the operator its first probe, unless it has one."""
    assert isinstance(system.A, ScanOperator)
    if system.A.has_probe:
        return
    scan, flat = fit.model.scan, np.sqrt(mean_intensity(fit.frames))
    if scan._probe is not None:
        probe = scan._probe / np.abs(scan._probe).max()
        probe = probe * (norm(flat) / np.linalg.norm(probe))
    elif scan.is_near_field or not tries_defocus:
        probe = scan._optics.back(flat.astype(complex))
    else:
        probe = min(_defocused(fit, flat) + _spots(flat), key=lambda probe: _trial_misfit(system, fit, probe, rng))
    fit.model.modes, system.A.has_probe = probe.astype(np.complex64)[None], True


def _defocused(fit: ScanFit, flat: Array) -> list[Array]:
    """The far field does not show how far the sample is from the focus, and a probe that starts too small stays so."""
    scan = fit.model.scan
    spectrum = np.fft.ifftshift(flat)
    q2 = squared_frequencies(scan.frame_shape, scan.pixel_size)
    divergence = scan.wavelength * math.sqrt(np.average(q2, weights=spectrum**2 + 1e-30))
    window = float(np.min(scan.pixel_size * scan.frame_shape))
    distances = [0.0] + [sign * width * window / divergence for width in _WIDTHS for sign in (1, -1) if divergence]
    motion = shadow_motion(fit.frames, fit.used, scan.positions, scan.detector_pixel)
    if motion and motion.is_along_the_axes:
        distances.append(scan.distance / motion.signed_magnification)
    factors = (fresnel_factor(scan.frame_shape, scan.pixel_size, scan.wavelength, z) for z in distances)
    return [np.fft.fftshift(np.fft.ifft2(spectrum * factor, norm="ortho")) for factor in factors]


def _spots(flat: Array) -> list[Array]:
    """Flat waves, as from a pinhole. Behind a strong scatterer, the mean frame says little of the probe."""
    rows, columns = (np.arange(side) - side // 2 for side in flat.shape)
    spots = (np.exp(-(rows[:, None] ** 2 + columns**2) / (2 * (width * min(flat.shape)) ** 2)) for width in _WIDTHS)
    return [spot * (norm(flat) / norm(spot)) for spot in spots]


def _trial_misfit(system: System, fit: ScanFit, probe: Array, rng: np.random.Generator) -> float:
    """After a few passes over the middle of the scan."""
    corners = fit.model.corners[fit.used]
    middle = fit.used[np.argsort(np.hypot(*(corners - corners.mean(axis=0)).T))[:_TRIAL_FRAMES]]
    trial = ScanFit(ScanModel.plain(fit.model.scan, probe), fit.picture.copy(), fit.frames, middle)
    for _ in range(_TRIAL_PASSES):
        system.checkpoint()
        misfit = trial.sweep(rng, BOLD)
    return misfit


def _clear_sample(tries_defocus: bool) -> Initializer:
    def make(system: System, _: Thresholds, rng: np.random.Generator) -> Array:
        z = np.ones(system.A.n, float if system.is_real else complex)
        set_probe(system, ScanFit.of(system, z), rng, tries_defocus)
        return z

    return Initializer("clear", "Clear sample", make=make)


PLAIN_START, SEARCHING_START = _clear_sample(tries_defocus=False), _clear_sample(tries_defocus=True)
