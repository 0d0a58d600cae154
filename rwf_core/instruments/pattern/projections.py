"""The two projections for one plain Fourier transform."""

import math
from typing import Protocol, cast

import numpy as np
import scipy.fft

from ...algorithms.base import Pass
from ...algorithms.projections import SupportProjections
from ...arrays import Array, gaussian, inner, magnitude, norm
from ...periodic import middle_of, mirrored, shifted
from ...system import System
from ...threads import workers_for

_STRONG_CORRELATION = 0.04  # a share of the peak


class _Transform(Protocol):
    """What the projections need of `FourierOperator`, which makes them."""

    m: int
    n: int
    is_tight: bool
    support: Array
    found_support: Array | None

    def on_grid(self, values: Array) -> Array: ...


class FourierProjections(SupportProjections):
    """A frequency that was not measured keeps the iterate's own value."""

    def __init__(self, system: System) -> None:
        self.A = cast(_Transform, system.A)
        super().__init__(system, self.A.support)
        self._workers = workers_for(self.A.n)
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

    @property
    def on_the_spectrum(self) -> tuple[Array, Array, Array, Array]:
        """P_M multiplies u by the first / |u| + the second. Then y, and the weight of each squared misfit."""
        return self._target, self._free, self._y, self._misfit_weight

    def onto_magnitudes(self, w: Array) -> Array:
        u = self._transform(w)
        factor = magnitude(u)
        np.divide(self._target, factor, out=factor)
        if not self.A.is_tight:
            factor += self._free
        u *= factor
        back = scipy.fft.irfftn if self.system.is_real else scipy.fft.ifftn
        return back(u, self.shape, overwrite_x=True, workers=self._workers).ravel()

    def estimate(self, fitted: Array) -> Pass:
        z = self.system.project(self.signal_of(fitted))
        gap = np.abs(self._transform(z))
        gap -= self._y
        weighted = gap if self.A.is_tight and not self.system.is_real else self._misfit_weight * gap
        return Pass(z, self.residual(inner(gap, weighted)))

    def residual(self, misfit: float) -> float:
        return self.system.relative(misfit + self._unavoidable_misfit)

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
        forward = scipy.fft.rfftn if self.system.is_real else scipy.fft.fftn
        return forward(w.reshape(self.shape), workers=self._workers)


def bounding_box(inside: Array) -> tuple[slice, ...]:
    shadows = [inside] if inside.ndim == 1 else [np.asarray(inside.any(axis)) for axis in (1, 0)]
    return tuple(slice(at[0], at[-1] + 1) for at in map(np.flatnonzero, shadows))
