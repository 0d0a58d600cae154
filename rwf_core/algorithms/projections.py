"""The two projections of which ER, HIO and RAAR are made.

P_M gives an iterate w the measured magnitudes. P_S makes it a signal that is allowed. For a plain Fourier
transform w is a picture, which may spill over the support. For any other operator w is a vector of
measurements, which may leave the range of A: the range then plays the part of the support.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

import numpy as np
import scipy.fft

from ..arrays import Array, gaussian, inner, magnitude, norm, phase
from ..initializers import INITIALIZERS, Initializer, Thresholds, starting_point
from ..operators.fourier_symmetries import middle_of, mirrored, shifted
from ..operators.oversampled_fourier import FourierOperator
from ..system import System
from .base import Pass, Tuning

_AT_REST = 1e-6  # a move of the iterate, relative to the misfit that is left
_STRONG_CORRELATION = 0.04  # a share of the peak


class Projections(ABC):
    def __init__(self, system: System) -> None:
        self.system = system

    @abstractmethod
    def iterate_of(self, z: Array) -> Array: ...

    @abstractmethod
    def signal_of(self, w: Array) -> Array:
        """The signal whose iterate is nearest to w, as a new vector. It may have negative entries."""

    @abstractmethod
    def onto_magnitudes(self, w: Array) -> Array:
        """P_M."""

    def onto_support(self, w: Array) -> Array:
        """P_S."""
        return self.iterate_of(self.system.project(self.signal_of(w)))

    def allowed_part(self, w: Array, judge: Array) -> Array:
        """The part of w in the places where `judge` keeps to the support and the constraint."""
        z = self.signal_of(w)
        if self.system.constraint == "nonnegative":
            z *= self.signal_of(judge) >= 0
        return self.iterate_of(z)

    def estimate(self, fitted: Array) -> Pass:
        """The signal P_S P_M w, from fitted = P_M w."""
        z = self.system.project(self.signal_of(fitted))
        return Pass(z, self.system.residual(z))


class RangeProjections(Projections):
    def __init__(self, system: System) -> None:
        super().__init__(system)
        self._y = np.maximum(system.y, 0)
        self._solve_normal = system.A.normal_solver(system.is_real)
        # Solving for the change from the last estimate keeps an inexact solver's error out of the answer.
        self._z = np.zeros(system.A.n, float if system.is_real else complex)
        self._u = self.iterate_of(self._z)

    def iterate_of(self, z: Array) -> Array:
        return self.system.A.forward(z)

    def signal_of(self, w: Array) -> Array:
        return self._z + self._solve_normal(self.system.A.adjoint(w - self._u, self.system.is_real))

    def onto_magnitudes(self, w: Array) -> Array:
        return self._y * phase(w)

    def estimate(self, fitted: Array) -> Pass:
        self._z = self.system.project(self.signal_of(fitted))
        self._u = self.iterate_of(self._z)
        return Pass(self._z, self.system.relative(norm(np.abs(self._u) - self.system.y) ** 2))


class FourierProjections(Projections):
    """A frequency that was not measured keeps the iterate's own value. `support` may be changed between passes."""

    def __init__(self, system: System) -> None:
        super().__init__(system)
        assert isinstance(system.A, FourierOperator)
        self.A, self.shape = system.A, system.A.signal_shape
        self.support = self.A.support.ravel()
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

    def iterate_of(self, z: Array) -> Array:
        return z

    def signal_of(self, w: Array) -> Array:
        return w * self.support

    def onto_magnitudes(self, w: Array) -> Array:
        u = self._transform(w)
        u *= self._target / magnitude(u) + self._free
        return (scipy.fft.irfftn if self.system.is_real else scipy.fft.ifftn)(u, self.shape, overwrite_x=True).ravel()

    def estimate(self, fitted: Array) -> Pass:
        z = self.system.project(self.signal_of(fitted))
        gap = np.abs(self._transform(z)) - self._y
        return Pass(z, self.system.relative(inner(gap, self._misfit_weight * gap) + self._unavoidable_misfit))

    def autocorrelation_support(self) -> Array:
        """Where the autocorrelation, the inverse transform of y², is strong. It is twice as wide as the object."""
        given, strength = self.A.support, np.abs(scipy.fft.ifftn(self.A.on_grid(np.maximum(self.system.y, 0) ** 2)))
        strong = shifted(strength >= _STRONG_CORRELATION * strength.max(), middle_of(given)) & given
        return (strong if strong.any() else given).ravel()

    def random_start(self, rng: np.random.Generator) -> Array:
        """The measured magnitudes with the phases of noise, cut to the support."""
        inside = self.A.support.ravel()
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


# (the projections, w, P_M w, β) -> the next w
Update = Callable[[Projections, Array, Array, float], Array]


def projections_for(system: System) -> Projections:
    return FourierProjections(system) if isinstance(system.A, FourierOperator) else RangeProjections(system)


def one_pass(P: Projections, w: Array, update: Update, beta: float) -> tuple[Array, Pass]:
    """The next iterate, and the estimate P_S P_M w, which is not the iterate.

    The residual of such a method may stay level for long and then fall, so it is no sign of having settled.
    """
    fitted = P.onto_magnitudes(w)
    latest = P.estimate(fitted)
    return update(P, w, fitted, beta), latest._replace(may_settle=False)


def passes_until_at_rest(system: System, z: Array, tuning: Tuning, update: Update) -> Iterator[Pass]:
    P = projections_for(system)
    w = P.iterate_of(z)
    while True:
        previous, (w, latest) = w, one_pass(P, w, update, tuning.step)
        yield latest
        if tuning.tol and norm(w - previous) <= _AT_REST * latest.residual * norm(w) < math.inf:
            return


def _start(system: System, thresholds: Thresholds, rng: np.random.Generator) -> Array:
    if isinstance(system.A, FourierOperator):
        return FourierProjections(system).random_start(rng)
    return starting_point(system, INITIALIZERS["rwf"], thresholds, rng)


# Without masks a spectral start says nothing about the object. Elsewhere these methods start where RWF does.
PROJECTION_START = Initializer("random-phases", "Random phases, or RWF spectral", make=_start)
