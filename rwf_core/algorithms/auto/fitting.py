"""The end of every attempt: the least-squares fit with the caller's own weights.

A search may lengthen weak rows, and their noise with them, so its result is not yet the best estimate.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from ...arrays import Array
from ...operators.base import Map, adjoint_of
from ...operators.conditioning import Conditioned, whitening
from ...operators.general import GeneralOperator
from ...operators.survey import reciprocal
from ...system import System
from ..base import Pass
from ..polish import polish
from ..stalling import until_level

_PLAIN_PASSES = 50  # an even matrix needs fewer
_PATIENCE = 8
_STAGES, _PASSES_PER_STAGE = (0.4, 0.6, 0.75, 0.85, 0.93), 3


class Fitter:
    """It whitens the matrix at once if that is cheap, and otherwise only when the fit is slow without."""

    def __init__(self, system: System) -> None:
        self._system, A = system, system.A
        self._can_whiten = isinstance(A, GeneralOperator) and A.can_factor and system.constraint != "nonnegative"
        self._whitens = self._can_whiten and isinstance(A, GeneralOperator) and A.is_cheap_to_factor

    def endless(self, z: Array) -> Iterator[Pass]:
        return polish(self._system, z, self._whitener if self._whitens else self._column_scaler)

    def toward_own_weights(self, z: Array) -> Iterator[Pass]:
        """A very long row holds on to whatever phase it first meets, so such rows get their weight back by stages."""
        system, A = self._system, self._system.A
        if not isinstance(A, GeneralOperator) or np.ptp(np.log(np.quantile(A.row_powers(), [0.4, 1]) + 1e-9)) < 3:
            return
        for floor in _STAGES:
            view = Conditioned(A).with_even_rows(floor)
            stage = Fitter(System(view.operator, view.row_scale * system.y, system.constraint))
            for latest in islice(stage.endless(z), _PASSES_PER_STAGE):
                z = latest.z
                yield Pass(z, system.residual(z))

    def until_level(self, z: Array) -> Iterator[Pass]:
        if self._can_whiten and not self._whitens:
            recent: list[float] = []
            for latest in islice(self.endless(z), _PLAIN_PASSES):
                yield latest
                z, recent = latest.z, [*recent[-3:], latest.residual]
                # At a close fit, a direction that A hardly sees would look level to a looser test.
                if len(recent) == 4 and np.ptp(recent) <= (1e-5 if recent[-1] > 0.003 else 1e-9) * recent[-1]:
                    return
            self._whitens = True
        yield from until_level(self._system, self.endless(z), _PATIENCE)

    @cached_property
    def _column_scaler(self) -> Map:
        A = self._system.A
        coverage: Array = np.asarray(A.lighting.coverage, float)
        if isinstance(A, GeneralOperator) and A.irregularities():
            coverage = A.column_powers() / A.m
        return reciprocal(coverage).__mul__

    @cached_property
    def _whitener(self) -> Map:
        A = self._system.A
        assert isinstance(A, GeneralOperator)
        basis, _ = whitening(A.normal_matrix(self._system.is_real) / A.m)
        back = adjoint_of(basis)
        return lambda gradient: basis @ back(gradient)
