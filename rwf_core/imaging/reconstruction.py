"""Rebuild a picture from a shot, all color channels in step."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Array, norm
from ..checks import InputError
from ..metrics import align, relative
from ..solving.options import Options
from ..solving.results import Progress, Status
from ..solving.run import Run
from ..solving.solver import Callback, check_callback, drive
from ..threads import on_all_cores, workers_for
from .shot import FULL_DELAY, Shot, checked_picture, signals


@dataclass(frozen=True)
class Mode:
    label: str
    init: str
    constraint: str | None


MODES = {
    "picture": Mode("Use what we know about pictures", "flat", "nonnegative"),
    "paper": Mode("The paper's method", "rwf", None),
    "phase": Mode("Transparent specimen", "flat", None),
}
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


def mode_options(
    mode: str, algorithm: str, init: str | None, step: float | None, max_passes: int, tol: float, seed: int
) -> Options:
    chosen = MODES[checks.choice("mode", mode, MODES)]
    init = chosen.init if init is None else init
    return Options(algorithm, init, step, None, chosen.constraint, max_passes, tol, seed)


class PictureRun:
    """One run per channel. They advance together, so that a picture stopped early has all its colors."""

    def __init__(
        self,
        shot: Shot,
        options: Options,
        truth: Array | None = None,
        checkpoint: Callable[[], None] = lambda: None,
    ) -> None:
        self._phase_object = shot.phase_object
        truths = [None] * len(shot.magnitudes) if truth is None else signals(truth, shot.phase_object)
        self._runs = [Run(shot.A, y, options, x, checkpoint) for y, x in zip(shot.magnitudes, truths, strict=True)]
        self._y_norms = [norm(y) for y in shot.magnitudes]
        self._x_norms = [norm(x) for x in truths if x is not None]
        self.status = self._combined_status()
        self.seconds = [self._solver_seconds()]
        # A larger picture already spreads each transform over the cores.
        pixels = shot.magnitudes[0, 0].size
        self._shares_cores = pixels >= _CHANNEL_THREADS_PAY_OFF and workers_for(pixels) == 1

    @property
    def passes(self) -> int:
        return max(run.passes for run in self._runs)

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

    def picture(self, original: Array | None = None) -> Array:
        """The estimate as a picture in [0, 1], each channel's global phase fixed so that it sums to a positive.

        A transparent specimen's phase is known only up to a constant. Its thinnest point is taken as 0,
        unless the `original` is given to supply the constant.
        """
        references = None if original is None or not self._phase_object else signals(original, True)
        channels = []
        for index, run in enumerate(self._runs):
            z = run.x
            if references:
                middle = np.exp(-0.5j * FULL_DELAY)  # keeps the cut of the angle far from all true values
                channel = np.angle(align(z, references[index]) * middle) / FULL_DELAY + 0.5
            elif self._phase_object:
                channel = np.angle(align(z, np.ones(1))) / FULL_DELAY
                channel -= channel.min()
            else:
                channel = align(z, np.ones(1)).real
            channels.append(np.clip(channel, 0, 1))
        return channels[0] if len(channels) == 1 else np.stack(channels, -1)

    def residual(self, k: int) -> float:
        return _combine([run.residuals for run in self._runs], self._y_norms, k)

    def error(self, k: int) -> float | None:
        return _combine([run.errors for run in self._runs], self._x_norms, k) if self._x_norms else None

    def progress(self) -> Progress:
        k = self.passes
        return Progress(self.picture(), k, self.residual(k), self.error(k), self.seconds[k])

    def result(self, original: Array | None = None) -> ImageResult:
        status = min((run.result().status for run in self._runs), key=_WORST_FIRST.index)

        def history(value: Callable[[int], float | None]) -> Array:
            return np.array([value(k) for k in range(self.passes + 1)])

        errors = history(self.error) if self._x_norms else None
        return ImageResult(
            self.picture(original), status, self.passes, history(self.residual), errors, np.array(self.seconds)
        )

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


def reconstruct_image(
    shot: Shot,
    algorithm: str = "auto",
    tol: float = 1e-10,
    *,
    mode: str | None = None,
    init: str | None = None,
    step: float | None = None,
    max_passes: int = 1000,
    truth: ArrayLike | None = None,
    seed: int = 0,
    callback: Callback | None = None,
) -> ImageResult:
    """Rebuild the picture from masks and magnitudes alone. The arguments not listed are those of `solve`.

    Args:
        mode: "picture" uses prior knowledge: a flat start, and real, non-negative values. "paper" uses
            none, and starts from the paper's spectral estimate. "phase" is for a shot of a phase object.
            None is "phase" for such a shot and "picture" for any other.
        init: An initializer's name, in place of the mode's own start.
        truth: The original picture. It only fills `errors`.
    """
    if not isinstance(shot, Shot):
        raise InputError(f"shot is a {type(shot).__name__}. Give the result of measure_image.")
    if mode is None:
        mode = "phase" if shot.phase_object else "picture"
    options = mode_options(mode, algorithm, init, step, max_passes, tol, seed)
    if mode == ("picture" if shot.phase_object else "phase"):
        raise InputError(f"mode = {mode!r} does not suit a shot with phase_object = {shot.phase_object}. Leave it out.")
    check_callback(callback)
    original = None if truth is None else checked_picture("truth", truth)
    channels, _, *sides = shot.magnitudes.shape
    shape = tuple(sides) if channels == 1 else (*sides, channels)
    if original is not None and original.shape != shape:
        raise InputError(f"truth has shape {original.shape}, which does not match. Give it shape {shape}.")
    run = PictureRun(shot, options, original)
    drive(run, callback)
    return run.result()
