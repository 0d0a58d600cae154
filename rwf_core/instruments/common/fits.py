"""A recovery takes several fits. A watcher sees them as one stretch of progress."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...arrays import Array
from ...notes import Note
from ...solving.options import Options
from ...solving.results import Progress, Result
from ...solving.run import Run
from ...solving.solver import Callback, drive
from .verdict import Trust, Verdict

Arguments = dict[str, Any]  # of `solve`


@dataclass(frozen=True, eq=False)
class Recovery:
    """A result, and the verdict on it."""

    result: Result
    verdict: Verdict
    arguments: Arguments = field(repr=False)
    fit: int = field(repr=False)  # which of the fits gave the result
    notes: tuple[Note, ...] = ()
    asked: dict[str, Any] = field(default_factory=dict, repr=False)  # the arguments of `recover`
    stopped_at: tuple[int, int] | None = field(default=None, repr=False)  # the fit and the pass

    @property
    def x(self) -> Array:
        return self.result.x

    @property
    def trust(self) -> Trust:
        return self.verdict.trust


class Step(NamedTuple):
    """What a watcher sees after each pass of each fit."""

    activity: str
    share_done: float
    progress: Progress
    fit: int  # counts the fits, from 1
    may_be_result: bool  # False for a trial


Watcher = Callable[[Step], object]  # it stops the work by returning True


class Fits:
    def __init__(self, watch: Watcher, usual_passes: int) -> None:
        self._watch, self._usual_passes = watch, usual_passes
        self.stopped_at: tuple[int, int] | None = None
        self.asked: dict[str, Any] = {}  # the arguments of `recover`, with None for what was left to the data
        self.count = 0
        self._share_done = 0.0

    @property
    def was_stopped(self) -> bool:
        return self.stopped_at is not None

    def trial(self, A: Any, y: Array, arguments: Arguments, activity: str, until: float) -> Result:
        """`solve`, without its search for the cause of a poor fit."""
        run = Run(A, y, Options(**arguments))
        drive(run, self.callback(activity, until, is_trial=True))
        return run.result()

    def callback(self, activity: str, until: float, is_trial: bool = False) -> Callback:
        """Fits stop by themselves, so the share only tends to `until`."""
        begun, usual = self._share_done, self._usual_passes
        self.count += 1
        self._share_done = until = max(until, begun)

        def report(progress: Progress) -> bool:
            share = until - (until - begun) * 0.2 ** (progress.passes / usual)
            if self._watch(Step(activity, share, progress, self.count, not is_trial)):
                self.stopped_at = self.count, progress.passes
            return self.was_stopped

        return report
