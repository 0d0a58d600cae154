"""One plain Fourier transform as the solvers see it, and its two projections."""

import math

import numpy as np
import scipy.fft

from ...algorithms.base import Pass
from ...algorithms.projections import SupportProjections
from ...arrays import Array, gaussian, inner, magnitude, norm
from ...notes import Note, fault
from ...operators.base import Feature, Gram, Lighting, Map, MappedBlock, Operator
from ...operators.normal_equations import iterative_normal_solver
from ...periodic import middle_of, mirrored, shifted
from ...system import System
from .symmetries import registered

_STRONG_CORRELATION = 0.04  # a share of the peak


class FourierOperator(Operator):
    """The plain sum Σ x exp(−2πi q·t), whose entries have modulus 1 on the support. The rest of x is no unknown."""

    description = "a Fourier transform without masks"
    offers = frozenset({Feature.SUPPORT, Feature.EIGENVECTORS})
    mixes_at_random = False

    def __init__(self, support: Array, frequencies: Array) -> None:
        """`frequencies` holds each measurement's index in the flattened, uncentered transform."""
        self.support, self._frequencies = support, frequencies
        self.found_support: Array | None = None  # set by an algorithm that narrows the support
        self.m, self.n = frequencies.size, support.size
        self.is_tight = self.m == self.n
        self.signal_shape, self.data_shape = support.shape, support.shape if self.is_tight else (self.m,)
        self.gain, self.lighting = self.n**0.5, Lighting(steepness=self.n / self.m)
        self.blocks = [MappedBlock(slice(None), self._forward, self._adjoint)]

    def on_grid(self, values: Array) -> Array:
        """One value per measurement, laid out as the uncentered transform, with 0 where none was made."""
        grid = np.zeros(self.n, values.dtype)
        grid[self._frequencies] = values
        return grid.reshape(self.signal_shape)

    def _forward(self, z: Array) -> Array:
        return scipy.fft.fftn(self.support * z.reshape(self.signal_shape)).ravel()[self._frequencies]

    def _adjoint(self, r: Array) -> Array:
        return (self.support * scipy.fft.ifftn(self.on_grid(r), norm="forward")).ravel()

    def projections(self, system: System) -> "FourierProjections":
        return FourierProjections(system)

    def confined(self, z: Array) -> Array:
        return z * self.support.ravel()

    def mean_modulus(self) -> float:
        return 1.0

    def restricted_to(self, measured: Array) -> Operator:
        return FourierOperator(self.support, self._frequencies[measured])

    def normal_solver(self, real: bool) -> Map:
        return (lambda g: g / self.m) if self.is_tight else iterative_normal_solver(self, real)

    def gram(self, real: bool) -> Gram:
        whole = FourierOperator(self.support, np.arange(self.n))
        return Gram(whole, float(self.n) * self.support.ravel(), np.asarray, np.asarray, self._frequencies)

    def distance(self, z: Array, x: Array) -> float:
        truth = x.reshape(self.signal_shape)
        return norm(registered(z.reshape(self.signal_shape), truth) - truth)

    def notes(self, y: Array, z: Array, residual: float) -> list[Note]:
        support = self.support if self.found_support is None else self.found_support
        pixels, notes = int(support.sum()), []
        # Each pixel of a complex object is two unknowns; a real object's pattern holds each magnitude twice.
        if self.m <= 2 * pixels:
            which = "The support" if self.found_support is None else "The support that was found"
            notes.append(
                fault(
                    f"{which} is too large for a unique answer: it has {pixels:,} pixels, for {self.m:,} measurements. "
                    "Many objects fit such data. It takes more than two measurements per pixel, and four are usual: "
                    "give a tighter support, or sample the pattern more finely.",
                    "large-support",
                )
            )
        if sum(side > 1 for side in self.signal_shape) == 1:
            notes.append(
                fault(
                    "In one dimension, many different signals usually share the same Fourier magnitudes, "
                    "however finely they are sampled. A close fit need not be the signal.",
                    "one-dimension",
                )
            )
        return notes


class FourierProjections(SupportProjections):
    """A frequency that was not measured keeps the iterate's own value."""

    def __init__(self, system: System) -> None:
        assert isinstance(system.A, FourierOperator)
        super().__init__(system, system.A.support)
        self.A = system.A
        measured_y, measured = self.A.on_grid(system.y), self.A.on_grid(np.ones(self.A.m))
        y, weight, copies = measured_y, measured, np.ones(self.shape[-1])
        kept = self.shape[-1]
        if system.is_real:
            # The real part of P_M w averages q with −q, so half of the transform is enough.
            weight = (measured + mirrored(measured)) / 2
            y = np.divide(y + mirrored(y), 2 * weight, out=np.zeros(self.shape), where=weight > 0)
            kept = self.shape[-1] // 2 + 1
            copies[1 : (self.shape[-1] + 1) // 2] = 2
        self._unavoidable_misfit = norm(measured * (measured_y - y)) ** 2
        self._y, self._misfit_weight = y[..., :kept].copy(), (weight * copies)[..., :kept].copy()
        self._target, self._free = (weight * np.maximum(y, 0))[..., :kept].copy(), 1 - weight[..., :kept]

    def with_support(self, latest: Pass, support: Array) -> Pass:
        self.A.found_support = support.reshape(self.shape)
        return super().with_support(latest, support)

    def onto_magnitudes(self, w: Array) -> Array:
        u = self._transform(w)
        u *= self._target / magnitude(u) + self._free
        return (scipy.fft.irfftn if self.system.is_real else scipy.fft.ifftn)(u, self.shape, overwrite_x=True).ravel()

    def estimate(self, fitted: Array) -> Pass:
        z = self.system.project(self.signal_of(fitted))
        gap = np.abs(self._transform(z)) - self._y
        return Pass(z, self.system.relative(inner(gap, self._misfit_weight * gap) + self._unavoidable_misfit))

    def first_support(self) -> Array:
        """Where the autocorrelation, the inverse transform of y², is strong. It is twice as wide as the object."""
        given, strength = self.A.support, np.abs(scipy.fft.ifftn(self.A.on_grid(np.maximum(self.system.y, 0) ** 2)))
        strong = shifted(strength >= _STRONG_CORRELATION * strength.max(), middle_of(given)) & given
        return (strong if strong.any() else given).ravel()

    def random_start(self, rng: np.random.Generator) -> Array:
        """The measured magnitudes with the phases of noise, cut to the support."""
        inside: Array = self.given.ravel()
        if inside.all():  # uncut, any phases would fit the data exactly
            inside = np.zeros(self.shape, bool)
            inside[tuple(slice(side // 4, side // 4 + (side + 1) // 2) for side in self.shape)] = True
            inside = inside.ravel()
        noise = inside * gaussian(rng, (self.A.n,), not self.system.is_real)
        noise *= self.system.y_norm / math.sqrt(self.A.n) / norm(noise)
        if self.system.constraint == "nonnegative":
            noise = np.abs(noise)
        return self.system.project(inside * self.onto_magnitudes(noise))

    def _transform(self, w: Array) -> Array:
        return (scipy.fft.rfftn if self.system.is_real else scipy.fft.fftn)(w.reshape(self.shape))
