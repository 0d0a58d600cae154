"""The frames that a camera records of a smooth pupil, and how their misfit depends on each unknown.

Frame j is gain_j · blur(|field_j|²) + background_j. The misfit is Poisson's deviance, whatever the camera's units.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import scipy.fft
import scipy.linalg

from ...arrays import Array
from .optics import Optics

# The modes of the logarithm of the amplitude, as places in `Optics.modes`: the low orders, and a dimmer rim.
_AMPLITUDE_MODES = [*range(1, 11), 21]
_FLOOR = 0.01  # of the mean light; added to both sides, it keeps a dark pixel from ruling the misfit


class Unknowns(NamedTuple):
    phase: Array  # radians, of modes that are orthonormal on this aperture
    amplitude: Array
    blur: Array  # one number: 0 for pixels that are points, 1 for square ones, and 12σ² for a Gaussian bead
    stretch: Array  # one number: the share by which the true distances between planes exceed the given ones
    gains: Array  # their logarithms
    backgrounds: Array


class Camera:
    """It averages the light over a pixel or a bead, by the factor sinc(q)^blur on the cosine transform."""

    def __init__(self, optics: Optics) -> None:
        self.fineness = math.ceil(2 * optics.band - 1e-6)  # points in a pixel that resolve the intensity
        self._axes = [self._axis(side) for side in optics.frame_shape]

    def _axis(self, side: int) -> tuple[Array, Array, Array]:
        points = self.fineness * side
        orders = np.arange(points)
        analysis = scipy.fft.dct(np.eye(points, dtype=np.float32), axis=0, norm="ortho")
        synthesis = np.cos(np.pi * np.outer(np.arange(side) + 0.5, orders) / side) * np.sqrt(
            (2 - (orders == 0)) / points
        )
        damping = np.log(np.maximum(np.sinc(orders / (2 * side)), 0.02))
        return synthesis.astype(np.float32), damping.astype(np.float32), analysis

    def matrices(self, blur: float, derivative: bool = False) -> list[Array]:
        """For the rows, and for the columns."""
        return [out * (np.exp(np.float32(blur) * rate) * rate**derivative) @ into for out, rate, into in self._axes]


class LensModel:
    """`frames` holds intensities, with NaN where none was measured. Only `planes` take part."""

    def __init__(self, optics: Optics, frames: Array, planes: list[int], modes: Array | None = None) -> None:
        self.optics, self.camera = optics, Camera(optics)
        self.defocus, self.defocusing = optics.defocus[planes], optics.defocusing[planes].astype(np.complex64)
        self.transform = optics.transform(np.complex64, self.camera.fineness)
        self.unit = float(np.nanmean(frames[planes])) or 1.0
        self.measured = (~np.isnan(frames[planes])).astype(np.float32)
        self.frames = np.nan_to_num(frames[planes] / self.unit).astype(np.float32)
        # A clear pupil of this amplitude brings one unit of light to each pixel, if all of it falls on the frame.
        self.clear = optics.aperture * math.sqrt(self.frames[0].size / np.sum(optics.aperture**2)) / optics.period
        modes = optics.modes if modes is None else modes
        weights = optics.aperture[optics.lit] / optics.aperture.sum()
        self._mixing = scipy.linalg.cholesky((modes * weights) @ modes.T, lower=True)
        self._unmixing = scipy.linalg.solve_triangular(self._mixing, np.eye(len(self._mixing)), lower=True)
        basis = (self._unmixing @ modes).astype(np.float32)
        self._phase_modes, self._amplitude_modes = basis[1:], basis[_AMPLITUDE_MODES]

    def start(self, coefficients: Array, backgrounds: Array, blur: float = 0.5) -> Unknowns:
        """With the gains that match the light in each frame."""
        phase = (coefficients @ self._mixing[: len(coefficients)])[1:] * 2 * np.pi / self.optics.wavelength
        nothing, amplitude = np.zeros(len(self.frames)), np.zeros(len(_AMPLITUDE_MODES))
        bare = Unknowns(phase, amplitude, np.array([blur]), np.zeros(1), nothing, nothing)
        light = np.sum(self.measured * (self.frames - backgrounds[:, None, None]), axis=(1, 2))
        modeled = np.sum(self.measured * self.predict(bare), axis=(1, 2))
        gains = np.log(np.maximum(light, 1e-3 * self.frames[0].size) / np.maximum(modeled, 1e-9))
        return bare._replace(gains=gains, backgrounds=backgrounds)

    def coefficients(self, phase: Array) -> Array:
        """Zernike's, in meters, from orthonormal ones along the last axis. The piston is zero."""
        return phase @ self._unmixing[1:] * (np.arange(len(self._mixing)) > 0) * self.optics.wavelength / (2 * np.pi)

    def resumed(self, extras: Mapping[str, Array]) -> Unknowns:
        """From a result, which may have come from other planes. Each plane's gain and background are matched."""
        found = self.start(extras["zernike"], np.zeros(len(self.frames)), float(np.ravel(extras.get("blur", 0))[0]))
        found = found._replace(amplitude=extras.get("amplitude_modes", found.amplitude))
        lines = []
        for light, frame, measured in zip(self.predict(found), self.frames, self.measured > 0, strict=True):
            weights = 1 / np.sqrt(light[measured] + np.median(frame[measured]) + _FLOOR)
            terms = np.stack([light[measured] * weights, weights], axis=1)
            lines.append(np.linalg.lstsq(terms, frame[measured] * weights)[0])
        slopes, backgrounds = np.transpose(lines)
        return found._replace(
            gains=found.gains + np.log(np.maximum(slopes, 1e-6)), backgrounds=np.maximum(backgrounds, 0)
        )

    def pupil(self, found: Unknowns) -> Array:
        phase, logs = found.phase.astype(np.float32), found.amplitude.astype(np.float32)
        phase, size = phase @ self._phase_modes, np.exp(logs @ self._amplitude_modes)
        return self.clear.astype(np.float32) * self.optics.on_pupil(size * (np.cos(phase) + 1j * np.sin(phase)))

    def _waves(self, found: Unknowns) -> Array:
        waves = self.pupil(found) * self.defocusing * np.exp(found.gains / 2).astype(np.float32)[:, None, None]
        if found.stretch[0]:
            waves *= np.exp(1j * found.stretch[0] * self.defocus[:, None, None] * self.optics.axial_phase)
        return waves

    def predict(self, found: Unknowns) -> Array:
        down, across = self.camera.matrices(found.blur[0])
        light = down @ np.abs(self.transform.forward(self._waves(found))) ** 2 @ across.T
        return np.maximum(light + found.backgrounds[:, None, None].astype(np.float32), 0)

    def misfit(self, found: Unknowns) -> tuple[float, Unknowns, float]:
        """Half the mean deviance, its gradient, and the residual of the magnitudes."""
        waves = self._waves(found)
        fields = self.transform.forward(waves)
        sharp, (down, across) = np.abs(fields) ** 2, self.camera.matrices(found.blur[0])
        half_blurred = sharp @ across.T
        light = down @ half_blurred
        expected = np.maximum(light + found.backgrounds[:, None, None].astype(np.float32), -_FLOOR / 2)
        ratio = (self.frames + _FLOOR) / (expected + _FLOOR)
        loss = np.sum(self.measured * (expected + _FLOOR) * (1 - ratio + ratio * np.log(ratio)), dtype=float)
        pull = self.measured * (1 - ratio) / np.float32(self.frames.size)  # the derivative by the expected light
        half_back = down.T @ pull
        by_wave = 2 * waves.conj() * self.transform.back(fields * (half_back @ across))
        by_pupil = by_wave.sum(axis=0)[self.optics.lit]
        by_down, by_across = self.camera.matrices(found.blur[0], derivative=True)
        gradient = Unknowns(
            self._phase_modes @ by_pupil.imag,
            self._amplitude_modes @ by_pupil.real,
            np.array([np.vdot(pull, by_down @ half_blurred) + np.vdot(half_back, sharp @ by_across.T)]),
            np.array([self.defocus @ np.sum(by_wave.imag * self.optics.axial_phase, axis=(1, 2))]),
            np.einsum("jrc,jrc->j", pull, light),
            pull.sum(axis=(1, 2)),
        )
        gaps = self.measured * (np.sqrt(np.maximum(expected, 0)) - np.sqrt(self.frames))
        return loss / self.frames.size, gradient, math.sqrt(np.vdot(gaps, gaps) / (self.frames.sum() or 1))

    def curvatures(self, found: Unknowns) -> Unknowns:
        """Of the misfit, roughly. A change of phase moves the field by as much as the pupil, half of it in size."""
        expected = self.predict(found) + _FLOOR
        light = np.maximum(expected - _FLOOR - found.backgrounds[:, None, None], 0)
        by_plane = np.mean(light**2 / expected, axis=(1, 2)) / len(light) + 1e-6
        stretch = by_plane @ self.defocus**2 * self.optics.axial_phase[self.optics.lit].var() + 1e-6
        even, backgrounds = 2 * by_plane.sum(), np.mean(1 / expected, axis=(1, 2)) / len(light)
        shapes = np.full(found.phase.size, even), np.full(found.amplitude.size, even)
        return Unknowns(
            *shapes, np.array([even * self.optics.band**4 / 30]), np.array([2 * stretch]), by_plane, backgrounds
        )

    def uncertainties(self, found: Unknowns, fits_amplitude: bool) -> Array:
        """Standard errors of Zernike's coefficients: from the scatter of the pixels, or of the planes if larger."""
        expected, (down, across) = self.predict(found) + _FLOOR, self.camera.matrices(found.blur[0])
        weights = self.measured / np.sqrt(expected)
        misfits = weights * (self.frames + _FLOOR - expected)
        modes = np.array([self.optics.on_pupil(mode) for mode in self._phase_modes])
        dimmed = np.array(_AMPLITUDE_MODES if fits_amplitude else [], int) - 1
        curvature, noise, pulls = 0.0, 0.0, []
        for plane, wave in enumerate(self._waves(found)):
            changes = self.transform.forward(modes * wave)
            changes *= self.transform.forward(2 * wave).conj()
            slopes = down @ np.concatenate([-changes.imag, changes.real[dimmed]]) @ across.T
            slopes = (slopes * weights[plane]).reshape(len(slopes), -1)
            own = np.linalg.qr((weights[plane] * [expected[plane], np.ones_like(expected[0])]).reshape(2, -1).T)[0]
            slopes -= (slopes @ own) @ own.T  # what the plane's gain and background can mimic tells nothing
            curvature = curvature + slopes @ slopes.T
            slopes *= misfits[plane].ravel()
            noise = noise + slopes @ slopes.T
            pulls.append(slopes.sum(axis=1))
        response = self.coefficients(np.linalg.pinv(np.asarray(curvature, float), hermitian=True)[:, : len(modes)]).T
        by_pixels, by_planes = np.sum((response @ noise) * response, axis=1), np.sum((pulls @ response.T) ** 2, axis=0)
        return np.sqrt(np.maximum(by_pixels, by_planes))
