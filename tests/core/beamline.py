"""Ptychographic scans, simulated in the laboratory's coordinates and written as CXI. It shares no code with the core.

The sample is a Fourier series, so it has an exact value wherever it is moved, and light travels by explicit sums.
"""

import io
from dataclasses import dataclass
from functools import cached_property

import h5py
import numpy as np
import scipy.ndimage
import scipy.optimize

WAVELENGTH, DISTANCE = 1.3e-10, 2.1
ENERGY = 6.62607015e-34 * 299792458 / WAVELENGTH
DETECTOR, SOURCE = "entry_1/instrument_1/detector_1/", "entry_1/instrument_1/source_1/"
TRANSLATION = "entry_1/sample_1/geometry_1/translation"


def centered(count):
    return np.arange(count) - count // 2


def waves(a, b):
    return np.exp(2j * np.pi * np.outer(a, b))


def smooth_noise(rng, shape, grain):
    noise = scipy.ndimage.gaussian_filter(rng.standard_normal(shape), grain, mode="wrap")
    return noise / noise.std()


def probe_of(kind, shape, rng):
    """Its width is about half of the window's."""
    rows, columns = centered(shape[0])[:, None] / shape[0], centered(shape[1]) / shape[1]
    radius, side = np.hypot(rows, columns), min(shape)

    def focused(pupil):
        return np.fft.fftshift(np.fft.ifft2(np.fft.ifftshift(pupil)))

    return {
        "gaussian": lambda: np.exp(-((radius / 0.2) ** 2)) + 0j,
        "pinhole": lambda: (radius < 0.25) + 0j,
        "diverging": lambda: np.exp(-((radius / 0.25) ** 4) + 1.5j * side * radius**2),
        "converging": lambda: np.exp(-((radius / 0.22) ** 2) - 0.5j * side * radius**2),
        "astigmatic": lambda: np.exp(-((radius / 0.25) ** 4) + 1j * side * (rows**2 - 0.7 * columns**2)),
        "zone plate": lambda: focused((radius > 0.07) * (radius < 0.22) * np.exp(3.3j * side * radius**2)),
        "focus": lambda: focused(radius < 2.6 / side),
        "speckle": lambda: np.exp(-((radius / 0.25) ** 4) + 1.5j * smooth_noise(rng, shape, side / 20)),
        "wide": lambda: np.exp((0.15 + 0.3j) * smooth_noise(rng, shape, 2) - (radius / 0.42) ** 6),
        "full": lambda: np.exp((0.15 + 0.3j) * smooth_noise(rng, shape, 2)),
    }[kind]()


def path_of(kind, count, step, rng):
    """(count², 2) places, about `step` apart."""
    if kind == "spiral":
        turns = np.arange(count**2) + 0.5
        places = step * np.sqrt(turns / np.pi) * np.exp(2.39996j * turns)
        return np.column_stack([places.real, places.imag])
    grid = step * (np.indices((count, count)).reshape(2, -1).T - (count - 1) / 2)
    return grid + {"raster": 0, "jittered": 0.3 * step}[kind] * rng.uniform(-1, 1, grid.shape)


