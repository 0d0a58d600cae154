"""The two projections for one plain Fourier transform."""

import math
from functools import cached_property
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
LARGE = 2**17  # pixels; from here on, memory and not Python sets the pace
_PADDING = 8  # rows whose length is a power of two evict each other from the cache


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
        self._is_large, self._workers = len(self.shape) == 2 and self.A.n >= LARGE, workers_for(self.A.n)
        self._rooms: dict[str, Array] = {}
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
        """In the precision of w."""
        u = self._transform(w)
        target, free = self._in_single if u.dtype == np.complex64 else (self._target, self._free)
        factor = magnitude(u)
        np.divide(target, factor, out=factor)
        if not self.A.is_tight:
            factor += free
        u *= factor
        back = scipy.fft.irfftn if self.system.is_real else scipy.fft.ifftn
        return back(u, self.shape, overwrite_x=True, workers=self._workers).ravel()

    def estimate(self, fitted: Array) -> Pass:
        if self._is_large:
            z, u = self._cut_and_transformed(fitted)
        else:
            z = self.system.project(self.signal_of(fitted))
            u = self._transform(z)
        gap = np.abs(u)
        gap -= self._y
        weighted = gap if self.A.is_tight and not self.system.is_real else self._misfit_weight * gap
        return Pass(z, self.system.relative(inner(gap, weighted) + self._unavoidable_misfit))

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

    @cached_property
    def _in_single(self) -> tuple[Array, Array]:
        return self._target.astype(np.float32), self._free.astype(np.float32)

    def _transform(self, w: Array) -> Array:
        """The next transform may overwrite it."""
        if self.system.is_real:
            return scipy.fft.rfftn(w.reshape(self.shape), workers=self._workers)
        if not self._is_large:
            return scipy.fft.fftn(w.reshape(self.shape))
        room = self._room(np.result_type(w, np.complex64))
        room[...] = w.reshape(self.shape)
        return scipy.fft.fftn(room, overwrite_x=True, workers=self._workers)

    def _cut_and_transformed(self, fitted: Array) -> tuple[Array, Array]:
        """P_S in double precision, and its transform. The lines that miss the support are skipped."""
        inside = self.support.reshape(self.shape)
        rows, columns = box = bounding_box(inside)
        z = np.zeros(self.shape, np.result_type(fitted, float))
        self.system.project(np.multiply(fitted.reshape(self.shape)[box], inside[box], out=z[box]))
        u = self._room(np.dtype(complex))[:, : self._y.shape[1]]
        u[...] = 0
        if self.system.is_real:
            u[rows] = scipy.fft.rfft(z[rows], workers=self._workers)
        else:
            u[box] = z[box]
            u[:, columns] = scipy.fft.fft(u[:, columns], axis=0, overwrite_x=True, workers=self._workers)
        return z.ravel(), scipy.fft.fft(
            u, axis=0 if self.system.is_real else 1, overwrite_x=True, workers=self._workers
        )

    def _room(self, dtype: np.dtype) -> Array:
        if dtype.char not in self._rooms:
            self._rooms[dtype.char] = np.empty((self.shape[0], self.shape[1] + _PADDING), dtype)[:, : self.shape[1]]
        return self._rooms[dtype.char]


def bounding_box(inside: Array) -> tuple[slice, ...]:
    shadows = [inside] if inside.ndim == 1 else [np.asarray(inside.any(axis)) for axis in (1, 0)]
    return tuple(slice(at[0], at[-1] + 1) for at in map(np.flatnonzero, shadows))
