"""One attempt at a problem: a start, a search in some coordinates, and a fit with the caller's own weights."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, gaussian, norm
from ...initializers import INITIALIZERS, PAPER_THRESHOLDS, starting_point
from ...operators.abilities import single_precision_blocks
from ...operators.base import Feature
from ...operators.conditioning import Conditioned
from ...system import System
from ..base import Pass, Tuning, gradient_passes
from ..polish import polish
from ..raf import RAF
from ..rwf import reshaped
from ..stalling import has_stalled, until_level
from ..vamp import message_passes
from .incremental import fits_single_precision, in_single_precision, incremental_search

_BLOWN_UP = 3.0  # z = 0 has residual 1, so several times that is no search for a solution
_NEAR, _ROUGHLY_ZERO = 0.1, 1e-3
_GAUSSIAN_CURVATURE = 1.8  # at m = 8n, where the published steps hold

Search = Callable[[System, Array, Tuning], Iterator[Pass]]


@dataclass(frozen=True)
class Attempt:
    """`start` is "spectral", "flat", "best" (whichever of those two fits better) or "random"."""

    original: System
    search: Search
    start: str = "best"
    conditioned: Conditioned | None = None
    is_gaussian_like: bool = False  # then a false minimum fits far worse than weak noise does

    @cached_property
    def system(self) -> System:
        """The equations that the search sees."""
        original, view = self.original, self.conditioned
        if view is None:
            return original
        constraint = original.constraint if view.keeps_signs else original.constraint and "real"
        if np.iscomplexobj(view.basis):
            constraint = None
        return System(view.operator, view.row_scale * original.y, constraint, original.checkpoint)

    def begin(self, tuning: Tuning) -> Pass:
        """The start, as the search sees it."""
        if self.start == "random":
            z = starting_point(self.system, INITIALIZERS["random"], PAPER_THRESHOLDS, tuning.rng)
            return Pass(z, self.system.residual(z))
        flat = starting_point(self.original, INITIALIZERS["flat"], PAPER_THRESHOLDS, tuning.rng)
        starts = [] if self.start == "spectral" else [self._coordinates(flat)]
        if self.start != "flat":
            starts.append(starting_point(self.system, INITIALIZERS["optimal"], PAPER_THRESHOLDS, tuning.rng))
        return min((_at_best_scale(self.system, z) for z in starts), key=lambda start: start[0])[1]

    def passes(self, start: Array, tuning: Tuning) -> Iterator[Pass]:
        if self.conditioned and Feature.ROWS in self.system.A.offers and not tuning.step_was_given:
            powers = self.conditioned.operator.row_powers()  # rows that stayed short leave the others too long
            tuning = replace(tuning, step=tuning.step * float(powers.mean() ** 2 / np.mean(powers**2)))
        return self.search(self.system, start, tuning)

    def _coordinates(self, z: Array) -> Array:
        return z if self.conditioned is None else self.conditioned.from_original(z)

    def given(self, guess: Array) -> Pass:
        """`seen` for a start, whose residual need not be exact unless it is small."""
        z = self._coordinates(guess)
        residual = self.system.relative(_rough_misfit_and_power(self.system, z)[0])
        return Pass(z, residual, exact=False) if _ROUGHLY_ZERO < residual < _BLOWN_UP else self.seen(guess)

    def seen(self, z: Array) -> Pass:
        """A guess of the caller's, as the search sees it."""
        z = self._coordinates(z)
        return Pass(z, self.system.residual(z))

    def reported(self, latest: Pass) -> Pass:
        """A pass of the search, with z and the residual of the original equations."""
        if self.conditioned is None:
            return latest
        z = self.conditioned.to_original(latest.z)
        if self.original.is_real and np.iscomplexobj(z):
            z = (z * np.exp(-0.5j * np.angle((z * z).sum()))).real.copy()
        if self.original.constraint == "nonnegative":
            z = self.original.project(z if z.sum() > 0 else -z)
        return Pass(z, self.original.residual(z))


def _rough_misfit_and_power(system: System, z: Array) -> Array:
    blocks = system.A.blocks
    if fits_single_precision(system) and system.A.lighting.by_transforms:
        blocks, z = single_precision_blocks(system.A)[0], in_single_precision(z)
    return np.sum([block.misfit_and_power(z, system.y[block.rows]) for block in blocks], axis=0)


def _at_best_scale(system: System, z: Array) -> tuple[float, Pass]:
    """The misfit that z would have at its best scale, and z itself unless that scale is far off."""
    misfit, power = _rough_misfit_and_power(system, z)
    total = system.y_norm**2
    overlap = (total + power - misfit) / 2
    if not power or overlap <= 0:
        return math.inf, Pass(z, system.relative(misfit), exact=False)
    if not 0.5 < power / total < 2:
        z, misfit = z * math.sqrt(total / power), system.residual(z * math.sqrt(total / power)) ** 2 * total
    return total - overlap**2 / power, Pass(z, system.relative(misfit), exact=False)


def _by_batches(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    residuals: list[float] = []
    for latest in incremental_search(system, z, tuning):
        residuals.append(latest.residual)
        if not tuning.step_was_given and not latest.residual < _BLOWN_UP:
            return  # this matrix is too far from Gaussian for a fixed step
        yield latest
        if has_stalled(system, residuals, exact=False, is_last_stage=False) or _is_creeping(system, residuals):
            return


def _is_creeping(system: System, residuals: list[float]) -> bool:
    """At a close fit, slow progress means noise or a nearly flat direction. The polish deals with both."""
    is_close = len(residuals) > 8 and residuals[-9] < 0.1
    return is_close and system.oversampling >= 3 and 0.3 * residuals[-9] < residuals[-1] < 1.5 * residuals[-9]


def by_messages(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    for latest in message_passes(system, z, at_best_length=system.A.lighting.by_transforms):  # pictures would flicker
        z = latest.z
        yield latest
    yield from until_level(system, polish(system, z), patience=8, gain=0.5)


def directly(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    return (_by_batches if Feature.ROWS in system.A.offers else _by_gradients)(system, z, tuning)


def _by_gradients(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    """Without rows there is no jitter to shake z out of false minima. RAF's weights smooth many of them away."""
    if tuning.step_was_given:
        yield from until_level(system, gradient_passes(system, z, tuning.step, reshaped), patience=math.inf)
        return
    if system.residual(z) > _NEAR:
        step = RAF.default_step(system.A) * min(1.0, _GAUSSIAN_CURVATURE / _sharpest_curvature(system, tuning))
        for latest in until_level(system, RAF.passes(system, z, replace(tuning, step=step)), patience=15, gain=0.97):
            if not latest.residual < _BLOWN_UP:
                break
            z = latest.z
            yield latest
            if latest.residual < _NEAR:
                break
    yield from until_level(system, polish(system, z), patience=15, gain=0.5)


def _sharpest_curvature(system: System, tuning: Tuning) -> float:
    """The largest eigenvalue of A* A / m, roughly, by power iteration."""
    A, v = system.A, gaussian(tuning.rng, (system.A.n,), not system.is_real)
    for _ in range(6):
        v = A.adjoint(A.forward(v / (norm(v) or 1)), system.is_real) / A.m
    return norm(v) or 1.0
