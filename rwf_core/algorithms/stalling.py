"""When has progress stopped? Judged from the residuals alone."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..system import System
from .base import Pass

_CLOSE_FIT = 0.1
_SMALL_SIGNAL = 2**14


def _patience(system: System, residual: float, exact: bool, is_last_stage: bool) -> int:
    """How many passes without progress it takes to believe that none will come.

    With few measurements of a small signal, a method can wander at a poor fit for hundreds of passes
    and then find the solution; the jitter of an incremental one keeps that hope alive longest. Large
    signals average such luck away.
    """
    is_small, is_scarce = system.A.n <= _SMALL_SIGNAL, system.oversampling < 3
    if residual < _CLOSE_FIT:
        return 25 if is_small and is_scarce else 5
    if is_small and is_last_stage and system.oversampling < 6:
        return 250 if exact else 480
    return 250 if is_small and is_scarce else 12


def has_stalled(system: System, residuals: Sequence[float], exact: bool, is_last_stage: bool = True) -> bool:
    """`exact` is False for the residuals that an incremental method gathers, which jitter."""
    last = residuals[-1]
    recent = residuals[-6:]
    if len(recent) == 6 and max(recent) - min(recent) <= 1e-6 * last:
        return True
    window = _patience(system, last, exact, is_last_stage)
    if len(residuals) < 2 * window:
        return False
    before, after = sum(residuals[-2 * window : -window]), sum(residuals[-window:])
    if after < (1 - (1e-4 if exact else 1e-2)) * before:
        return False
    has_relapsed = after > 1.5 * before or after > 10 * window * min(residuals)
    is_diverging = has_relapsed or all(b > 1.001 * a for a, b in pairwise(recent[-3:]))
    return not is_diverging


def until_level(system: System, passes: Iterator[Pass], patience: float, gain: float = 0.99) -> Iterator[Pass]:
    """The passes, until the residual is flat or `patience` of them have not brought it down by the factor `gain`."""
    residuals: list[float] = []
    best, waited = math.inf, 0
    for latest in passes:
        yield latest
        residuals.append(latest.residual)
        best, waited = (latest.residual, 0) if latest.residual < gain * best else (best, waited + 1)
        if waited >= patience or has_stalled(system, residuals, exact=True, is_last_stage=False):
            return
