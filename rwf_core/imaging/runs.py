"""A picture being rebuilt, a pass at a time and with all its channels in step."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from time import perf_counter

import numpy as np

from ..arrays import Array, norm
from ..metrics import align, relative
from ..solving.options import Options
from ..solving.results import Progress, Status
from ..solving.run import Run
from ..threads import on_all_cores, workers_for
from .shot import FULL_DELAY, Shot, signals

AfterMask = Callable[[int, Array], None]  # (channel, its estimate), within a pass; any thread may call it

_CHANNEL_THREADS_PAY_OFF = 2**15  # pixels
_WORST_FIRST = (Status.DIVERGED, Status.CANCELLED, Status.MAX_PASSES, Status.SETTLED, Status.CONVERGED)


@dataclass(frozen=True, eq=False)
class ImageResult:
    """Like the result of `solve`, over all channels together. `status` is that of the worst channel."""

    image: Array = field(repr=False)
    status: Status
    passes: int
    residuals: Array = field(repr=False)
    errors: Array | None = field(repr=False)
    seconds: Array = field(repr=False)


def as_picture(estimates: Sequence[Array], phase_object: bool, original: Array | None = None) -> Array:
    """The channels as a picture in [0, 1], each one's global phase fixed so that it sums to a positive.

    A transparent specimen's phase is known only up to a constant. Its thinnest point is taken as 0,
    unless the `original` is given to supply the constant.
    """
    references = None if original is None or not phase_object else signals(original, True)
    channels = []
    for index, z in enumerate(estimates):
        if references:
            middle = np.exp(-0.5j * FULL_DELAY)  # keeps the cut of the angle far from all true values
            channel = np.angle(align(z, references[index]) * middle) / FULL_DELAY + 0.5
        elif phase_object:
            channel = np.angle(align(z, np.ones(1))) / FULL_DELAY
            channel -= channel.min()
        else:
            channel = align(z, np.ones(1)).real
        channels.append(np.clip(channel, 0, 1))
    return channels[0] if len(channels) == 1 else np.stack(channels, -1)


def channels_share_cores(pixels: int) -> bool:
    """A larger picture already spreads each transform over the cores."""
    return pixels >= _CHANNEL_THREADS_PAY_OFF and workers_for(pixels) == 1


class PictureRun(ABC):
    """Call `advance` until `status` is set. A picture that is stopped early has all its colors."""

    status: Status | None
    seconds: list[float]

    def __init__(self, shot: Shot, truth: Array | None) -> None:
        self._phase_object = shot.phase_object
        self._truths = [] if truth is None else signals(truth, shot.phase_object)
        self._y_norms = [norm(y) for y in shot.magnitudes]
        self._x_norms = [norm(x) for x in self._truths]
        # For each channel, a history.
        self._residuals: list[list[float]] = []
        self._errors: list[list[float]] = []

    @abstractmethod
    def advance(self) -> None: ...

    @abstractmethod
    def estimates(self) -> list[Array]: ...

    @abstractmethod
    def _finish(self) -> Status:
        """Make the last residuals exact, and give the status; a run that has not ended counts as cancelled."""

    @property
    def passes(self) -> int:
        return max(map(len, self._residuals)) - 1

    def picture(self, original: Array | None = None) -> Array:
        return as_picture(self.estimates(), self._phase_object, original)

    def residual(self, k: int) -> float:
        return _combine(self._residuals, self._y_norms, k)

    def error(self, k: int) -> float | None:
        return _combine(self._errors, self._x_norms, k) if self._x_norms else None

    def progress(self) -> Progress:
        k = self.passes
        return Progress(self.picture(), k, self.residual(k), self.error(k), self.seconds[k])

    def result(self, original: Array | None = None) -> ImageResult:
        status = self._finish()

        def history(value: Callable[[int], float | None]) -> Array:
            return np.array([value(k) for k in range(self.passes + 1)])

        errors = history(self.error) if self._x_norms else None
        return ImageResult(
            self.picture(original), status, self.passes, history(self.residual), errors, np.array(self.seconds)
        )


class ChannelRuns(PictureRun):
    """One run of `solve` for each channel."""

    def __init__(
        self,
        shot: Shot,
        options: Options,
        truth: Array | None,
        checkpoint: Callable[[], None],
        after_mask: AfterMask | None,
    ) -> None:
        super().__init__(shot, truth)
        self._runs = [
            Run(
                shot.A,
                y,
                options,
                self._truths[channel] if self._truths else None,
                checkpoint,
                after_batch=partial(after_mask, channel) if after_mask else None,
            )
            for channel, y in enumerate(shot.magnitudes)
        ]
        self._residuals = [run.residuals for run in self._runs]
        self._errors = [run.errors for run in self._runs]
        self.status = self._combined_status()
        self.seconds = [self._solver_seconds()]
        self._shares_cores = channels_share_cores(shot.magnitudes[0, 0].size)

    def advance(self) -> None:
        unfinished = [run for run in self._runs if run.status is None]
        began, spent = perf_counter(), self._solver_seconds()
        if self._shares_cores:
            on_all_cores(Run.advance, unfinished)
        else:
            for run in unfinished:
                run.advance()
        if self.passes == len(self.seconds):  # channels that ran side by side count only once
            self.seconds.append(self.seconds[-1] + min(self._solver_seconds() - spent, perf_counter() - began))
        self.status = self._combined_status()

    def estimates(self) -> list[Array]:
        return [run.x for run in self._runs]

    def _finish(self) -> Status:
        return min((run.result().status for run in self._runs), key=_WORST_FIRST.index)

    def _solver_seconds(self) -> float:
        return sum(run.seconds[-1] for run in self._runs)

    def _combined_status(self) -> Status | None:
        ended = [run.status for run in self._runs if run.status]
        if Status.DIVERGED in ended or len(ended) == len(self._runs):
            return min(ended, key=_WORST_FIRST.index)
        return None


def _combine(histories: Sequence[Sequence[float]], norms: Sequence[float], k: int) -> float:
    """The relative size over all channels after pass k. A channel that ended earlier keeps its last value."""
    sizes = [history[min(k, len(history) - 1)] * size for history, size in zip(histories, norms, strict=True) if size]
    return relative(math.hypot(*sizes), math.hypot(*norms))
