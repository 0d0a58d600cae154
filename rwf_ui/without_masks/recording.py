"""Measure a picture, run the algorithms on its pattern, and keep compressed previews."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rwf_core.arrays import Array
from rwf_core.imaging.loading import Picture
from rwf_core.imaging.pixels import to_gray
from rwf_core.imaging.walkthrough import Stage
from rwf_core.instruments.pattern.symmetries import best_placement
from rwf_core.solving.frames import frame_passes
from rwf_core.solving.results import Progress, Result
from rwf_core.studies.without_masks.diagnosis import Diagnosis, diagnose, error_of
from rwf_core.studies.without_masks.experiment import Experiment, measure
from rwf_core.studies.without_masks.support_worth import Worth, worth_of
from rwf_core.studies.without_masks.walkthrough import FOURIER_STAGES, UPDATES, walk_through

from ..plotting.previews import phase_colors, preview
from ..plotting.stages import StagePreview
from ..plotting.style import label
from ..shell import jobs
from ..shell.replays import one_decoder
from ..shell.text import number
from .bitmaps import pixels_of
from .settings import WALKTHROUGH_UPDATES, Request

_SIDE, _STAGE_SIDE = 320, 192
_FRAME_GROWTH, _EVEN_FRAMES = 1.7, 36  # HIO may break through at any time, so late frames matter too
_TOLERANCE = 1e-5  # no eye could see a closer fit
_DECADES = 4  # of magnitude, from black to white
OUTSIDE, _UNMEASURED = (0.16, 0.27, 0.45), (0.88, 0.27, 0.48)


@dataclass(frozen=True)
class Frame:
    passes: int
    jpeg: bytes
    error: float


@dataclass(frozen=True)
class Attempt:
    algorithm: str
    residuals: Array
    frames: list[Frame]
    diagnosis: Diagnosis
    seconds: float


@dataclass(frozen=True)
class Recording:
    request: Request
    picture_shape: tuple[int, ...]
    pattern_shape: tuple[int, ...]
    oversampling: float
    noise_floor: float
    notes: tuple[str, ...]
    original: bytes
    pattern: bytes
    attempts: list[Attempt]
    walked: str  # the algorithm that the walkthrough shows
    walkthrough: dict[int, list[StagePreview]]
    worths: tuple[Worth, ...] = ()  # of the whole pad and of a painted support


def record(load: Callable[[int], Picture], request: Request, job: jobs.Job) -> Recording:
    job.report(0, "Opening the picture")
    with one_decoder:
        picture = load(request.size)
    gray = to_gray(picture.pixels)
    return _record(measure(gray, request.setup), picture.notes, request, job)


def record_drawing(drawing: str, outline: str, request: Request, job: jobs.Job) -> Recording:
    picture, painted = pixels_of(drawing).astype(float), pixels_of(outline)
    whole = np.ones_like(painted)
    recording = _record(measure(picture, request.setup, painted if painted.any() else whole), (), request, job)
    if not painted.any():
        return recording
    checkpoint = partial(job.report, 1, "Comparing your support with the whole pad")
    try:
        worths = [
            worth_of(each, picture, request.setup, request.algorithms[0], checkpoint) for each in (whole, painted)
        ]
    except jobs.Stopped:
        return recording
    return replace(recording, worths=tuple(worths))


def _record(experiment: Experiment, notes: tuple[str, ...], request: Request, job: jobs.Job) -> Recording:
    runs = [_attempt(experiment, name, request, job) for name in request.algorithms]
    walked = request.algorithms[0] if request.algorithms[0] in UPDATES else "hio"
    support = runs[0][1].extras.get("support", experiment.A.support)
    updates = walk_through(experiment, walked, support, WALKTHROUGH_UPDATES)
    return Recording(
        request=request,
        picture_shape=experiment.x[experiment.frame].shape,
        pattern_shape=experiment.y.shape,
        oversampling=experiment.oversampling,
        noise_floor=experiment.noise_floor,
        notes=notes,
        original=_object_preview(experiment, experiment.x, experiment.A.support),
        pattern=_pattern_preview(experiment.y, experiment.y, _SIDE),
        attempts=[attempt for attempt, _ in runs],
        walked=walked,
        walkthrough={
            count: [_stage_preview(experiment, stage, place in FOURIER_STAGES) for place, stage in enumerate(stages)]
            for count, stages in updates.items()
        },
    )


def _attempt(experiment: Experiment, algorithm: str, request: Request, job: jobs.Job) -> tuple[Attempt, Result]:
    run = experiment.run(algorithm, request.max_passes, _TOLERANCE)
    gap = max(1, request.max_passes // _EVEN_FRAMES)
    kept, moments = {*frame_passes(gap, _FRAME_GROWTH), *range(0, request.max_passes, gap)}, {0: run.progress()}
    try:
        while run.status is None:
            share = (request.algorithms.index(algorithm) + run.passes / request.max_passes) / len(request.algorithms)
            job.report(share, f"{label(algorithm)}: pass {run.passes}, residual {number(run.residuals[-1])}")
            run.advance()
            if run.passes in kept:
                moments[run.passes] = run.progress()
    except jobs.Stopped:
        pass
    moments[run.passes] = run.progress()
    result = run.result()
    frames = [_frame(experiment, moment, request.is_placed) for moment in moments.values()]
    return Attempt(algorithm, result.residuals, frames, diagnose(experiment, result), result.seconds[-1]), result


def _frame(experiment: Experiment, moment: Progress, is_placed: bool) -> Frame:
    z, support = moment.x, moment.extras.get("support", experiment.A.support)
    if is_placed:
        z, support = map(best_placement(z, experiment.x).apply, (z, support))
    return Frame(moment.passes, _object_preview(experiment, z, support), error_of(z, experiment.x))


def _object_preview(experiment: Experiment, z: Array, support: Array) -> bytes:
    """Most of the empty field is left out, unless the object may be anywhere in it."""
    pixels = np.where(support[..., None], z[..., None] / experiment.x.max(), OUTSIDE)
    if experiment.setup.support != "unknown":
        margin = 1 + max(at.stop - at.start for at in experiment.frame) // 9
        pixels = pixels[tuple(slice(max(0, at.start - margin), at.stop + margin) for at in experiment.frame)]
    return preview(pixels, _SIDE, sharp=True)


def _pattern_preview(magnitudes: Array, y: Array, side: int) -> bytes:
    levels = 1 + np.log10(np.maximum(magnitudes / np.nanmax(y), 10.0**-_DECADES)) / _DECADES
    return preview(np.where(np.isnan(levels)[..., None], _UNMEASURED, levels[..., None]), side, sharp=True)


def _stage_preview(experiment: Experiment, stage: Stage, is_transform: bool) -> StagePreview:
    size = np.abs(stage.wave)
    if is_transform:
        amplitude = _pattern_preview(size, experiment.y, _STAGE_SIDE)
    else:
        amplitude = preview(np.sqrt(size / experiment.x.max()), _STAGE_SIDE, sharp=True)
    return StagePreview(
        stage.title, stage.formula, amplitude, preview(phase_colors(stage.wave + 0.0), _STAGE_SIDE)
    )  # −0 has phase π
