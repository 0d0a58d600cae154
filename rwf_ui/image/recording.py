"""Measure and rebuild a picture for the page, and keep only what the page shows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from rwf_core.arrays import Array
from rwf_core.imaging.loading import Picture
from rwf_core.imaging.pixels import fitted, resized, to_gray, to_image, to_png
from rwf_core.imaging.reconstruction import Method
from rwf_core.imaging.settings import ImageSettings
from rwf_core.imaging.shot import Shot
from rwf_core.imaging.walkthrough import walk_through

from ..plotting.previews import phase_colors, preview, stretched
from ..plotting.replay import Replay
from ..plotting.stages import StagePreview, stage_preview
from ..plotting.style import label
from ..shell import jobs
from ..shell.replays import FRAME_SIDE, one_decoder, record_replay

WALKTHROUGH_UPDATES = (1, 2, 3, 6, 24)
WALKTHROUGH_SIDE = 128
_THUMBNAIL_SIDE = 256
_MASK_DETAIL, _PATTERN_DETAIL = 24, 128
_MODE_NAMES = {"picture": "Non-negative", "smooth": "Smooth", "paper": "The paper's method", "phase": "Specimen"}
_DIM = 0.25  # a deep picture whose brightest value is below this would look black
_HEAVY_MAGNITUDES = 20_000_000


@dataclass(frozen=True)
class ImageRecording:
    settings: ImageSettings
    shape: tuple[int, ...]
    notes: tuple[str, ...]
    original: bytes
    pixels: list[Array]  # the original and each result, whole, in 8 bits
    masks: list[bytes]
    patterns: list[bytes]
    replays: list[Replay]
    error_map: bytes
    largest_error: float
    png: bytes
    walkthrough: dict[int, list[StagePreview]]


def queue_for(settings: ImageSettings) -> jobs.Queue:
    """Judged before the file is opened, so by the largest picture that the settings allow."""
    magnitudes = settings.size**2 * settings.masks * (1 if settings.gray else 3)
    return jobs.HEAVY if magnitudes > _HEAVY_MAGNITUDES else jobs.PICTURES


def peak_bytes(settings: ImageSettings, values: int) -> int:
    """For a picture of so many values, as measured. A spectral start needs the most with few masks."""
    each = 100 + 9 * settings.masks
    if settings.mode in ("paper", "phase") or settings.init not in (None, "random", "flat"):
        each = max(each, 500 if settings.masks < 8 else 300 if settings.mode == "phase" else 250)
    if "vamp" in (settings.algorithm, settings.compare):  # it keeps several complex numbers for each magnitude
        each += 125 * settings.masks
    return each * values


def record_image(load: Callable[[int], Picture], settings: ImageSettings, job: jobs.Job) -> ImageRecording:
    job.report(0, "Opening the picture")
    with one_decoder:
        picture = load(settings.size)
    original, notes, white = settings.original(picture), picture.notes, 1.0
    if picture.is_deep and 0 < original.max() < _DIM:
        white = float(original.max())
        notes += (f"The values reach only {white:.1%} of the range, so the display is stretched. The data is not.",)
    job.reserve(peak_bytes(settings, original.size), "Lower the working size or the number of masks, or choose gray.")
    job.report(0, "Simulating the diffraction patterns")
    shot = settings.measure(original)

    methods, results = settings.methods(), []
    replays: list[Replay] = []
    for method, name in zip(methods, _names(methods), strict=True):
        try:
            replay, result = record_replay(shot, method, original, white, job, picture.bits, name)
        except jobs.Stopped:
            if not replays:
                raise
            break
        replays.append(replay)
        results.append(result)
    rebuilt = results[0]
    error = np.abs(rebuilt - original)
    error = error if error.ndim == 2 else error.max(-1)
    return ImageRecording(
        settings=settings,
        shape=original.shape,
        notes=notes,
        original=preview(original, FRAME_SIDE, white),
        pixels=[np.asarray(to_image(each / white)) for each in (original, *results)],
        masks=[_mask_preview(shot, index) for index in range(settings.masks)],
        patterns=[_pattern_preview(shot, index) for index in range(settings.masks)],
        replays=replays,
        error_map=preview(error, _THUMBNAIL_SIDE, float(error.max()) or 1.0),
        largest_error=float(error.max()),
        png=to_png(rebuilt, picture.is_deep),
        walkthrough=_walkthrough(original / white, settings),
    )


def _names(methods: list[Method]) -> list[str]:
    """Runs are named by what tells them apart."""
    algorithms = ["Smooth RWF" if method.mode == "smooth" else label(method.options.algorithm) for method in methods]
    if len({method.mode for method in methods}) == 1:
        return algorithms
    return [
        _MODE_NAMES[method.mode]
        + ("" if method.mode == "smooth" or method.options.algorithm == "auto" else f", {name}")
        for method, name in zip(methods, algorithms, strict=True)
    ]


def _corner(values: Array, side: int) -> Array:
    """A piece small enough that single pixels show, with the shape of the whole."""
    width, height = fitted((values.shape[1], values.shape[0]), side)
    return values[:height, :width]


def _mask_preview(shot: Shot, index: int) -> bytes:
    mask = _corner(shot.A._mask(index), _MASK_DETAIL)
    brightness = np.abs(mask) / np.abs(mask).max()
    return preview(phase_colors(mask) * brightness[..., None], _THUMBNAIL_SIDE, sharp=True)


def _pattern_preview(shot: Shot, index: int) -> bytes:
    intensity = _corner(np.moveaxis(shot.magnitudes[:, index], 0, -1), _PATTERN_DETAIL) ** 2
    return preview(stretched(intensity if intensity.shape[-1] == 3 else intensity[..., 0]), _THUMBNAIL_SIDE, sharp=True)


def _walkthrough(original: Array, settings: ImageSettings) -> dict[int, list[StagePreview]]:
    gray = to_gray(original)
    small = resized(gray, fitted((gray.shape[1], gray.shape[0]), WALKTHROUGH_SIDE))
    updates = walk_through(settings.measure(small), replace(settings.methods()[0].options, algorithm="irwf"))
    return {
        count: [stage_preview(stage, WALKTHROUGH_SIDE) for stage in stages]
        for count, stages in enumerate(islice(updates, max(WALKTHROUGH_UPDATES)), 1)
        if count in WALKTHROUGH_UPDATES
    }
