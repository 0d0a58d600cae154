"""A recovery takes several fits. A watcher sees them as one stretch of progress."""

from collections.abc import Callable
from typing import NamedTuple

from ..solving.results import Progress
from ..solving.solver import Callback
from .loading import Measurements
from .roles import Kind

_USUAL_PASSES = {Kind.PATTERN: 1500, Kind.SCAN: 60}  # only for the progress bar


class Step(NamedTuple):
    """What a watcher sees after each pass of each fit."""

    activity: str
    share_done: float
    progress: Progress
    fit: int  # counts the fits, from 1
    may_be_result: bool  # False for a trial


Watcher = Callable[[Step], object]  # it stops the work by returning True


class Fits:
    def __init__(self, data: Measurements, watch: Watcher) -> None:
        self.data, self._watch = data, watch
        self.was_stopped = False
        self.count = 0
        self._share_done = 0.0

    def callback(self, activity: str, until: float, is_trial: bool = False) -> Callback:
        """Fits stop by themselves, so the share only tends to `until`."""
        begun, usual = self._share_done, _USUAL_PASSES.get(self.data.kind, 40)
        self.count += 1
        self._share_done = until = max(until, begun)

        def report(progress: Progress) -> bool:
            share = until - (until - begun) * 0.2 ** (progress.passes / usual)
            self.was_stopped = bool(self._watch(Step(activity, share, progress, self.count, not is_trial)))
            return self.was_stopped

        return report
