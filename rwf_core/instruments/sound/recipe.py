"""The default recipe for sound: a start from the magnitudes' slopes, Griffin-Lim with momentum, then rounds of RAAR.

A round shakes the phases loose with a β near 1, lowers β, and ends with momentum again. Lowering β gains about
2.5 dB over a fixed one. Each pass takes one transform each way, in single precision, a strip of frames at a time.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...algorithms.base import Algorithm, Pass, Tuning
from ...arrays import Array, inner, magnitude
from ...system import System
from .operator import SpectrogramOperator
from .start import integrated_phases

_MOMENTUM = 0.95
_FIRST_BETA, _LAST_BETA = 0.99, 0.9
_OPENING, _FIRST_ROUND_END = 30, 100  # passes. Each later round is as long as all that went before.
_SHORTEST_ROUND = 50  # a shorter one ends no lower than momentum alone
_REFLECTING = 0.75  # the share of a round that RAAR takes
_LEAST_GAIN = 0.99  # the residual after a round, relative to that before it, above which the fit has settled
_NEARLY_EXACT = 1e-5  # a residual, below which single precision would soon hold the fit back
_DIMMEST = 1e-3  # of the largest coverage; a sample under a window's very edge would otherwise become a click


class _Move(NamedTuple):
    is_reflecting: bool
    weight: float  # β, or the momentum


_GLIDE = _Move(False, _MOMENTUM)


def _rounds(max_passes: int) -> Iterator[list[_Move]]:
    """The last one is cut or stretched to end with the passes."""
    done, end = _OPENING, _FIRST_ROUND_END
    yield [_GLIDE] * _OPENING
    while max_passes - done >= _SHORTEST_ROUND:
        end = max_passes if max_passes - end < _SHORTEST_ROUND else end
        shares = np.linspace(0, 1, round(_REFLECTING * (end - done)), endpoint=False)
        betas = 1 - (1 - _FIRST_BETA) * ((1 - _LAST_BETA) / (1 - _FIRST_BETA)) ** shares**2
        yield [_Move(True, beta) for beta in betas.tolist()] + [_GLIDE] * (end - done - betas.size)
        done, end = end, 2 * end
    yield [_GLIDE] * (max_passes - done + 1)


class _Search:
    """Both methods have the iterate w = memory + pull · A x, where x is the signal nearest to the last P_M w."""

    def __init__(self, system: System, dtype: type) -> None:
        assert isinstance(system.A, SpectrogramOperator)
        self._system, self._stft, self._measured = system, system.A.stft, system.A.measured
        self._peak = float(np.abs(system.y).max())  # in these units, squares stay within single precision
        self._unit = self._peak / system.A.gain
        self.y: Array = np.empty(self._stft.shape, dtype)
        np.divide(system.A.on_grid(system.y), self._peak, out=self.y, casting="same_kind")
        coverage = self._stft.coverage(self.y.dtype)
        self._weights = 1 / np.maximum(coverage, _DIMMEST * coverage.max())
        self._memory = np.zeros(self.y.shape, np.result_type(dtype, np.complex64))
        self._pull, self._last_move = 1.0, _GLIDE

    def own(self, z: Array) -> Array:
        return (z / self._unit).astype(self.y.dtype)

    def reported(self, x: Array, residual: float) -> Pass:
        return Pass(np.multiply(x, self._unit, dtype=float), residual, exact=False, may_settle=False)

    def start(self, rng: np.random.Generator) -> Array:
        y = np.maximum(self.y, 0) if self._measured is None else _filled(np.maximum(self.y, 0), self._measured)
        phases = integrated_phases(self._stft, y, rng)
        spectra = self._stft.overlap_add(lambda strip: y[strip] * np.exp(1j * phases[strip]), y.dtype)
        return self._system.project(spectra * self._weights)

    def advance(self, x: Array, move: _Move) -> tuple[Array, float]:
        """The next signal, and the residual of this one."""
        is_fresh = move.is_reflecting != self._last_move.is_reflecting
        analyze, pull, weight, misfits = self._stft.analyzer(x), self._pull, move.weight, []

        def fitted_spectra(strip: slice) -> Array:
            u, y, memory = analyze(strip), self.y[strip], self._memory[strip]
            w = u if is_fresh else memory + pull * u
            gap, scale = np.abs(u) - y, np.maximum(y, 0) / magnitude(w)
            if self._measured is not None:
                gap, scale = gap * self._measured[strip], np.where(self._measured[strip], scale, 1)
            misfits.append(inner(gap, gap))
            fitted = w * scale
            memory[:] = weight * (w - u) + (1 - 2 * weight) * fitted if move.is_reflecting else -weight * u
            return fitted

        ahead = self._stft.overlap_add(fitted_spectra, x.dtype)
        ahead *= self._weights
        self._pull, self._last_move = 2 * weight if move.is_reflecting else 1 + weight, move
        return self._system.project(ahead), math.sqrt(math.fsum(misfits)) * (self._peak / self._system.y_norm)


def _filled(y: Array, measured: Array) -> Array:
    """A missing entry takes the mean of its measured neighbors."""
    import scipy.ndimage

    total, share = (scipy.ndimage.uniform_filter(each, 3, np.float32) for each in (y, measured.view(np.uint8)))
    return np.where(measured, y, np.maximum(total, 0) / np.maximum(share, 1 / 9))


def _passes(system: System, guess: Array, tuning: Tuning) -> Iterator[Pass]:
    """It reports the best fit so far, so that a run that is stopped early loses nothing."""
    search = _Search(system, np.float32)
    x = search.own(guess) if guess.any() else search.start(tuning.rng)
    ahead, residual = search.advance(x, _GLIDE)
    best = Pass(guess, system.residual(guess)) if guess.any() else search.reported(x, residual)
    yield best
    for moves in _rounds(tuning.max_passes):
        before = best.residual
        for move in moves:
            if best.residual < _NEARLY_EXACT and search.y.dtype == np.float32:
                search = _Search(system, np.float64)
                ahead = search.own(best.z)
            x = ahead
            ahead, residual = search.advance(x, move if search.y.dtype == np.float32 else _GLIDE)
            best = search.reported(x, residual) if residual < best.residual else best
            yield best
        if tuning.tol and moves[0].is_reflecting and best.residual > _LEAST_GAIN * before:
            return


ANNEALED = Algorithm(
    name="auto",
    label="Auto",
    summary="Starts from phases that the slopes of the magnitudes suggest. Then Griffin-Lim with momentum takes "
    "turns with RAAR, and the closest fit is kept.",
    formula=r"\text{RAAR, then}\quad z \leftarrow P_S P_M \big(z + \alpha (z - z_{\text{before}})\big)",
    source="RWF Lab",
    steps=None,
    start=None,
    passes=_passes,
    scales_itself=True,
    replaces_zero_start=True,
)