@dataclass
class Experiment:
    shape: tuple = (32, 32)
    beam: str = "diverging"
    path: str = "jittered"
    count: int = 7  # squared
    step: float = 0.12  # of the window
    phase: float = 0.6  # radians, root mean square
    grain: float = 1.5  # pixels
    focus_distance: float | None = None
    axes: tuple = ((0, -1, 0), (-1, 0, 0))  # along which the row and the column index grow
    pixel: tuple = (75e-6, 75e-6)
    photons: float | None = None  # in a frame; None is free of noise
    position_error: float = 0.0  # pixels
    flicker: float = 0.0
    background: float = 0.0  # a share of the light
    second_mode: float = 0.0  # a share of the light
    seed: int = 0

    def __post_init__(self):
        rng = self._rng = np.random.default_rng(self.seed)
        self.magnification = None if self.focus_distance is None else 1 + DISTANCE / self.focus_distance
        far = WAVELENGTH * DISTANCE / np.multiply(self.pixel, self.shape)
        self.pitch = far if self.magnification is None else np.divide(self.pixel, self.magnification)
        self.probe = probe_of(self.beam, self.shape, rng)
        self.probe *= np.sqrt(self.photons or 1e6) / np.linalg.norm(self.probe)
        places = path_of(self.path, self.count, self.step * min(np.abs(self.pitch) * self.shape), rng)
        self.translations = np.column_stack([places, np.zeros(len(places))]) + np.array([1e-3, -2e-3, 0])
        period = 2 * (int(np.ptp(places) / np.abs(self.pitch).min() + max(self.shape)) // 2) + 9
        thickness, density = (smooth_noise(rng, (period, period), self.grain) for _ in range(2))
        self._series = np.fft.fftshift(np.fft.fft2(np.exp(1j * self.phase * thickness + 0.25 * np.tanh(density) - 0.3)))
        self._series /= period**2

    def sample(self, rows, columns):
        """At these places along the detector's axes, in pixels of the object."""
        frequencies = centered(len(self._series)) / len(self._series)
        return waves(rows, frequencies) @ self._series @ waves(frequencies, columns)

    @property
    def middles(self):
        """A sample that is moved by t shows the beam its point −t."""
        return -self.translations @ np.transpose(self.axes) / self.pitch

    def _propagator(self, axis):
        count, pitch = self.shape[axis], self.pitch[axis]
        places = centered(count) * pitch
        if self.magnification is None:
            return waves(centered(count) * self.pixel[axis], -places / (WAVELENGTH * DISTANCE)) / count**0.5
        q = centered(count) / (count * abs(pitch))
        fresnel = np.exp(-1j * np.pi * WAVELENGTH * DISTANCE / self.magnification * q**2)
        return waves(places, q) * fresnel @ waves(q, -places) / count

    @cached_property
    def intensities(self):
        rng, (rows, columns) = self._rng, map(centered, self.shape)
        middles = self.middles + self.position_error * rng.standard_normal(self.middles.shape)
        patches = np.array([self.sample(rows + down, columns + right) for down, right in middles])
        other = self.probe * columns
        modes = [self.probe, other * self.second_mode**0.5 * np.linalg.norm(self.probe) / np.linalg.norm(other)]
        light = sum(np.abs(self._propagator(0) @ (mode * patches) @ self._propagator(1).T) ** 2 for mode in modes)
        light *= np.exp(self.flicker * rng.standard_normal((len(light), 1, 1)))
        light += self.background * light.mean()
        return rng.poisson(light).astype(np.uint32) if self.photons else light

    def datasets(self):
        return {
            DETECTOR + "data": self.intensities.copy(),
            DETECTOR + "distance": DISTANCE,
            DETECTOR + "basis_vectors": (np.array(self.axes) * np.array(self.pixel)[:, None]).T,
            DETECTOR + "y_pixel_size": self.pixel[0],
            DETECTOR + "x_pixel_size": self.pixel[1],
            SOURCE + "wavelength": WAVELENGTH,
            TRANSLATION: self.translations.copy(),
        }

    def errors(self, x, extras):
        """Of the object and of the probe, after the shift, the phase ramp and the factor that no scan can fix."""
        (rows, columns), probe = map(centered, self.shape), extras["probe"]
        origin = (self.middles - extras["positions"]).mean(axis=0)
        low, high = np.rint(np.percentile(extras["positions"], [10, 90], axis=0)).astype(int)
        found = x[low[0] : high[0], low[1] : high[1]]

        def truth(shift):
            return self.sample(*(np.arange(low[k], high[k]) + origin[k] + shift[k] for k in range(2)))

        def true_probe(shift):
            down, right = (
                waves(index + move, index / len(index)) @ waves(index / len(index), -index) / len(index)
                for index, move in zip((rows, columns), shift, strict=True)
            )
            return down @ self.probe @ right.T

        def object_error(shift):
            return error_without_ramp(found, truth(shift))

        overlap = np.fft.ifft2(np.fft.fft2(np.abs(self.probe)) * np.fft.fft2(np.abs(probe)).conj()).real
        whole = np.unravel_index(np.fft.fftshift(overlap).argmax(), self.shape) - np.array(self.shape) // 2
        guess = min((whole, np.zeros(2)), key=object_error)
        simplex = guess + np.array([[0, 0], [0.6, 0], [0, 0.6]])
        options = {"initial_simplex": simplex, "xatol": 0.01, "fatol": 1e-3}
        best = scipy.optimize.minimize(object_error, guess, method="Nelder-Mead", options=options)
        return best.fun, error_without_ramp(probe, true_probe(best.x))


def error_without_ramp(found, truth):
    ratio, (rows, columns) = found * truth.conj(), np.indices(found.shape)
    for lag in (1, 4):
        down, right = (np.angle(np.vdot(each[:-lag], each[lag:])) / lag for each in (ratio, ratio.T))
        ratio = ratio * np.exp(-1j * (down * rows + right * columns))
    return np.sqrt(max(0, 1 - abs(ratio.sum() / np.linalg.norm(found) / np.linalg.norm(truth)) ** 2))


def cxi(datasets):
    """A name such as PATH@units is an attribute. A value of None is left out."""
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        file["cxi_version"] = 150
        for name, value in sorted(datasets.items()):
            path, _, attribute = name.partition("@")
            if attribute:
                file[path].attrs[attribute] = value
            elif value is not None:
                file[path] = value
    return buffer.getvalue()
