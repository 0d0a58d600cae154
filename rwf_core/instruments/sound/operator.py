"""A spectrogram as the solvers see it, and its two projections."""

import math

import numpy as np

from ...algorithms.projections import Projections
from ...arrays import Array, inner, magnitude, norm
from ...notes import Note, fault
from ...operators.base import Block, Lighting, Operator
from ...system import System
from ...threads import over_strips
from .likeness import spectral_error
from .start import random_phases
from .stft import Stft

# Measurements per sample. At 1, the error is typically ten times the residual; at 2, less than twice.
ENOUGH = 1.25


class SpectrogramOperator(Operator):
    """Its rows are in the order of y, frequencies by frames. `measured` is frames by frequencies, as in `Stft`."""

    description = "a spectrogram"
    constraint = "real"
    mixes_at_random = False

    def __init__(self, stft: Stft, measured: Array | None = None) -> None:
        self.stft, self.measured = stft, measured
        whole = math.prod(stft.shape)
        self.m, self.n = whole if measured is None else int(measured.sum()), stft.length
        self.signal_shape, self.data_shape = (self.n,), stft.shape[::-1] if measured is None else (self.m,)
        self.gain = math.sqrt(self.n / np.sum(stft.taper(np.dtype(float)) ** 2))
        # The whole FFT has ‖F v‖² = N ‖v‖², and its half can have nearly as much.
        steepest = self.gain**2 * stft.window * Stft(3 * stft.window, stft.window, stft.hop).coverage(np.dtype(float))
        self.lighting = Lighting(steepness=steepest.max() / self.m)
        self.blocks = [_AllRows(self)]

    def on_grid(self, values: Array) -> Array:
        """One value per measurement, as frames by frequencies, with 0 where none was made. It may be a view."""
        if self.measured is None:
            return values.reshape(self.data_shape).T
        grid = np.zeros(self.stft.shape, values.dtype)
        grid.T[self.measured.T] = values
        return grid

    def restricted_to(self, measured: Array) -> Operator:
        return SpectrogramOperator(self.stft, np.ascontiguousarray(self.on_grid(measured)))

    def projections(self, system: System) -> "SpectrogramProjections":
        return SpectrogramProjections(system)

    def distance(self, z: Array, x: Array) -> float:
        size = norm(x)
        return size * spectral_error(z, x, self.stft.window, self.stft.hop) if size else norm(z)

    def notes(self, y: Array, z: Array, residual: float) -> list[Note]:
        if self.m >= ENOUGH * self.n:
            return []
        return [
            fault(
                f"There are only {self.m / self.n:.2f} measurements per sample, so sounds that differ fit them alike. "
                f"It takes about 2: a hop of {max(self.stft.window // 4, 1)}, with few entries missing.",
                "too-few",
            )
        ]


class _AllRows(Block):
    rows = slice(None)

    def __init__(self, A: SpectrogramOperator) -> None:
        self._stft, self._measured, self._gain, self._on_grid = A.stft, A.measured, A.gain, A.on_grid

    def forward(self, z: Array) -> Array:
        u = self._stft.forward(self._gain * z).T
        return u.ravel() if self._measured is None else u[self._measured.T]

    def add_back(self, r: Array, weight: float, out: Array) -> None:
        out += weight * self._gain * self._stft.adjoint(self._on_grid(r))

    def misfit_and_power(self, z: Array, y: Array) -> Array:
        analyze, grid = self._stft.analyzer(z), self._on_grid(y)

        def squares(strip: slice) -> tuple[float, float]:
            size = np.abs(analyze(strip)) * (self._gain * (1 if self._measured is None else self._measured[strip]))
            gap = size - grid[strip]
            return inner(gap, gap), inner(size, size)

        return np.sum(over_strips(grid.shape, squares), axis=0)


class SpectrogramProjections(Projections):
    """The iterate is a spectrum for each frame. An entry that was not measured keeps the iterate's own value.

    P_S is Griffin and Lim's: least squares over the whole FFT, where all but two frequencies appear twice.
    """

    def __init__(self, system: System) -> None:
        assert isinstance(system.A, SpectrogramOperator)
        super().__init__(system)
        self.A = system.A
        self._y = np.ascontiguousarray(self.A.on_grid(np.maximum(system.y, 0)))
        coverage = self.A.gain * self.A.stft.coverage(self._y.dtype)
        self._weights = np.divide(1, coverage, out=np.zeros_like(coverage), where=coverage > 0)

    def iterate_of(self, z: Array) -> Array:
        return self.A.stft.forward(self.A.gain * z)

    def signal_of(self, w: Array) -> Array:
        return self._weights * self.A.stft.overlap_add(w.__getitem__, self._y.dtype)

    def onto_magnitudes(self, w: Array, strip: slice = slice(None)) -> Array:
        scale = self._y[strip] / magnitude(w)
        return w * (scale if self.A.measured is None else np.where(self.A.measured[strip], scale, 1))

    def both(self, z: Array) -> tuple[Array, float]:
        """The signal P_S P_M A z, and the residual at z. It never holds all the spectra."""
        analyze, misfits = self.A.stft.analyzer(self.A.gain * z), []
        given, measured = self.A.on_grid(self.system.y), self.A.measured

        def fitted_spectra(strip: slice) -> Array:
            u = analyze(strip)
            gap = (np.abs(u) - given[strip]) * (1 if measured is None else measured[strip])
            misfits.append(inner(gap, gap))
            return self.onto_magnitudes(u, strip)

        signal = self._weights * self.A.stft.overlap_add(fitted_spectra, self._y.dtype)
        return signal, self.system.relative(math.fsum(misfits))

    def random_start(self, rng: np.random.Generator) -> Array:
        phases = random_phases(self._y.shape, rng)
        total = self.A.stft.overlap_add(lambda strip: self._y[strip] * np.exp(1j * phases[strip]), self._y.dtype)
        return self.system.project(self._weights * total)
