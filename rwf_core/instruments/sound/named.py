"""RWF and AltMin on a spectrogram. Both start from random phases: a spectral start would hold one loud moment."""

from collections.abc import Iterator
from dataclasses import replace

from ...algorithms.altmin import ALTMIN
from ...algorithms.base import Pass, Tuning
from ...algorithms.projections import PROJECTION_START
from ...algorithms.rwf import RWF
from ...arrays import Array, norm
from ...system import System
from .operator import SpectrogramProjections


def _griffin_lim(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    """z ← Σ_t window · IFFT(y ph(A z)) / Σ_t window²."""
    P = SpectrogramProjections(system)
    u = P.iterate_of(z)
    fitted = P.onto_magnitudes(u)
    while True:
        z = system.project(z + tuning.step * (P.signal_of(fitted) - z))
        u = P.iterate_of(z)
        fitted = P.onto_magnitudes(u)
        # |P_M u − u| is the misfit, except where u is zero and has no phase.
        is_plain = u.all() and system.y.min() >= 0
        yield Pass(z, system.relative(norm(fitted - u) ** 2) if is_plain else system.residual(z))


GRIFFIN_LIM = replace(ALTMIN, start=PROJECTION_START, passes=_griffin_lim)
RWF_FROM_RANDOM_PHASES = replace(RWF, start=PROJECTION_START)
