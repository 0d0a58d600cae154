"""Ptychography: PIE, which is IRWF with one frame per update, and our recipe around it."""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from ...algorithms.base import Algorithm, Pass, Tuning, steps
from ...arrays import Array
from ...system import System
from .fit import AVERAGING, PLAIN, REFINING, SEARCHING, Extra, Rates, ScanFit
from .motion import mean_intensity
from .start import PLAIN_START, SEARCHING_START, set_probe

_WINDOW = 5  # passes over which progress is judged
_LONGEST_STAGE = 100
_SLOW = 0.03  # the share by which the residual must fall in a window, for a stage to go on
_POOR = 0.6  # of a featureless guess's residual; above it, a fit can linger and then find the object
_PAYS = 0.05  # the share by which more unknowns must beat the residual's trend, to be kept
_RETRY = 0.7  # unknowns that did not pay get another try once the residual has shrunk by this factor
_MAX_MODES = 4
# Residuals that call for no more unknowns, in units of a featureless guess's and of the photon noise's.
_CLOSE, _NOISE_MARGIN = 0.02, 1.25
_ROUNDING = 1e-5  # a residual close to what single precision can show


def _pie_passes(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    fit = ScanFit.of(system, z)
    set_probe(system, fit, tuning.rng, searches=False)
    while True:
        yield _pass(system, fit, fit.sweep(tuning.rng, PLAIN.times(tuning.step)))


def _pass(system: System, fit: ScanFit, misfit: float) -> Pass:
    system.project(fit.picture)
    return Pass(fit.z, system.relative(misfit * fit.model.unit**2), exact=False, extras=fit.model.extras())


class _Recipe:
    """Stages of PIE with momentum, each of which runs until progress is slow."""

    def __init__(self, system: System, z: Array, tuning: Tuning) -> None:
        self._system, self._tuning = system, tuning
        self._fit = ScanFit.of(system, z)
        self._extra = Extra.NONE
        self._residuals: list[float] = []

    def passes(self) -> Iterator[Pass]:
        fit = self._fit
        set_probe(self._system, fit, self._tuning.rng, searches=True)
        featureless, noise = (
            self._system.relative(misfit * fit.model.unit**2)
            for misfit in (fit.featureless_misfit(), fit.photon_misfit())
        )
        if not fit.model.scan.is_near_field:
            yield from self._stage(SEARCHING, slow=0.15, poor=_POOR * featureless)
        yield from self._stage(REFINING)
        yield from self._add_unknowns(close=max(_CLOSE * featureless, _NOISE_MARGIN * noise, _ROUNDING))
        for rates in AVERAGING:
            yield from self._stage(rates, slow=0.02)
        if not self._tuning.tol:
            yield from self._passes_with(AVERAGING[-1])

    def _passes_with(self, rates: Rates) -> Iterator[Pass]:
        self._fit.tidy()
        for misfit in self._fit.sweeps(self._tuning.rng, rates.times(self._tuning.step), self._extra):
            latest = _pass(self._system, self._fit, misfit)
            self._residuals.append(latest.residual)
            yield latest._replace(may_settle=False)

    def _stage(self, rates: Rates, slow: float = _SLOW, poor: float = math.inf) -> Iterator[Pass]:
        if self._best <= _ROUNDING:
            return
        for count, latest in enumerate(islice(self._passes_with(rates), _LONGEST_STAGE), 1):
            yield latest
            shortest = _WINDOW * (8 if latest.residual > poor else 1)
            if latest.residual <= _ROUNDING or (count > shortest and self._trend(count) > 1 - slow):
                return

    @property
    def _best(self) -> float:
        return min(self._residuals[-_WINDOW:], default=math.inf)

    def _trend(self, passes: int) -> float:
        """The factor by which the last window improved on the rest of the last `passes`."""
        return self._best / min(self._residuals[-passes:-_WINDOW])

    def _add_unknowns(self, close: float) -> Iterator[Pass]:
        trial_passes = {self._add_positions: 5, self._add_gains: 4, self._add_background: 8, self._add_mode: 10}
        failed_at = dict.fromkeys(trial_passes, math.inf)
        while add := next((add for add in failed_at if close < self._best < _RETRY * failed_at[add]), None):
            if not (yield from self._try(add, trial_passes[add])):
                failed_at[add] = self._best
            elif add != self._add_mode or len(self._fit.model.modes) == _MAX_MODES:
                del failed_at[add]

    def _try(self, add: Callable[[], None], passes: int) -> Generator[Pass, None, bool]:
        """Add unknowns for some passes, and keep them if they pay. Needless ones would only fit the noise."""
        fit = self._fit
        expected = self._best * min(1.0, self._trend(2 * _WINDOW)) ** (passes / _WINDOW)
        picture, model, extra, known = fit.picture.copy(), fit.model.copy(), self._extra, len(self._residuals)
        add()
        yield from islice(self._passes_with(REFINING), passes)
        if min(self._residuals[known:]) < (1 - _PAYS) * expected:
            yield from self._stage(REFINING)
            return True
        fit.picture, self._extra = picture, extra
        vars(fit.model).update(vars(model))  # in place, because the operator holds it
        del self._residuals[known:]
        return False

    def _add_positions(self) -> None:
        self._extra |= Extra.POSITIONS

    def _add_gains(self) -> None:
        self._extra |= Extra.GAINS

    def _add_background(self) -> None:
        self._extra |= Extra.BACKGROUND
        flat = mean_intensity(self._fit.frames)
        self._fit.model.background = (self._residuals[-1] * flat).astype(np.float32)

    def _add_mode(self) -> None:
        self._fit.model.add_mode(self._residuals[-1])


PIE = Algorithm(
    name="irwf",
    label="PIE",
    summary="IRWF with one frame per update, on the object and the probe together.",
    formula=r"O_j \leftarrow O_j - \frac{\rho\, \bar P r}{1.6 |P|^2 + 0.4 \max |P|^2}, \quad "
    r"P \leftarrow P - \frac{\rho\, \bar O_j r}{5 \max |O_j|^2}",
    source="Rodenburg and Faulkner; Maiden, Johnson and Li",
    steps=steps(1.0),
    start=PLAIN_START,
    passes=_pie_passes,
    scales_itself=True,
    replaces_zero_start=True,
)

SCAN_RECIPE = replace(
    PIE,
    name="auto",
    label="Auto",
    summary="PIE with momentum. It then refines the positions, and adds what else the frames call for.",
    source="RWF Lab",
    start=SEARCHING_START,
    passes=lambda system, z, tuning: _Recipe(system, z, tuning).passes(),
)
