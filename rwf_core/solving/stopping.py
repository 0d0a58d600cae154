"""When a run ends, and with which status. Judged without the true signal."""

import math
from collections.abc import Sequence

from ..algorithms.base import Pass
from ..algorithms.stalling import has_stalled
from ..arrays import norm
from ..metrics import relative
from ..system import System
from .options import Options
from .results import Status

_DIVERGED = 1e6  # times the starting residual


class StoppingRule:
    """It sees the start, and then every pass."""

    def __init__(self, system: System, options: Options, start: Pass, watch_moves: bool) -> None:
        self._system, self._options, self._watch_moves = system, options, watch_moves
        self._ceiling = _DIVERGED * max(1.0, start.residual)
        self._residuals: list[float] = []
        self._moves: list[float] = []

    def is_close_enough(self, latest: Pass) -> bool:
        return bool(self._options.tol) and latest.residual <= self._options.tol

    def at_start(self, start: Pass) -> Status | None:
        if not self._system.y_norm or self.is_close_enough(start):
            return Status.CONVERGED
        return Status.MAX_PASSES if self._options.max_passes == 0 else None

    def after_pass(self, passes: int, previous: Pass, latest: Pass) -> Status | None:
        if self._watch_moves:
            self._moves.append(relative(norm(latest.z - previous.z), norm(latest.z)))
        if latest.residual > self._ceiling:
            return Status.DIVERGED
        if self.is_close_enough(latest) and (not latest.is_moving or passes >= self._options.max_passes):
            return Status.CONVERGED
        if self._options.tol and latest.may_settle:
            self._residuals.append(latest.residual)
            still_improving = self._moves and _is_closing_in(self._moves, self._options.tol)
            if not still_improving and has_stalled(self._system, self._residuals, latest.exact):
                return Status.DIVERGED if latest.exact and _is_thrashing(self._residuals) else Status.SETTLED
        return Status.MAX_PASSES if passes >= self._options.max_passes else None


def _is_thrashing(residuals: Sequence[float]) -> bool:
    """A step that is too long can throw z about for ever, far from its best fit, and never overflow."""
    recent = residuals[-10:]
    return sum(recent) / len(recent) > max(0.3, 1.5 * min(residuals))


def _is_closing_in(moves: Sequence[float], tol: float) -> bool:
    """Are the iterate's relative moves still shrinking toward `tol`?"""
    return moves[-1] > tol and min(moves[-10:]) < 0.9 * min(moves[:-10], default=math.inf)
