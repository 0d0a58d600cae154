"""HIO and ER on a large pattern. The iterate is kept as its spectrum, so each transform needs only the support's box.

Outside the support HIO makes w − β P_M w, and so does its spectrum. Only what differs inside is transformed.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import cast

import numpy as np
import scipy.fft

from ...algorithms.base import Pass, Tuning
from ...algorithms.hio import HIO
from ...algorithms.projections import is_at_rest
from ...arrays import Array, inner, magnitude
from ...system import System
from ...threads import over_strips, workers_for
from .projections import FourierProjections, bounding_box

_LARGE = 2**17  # pixels; from here on, the transforms and not Python set the pace
_PADDING = 8  # rows whose length is a power of two evict each other from the cache
_PASSES_PER_LOOK = 10  # at whether HIO has come to rest


def is_large(P: FourierProjections) -> bool:
    return len(P.shape) == 2 and math.prod(P.shape) >= _LARGE


class Spectrum:
    """An iterate, in the precision of the picture w that it is made from. A new support needs a new one."""

    def __init__(self, P: FourierProjections, w: Array) -> None:
        self._P, self._is_real, self._workers = P, P.system.is_real, workers_for(w.size)
        w, support = w.reshape(P.shape), P.support.reshape(P.shape)
        self._box = bounding_box(support)
        self.inside = support[self._box]
        self._values = w[self._box] * self.inside
        self.u: Array = (scipy.fft.rfft2 if self._is_real else scipy.fft.fft2)(w, workers=self._workers)
        self._room = np.empty((len(self.u), self.u.shape[1] + _PADDING), self.u.dtype)[:, :-_PADDING]
        self._target, self._free, self._y, self._weight = (each.astype(w.real.dtype) for each in P.on_the_spectrum)
        self._own: Array | None = None  # the spectrum of `_values`, while it is known

    def picture(self) -> Array:
        return (scipy.fft.irfft2 if self._is_real else scipy.fft.ifft2)(self.u, self._P.shape).ravel()

    def hio(self, beta: float, estimates: bool = True, smooth: Callable[[Array], object] | None = None) -> Pass | None:
        """One pass, and its estimate if that is asked for. `smooth` may then overwrite the values in the box."""
        fitted = self._fitted(beta)
        is_linear = self._P.system.constraint != "nonnegative" and not smooth
        if estimates and is_linear:  # the estimate's transform serves the update too
            return self._from_the_estimate(fitted, beta)
        latest = self._estimate(fitted) if estimates else None
        pushed = self._values - beta * fitted
        self._values = np.where(fitted >= 0, fitted, pushed) if self._P.system.constraint == "nonnegative" else fitted
        if smooth:
            smooth(self._values)
        self.u += self._transform(self._values - pushed)
        self._own = None
        return latest

    def er(self) -> Pass:
        self._values = self._P.system.project(self._fitted(0))
        latest = self._estimate(self._values)
        self.u[...], self._own = self._room, None
        return latest

    def _from_the_estimate(self, fitted: Array, beta: float) -> Pass:
        own = self._transform(self._values).copy() if self._own is None else self._own
        self._values, self._own = fitted, own

        def update(rows: slice) -> None:
            self.u[rows] -= own[rows]
            own[rows] = self._room[rows]
            self.u[rows] += (1 + beta) * own[rows]

        return self._estimate(fitted, update)

    def _fitted(self, beta: float) -> Array:
        """P_M w within the support. It leaves the spectrum of w − β P_M w."""

        def impose(rows: slice) -> None:
            factor = magnitude(u := self.u[rows])
            np.divide(self._target[rows], factor, out=factor)
            if not self._P.A.is_tight:
                factor += self._free[rows]
            np.multiply(u, factor, out=self._room[rows])
            if beta:
                u *= 1 - beta * factor

        over_strips(self.u.shape, impose)
        (rows, columns), workers = self._box, self._workers
        half_way = _in_place(scipy.fft.ifft, self._room, 0 if self._is_real else 1, workers)
        if self._is_real:
            return scipy.fft.irfft(half_way[rows], self._P.shape[1], workers=workers)[:, columns] * self.inside
        return _in_place(scipy.fft.ifft, half_way[:, columns], 0, workers)[rows] * self.inside

    def _transform(self, values: Array) -> Array:
        """Of a picture that is zero outside the box. The next transform overwrites it."""
        (rows, columns), room, workers = self._box, self._room, self._workers
        room[...] = 0
        if self._is_real:
            room[rows] = scipy.fft.rfft(np.pad(values, ((0, 0), (columns.start, 0))), self._P.shape[1], workers=workers)
        else:  # the columns are the slower way, so they go first, while they are few
            room[rows, columns] = values
            _in_place(scipy.fft.fft, room[:, columns], 0, workers)
        return _in_place(scipy.fft.fft, room, 0 if self._is_real else 1, workers)

    def _estimate(self, fitted: Array, also: Callable[[slice], None] = lambda _: None) -> Pass:
        z = np.zeros(self._P.shape, np.result_type(fitted, float))
        z[self._box] = values = self._P.system.project(fitted.copy())
        u, is_even = self._transform(values), self._P.A.is_tight and not self._is_real

        def misfit(rows: slice) -> float:
            also(rows)
            gap = np.abs(u[rows])
            gap -= self._y[rows]
            return inner(gap, gap if is_even else self._weight[rows] * gap)

        residual = self._P.residual(math.fsum(over_strips(u.shape, misfit)))
        return Pass(z.ravel(), residual, exact=u.dtype == complex, may_settle=False)


def _in_place(transform: Callable[..., Array], u: Array, axis: int, workers: int) -> Array:
    """SciPy does so when it may, but does not promise to."""
    if not np.may_share_memory(u, result := transform(u, axis=axis, overwrite_x=True, workers=workers)):
        u[...] = result
    return u


def _passes(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    if not is_large(P := FourierProjections(system)):
        yield from HIO.passes(system, z, tuning)
        return
    spectrum = Spectrum(P, z)
    for done in count():
        before = spectrum.u.copy() if tuning.tol and done % _PASSES_PER_LOOK == 0 else None
        yield (latest := cast(Pass, spectrum.hio(tuning.step)))
        if before is not None and is_at_rest(before, spectrum.u, latest.residual):
            return


HIO_ON_A_PATTERN = replace(HIO, passes=_passes)
