"""Read files and solve them as jobs, keeping what the page will show."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from time import monotonic

import numpy as np

from rwf_core import InputError
from rwf_core.arrays import Array
from rwf_core.files.limits import Limits
from rwf_core.instruments.common.choices import Choices
from rwf_core.instruments.common.fits import Recovery, Step
from rwf_core.instruments.common.instrument import Instrument, Measurements, upright
from rwf_core.recovery.loading import NO_EFFECT, opened
from rwf_core.recovery.recovering import FitSettings, fit_and_judge
from rwf_core.solving.frames import frame_passes
from rwf_core.solving.results import Progress

from ..plotting.previews import preview
from ..shell import jobs
from ..shell.text import number
from ..shell.uploads import most_bytes
from .pictures import pictures_of

# Visitors share the server's memory, so the page takes less than the command.
LIMITS = Limits(
    file_bytes=most_bytes(500 * 10**6), text_bytes=most_bytes(200 * 10**6), unpacked_bytes=2 * most_bytes(500 * 10**6)
)
TOO_LARGE = "Crop or bin the data, or use `rwf-lab solve`."
MAX_SHOWN_ENTRIES = 1000

_FRAME_GROWTH = 1.4
_FRAME_SIDE, _FINAL_SIDE = 256, 640
_LIVE_SECONDS = 0.7
_BYTES_PER_VALUE, _BYTES_PER_STACKED_VALUE, _COPIES_OF_A = 260, 80, 6  # the peaks on the examples

Files = tuple[tuple[str, bytes], ...]


@dataclass(frozen=True)
class Reading:
    """The arrays are listed even if they could not be paired, so that the visitor can choose."""

    arrays: dict[str, tuple[int, ...]]
    instrument: Instrument | None
    data: Measurements | None
    error: InputError | None = None


@dataclass(frozen=True)
class Frame:
    """The estimate after one pass: pictures by their titles, or the first entries of a vector."""

    passes: int
    shape: tuple[int, ...]
    pictures: dict[str, bytes] = field(default_factory=dict)
    entries: Array | None = None


@dataclass(frozen=True)
class Live:
    frame: Frame
    residuals: Array  # of the fit under way, from its first pass


@dataclass(frozen=True)
class Recording:
    recovery: Recovery
    frames: list[Frame]


def read(files: Files, choices: Choices) -> Reading:
    arrays: dict[str, tuple[int, ...]] = {}
    instrument = None
    try:
        with opened(files, LIMITS) as reader:
            arrays = {each.label: each.shape for each in reader.candidates}
            instrument = reader.instrument(choices)
            data = reader.load(choices)
        # A link may hold settings that the page does not show for these files.
        notes = tuple(note for note in data.notes if getattr(note, "code", "") != NO_EFFECT)
        return Reading(arrays, instrument, replace(data, notes=notes))
    except InputError as error:
        error.__cause__ = error.__context__ = None  # their tracebacks hold the arrays
        return Reading(arrays, instrument, None, error.with_traceback(None))


def queue_for(data: Measurements) -> jobs.Queue:
    values = data.y.size + getattr(data.A, "size", 0)
    return jobs.QUICK if values < 300_000 else jobs.PICTURES if values < 10**7 else jobs.HEAVY


def record(data: Measurements, settings: FitSettings, job: jobs.Job) -> Recording:
    per_value = _BYTES_PER_VALUE if data.y.ndim == 2 else _BYTES_PER_STACKED_VALUE
    job.reserve(data.y.size * per_value + _COPIES_OF_A * getattr(data.A, "nbytes", 0), TOO_LARGE)
    frames: dict[int, list[Frame]] = defaultdict(list)
    residuals: dict[int, list[float]] = defaultdict(list)
    kept, due = set(frame_passes(settings.arguments(data)["max_passes"], _FRAME_GROWTH)), monotonic() + _LIVE_SECONDS

    def watch(step: Step) -> bool:
        nonlocal due
        progress = step.progress
        passed = range(len(residuals[step.fit]) + 1, progress.passes + 1)  # a fit may report only now and then
        residuals[step.fit] += [progress.residual] * len(passed)
        if step.may_be_result and (len(passed) > 1 or progress.passes in kept):
            frames[step.fit].append(_frame(data, progress, _FRAME_SIDE))
        if (began := monotonic()) > due:
            job.so_far = Live(_frame(data, progress, _FRAME_SIDE), np.array(residuals[step.fit]))
            due = monotonic() + max(_LIVE_SECONDS, 10 * (monotonic() - began))
        try:
            job.report(
                step.share_done, f"{step.activity}: pass {progress.passes}, residual {number(progress.residual)}"
            )
        except jobs.Stopped:
            return True
        return False

    recovery = fit_and_judge(data, settings, watch)
    result = recovery.result
    final = _frame(data, Progress(result.x, result.passes, 0, None, 0, result.extras), _FINAL_SIDE)
    return Recording(recovery, [*(frame for frame in frames[recovery.fit] if frame.passes < result.passes), final])


def _frame(data: Measurements, progress: Progress, side: int) -> Frame:
    if progress.x.ndim == 1:
        return Frame(progress.passes, progress.x.shape, entries=upright(progress.x)[:MAX_SHOWN_ENTRIES].copy())
    shown = data.instrument.shown(data, progress.x, progress.extras)
    stride = max(1, max(shown.shape) // (2 * side))
    pictures = {title: preview(pixels, side) for title, pixels in pictures_of(shown[::stride, ::stride])}
    return Frame(progress.passes, shown.shape, pictures)
