"""RWF and AltMin on a spectrogram. Both start from random phases: a spectral start would hold one loud moment."""

from collections.abc import Iterator
from dataclasses import replace

from ...algorithms.altmin import ALTMIN
from ...algorithms.base import Pass, Tuning, batch_passes
from ...algorithms.projections import PROJECTION_START
from ...algorithms.rwf import RWF
from ...arrays import Array
from ...system import System
from .operator import SpectrogramProjections


def _griffin_lim(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    """z ← Σ_t window · IFFT(y ph(A z)) / Σ_t window²."""
    P = SpectrogramProjections(system)

    def update(z: Array, _: int) -> tuple[Array, float]:
        nearest, residual = P.both(z)
        return z + tuning.step * (nearest - z), residual

    return batch_passes(system, z, update)


GRIFFIN_LIM = replace(ALTMIN, start=PROJECTION_START, passes=_griffin_lim)
RWF_FROM_RANDOM_PHASES = replace(RWF, start=PROJECTION_START)
