"""The moments of a reconstruction that are worth showing, chosen by how much the picture changes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ..arrays import Array, norm
from ..metrics import distance, relative
from ..solving.frames import frame_passes
from .quality import Quality, quality
from .runs import PictureRun, as_picture
from .shot import Shot, signals

VISIBLE = 0.012  # a root-mean-square change of three gray levels
MOST_SNAPSHOTS = 16
_DIGITS_GAINED = 1000  # a fall of the error that earns a snapshot although nothing shows
_PASSES_BY_MASK = 20
_GROWTH = 1.08
_GLIMPSE_SIDE = 64
_GRAIN_WEIGHT = 0.1  # one grain in place of another looks much the same


@dataclass(frozen=True, eq=False)
class Snapshot:
    passes: int  # those completed
    masks: int  # of the next pass
    error: float
    quality: Quality
    pixels: Array = field(repr=False)  # 8 bits, for display
    glimpse: Array = field(repr=False)  # a few of the pixels, for comparing
    is_visible: bool  # it differs to the eye from the one before


class Snapshots:
    """Give `after_mask` to a run, and call `after_pass` at its start and after each pass. The run is not changed."""

    def __init__(self, shot: Shot, original: Array, bits: int, white: float, side: int, max_passes: int) -> None:
        self._phase_object, self._masks = shot.phase_object, shot.magnitudes.shape[1]
        self._original, self._bits, self._white = original, bits, white
        self._stride = max(1, max(original.shape[:2]) // side)
        self._shown = original[:: self._stride, :: self._stride]
        self._truths = signals(self._shown, shot.phase_object)
        self._glimpse_stride = max(1, max(self._shown.shape[:2]) // _GLIMPSE_SIDE)
        self._examined = set(frame_passes(max_passes, _GROWTH))
        self._within_pass: list[list[Array]] = [[] for _ in shot.magnitudes]
        self._follows_masks = True
        self._kept: list[Snapshot] = []

    def after_mask(self, channel: int, estimate: Array) -> None:
        if self._follows_masks:
            small = estimate[:: self._stride, :: self._stride]
            self._within_pass[channel].append(small.astype(np.complex64 if np.iscomplexobj(small) else np.float32))

    def after_pass(self, run: PictureRun) -> None:
        passes = run.passes
        if passes not in self._examined:
            return
        whole = run.estimates()
        ending = [z[:: self._stride, :: self._stride] for z in whole]
        for index in range(min(self._masks - 1, max(map(len, self._within_pass)))):
            # A channel that has ended, or gone on to whole passes, has no estimates within this one.
            estimates = [seen[index] if seen else z for seen, z in zip(self._within_pass, ending, strict=True)]
            if self._has_changed(estimates):
                self._keep_within(passes - 1, index + 1, estimates)
        self._within_pass = [[] for _ in whole]
        error = run.error(passes) or 0.0
        if (has_changed := self._has_changed(ending)) or error * _DIGITS_GAINED < self._kept[-1].error:
            self._keep(self._of_whole(run, as_picture(whole, self._phase_object, self._original), has_changed))
        last = self._kept[-1]
        is_moving = last.is_visible and (last.passes, last.masks) > (passes - 1, 0)
        self._follows_masks &= is_moving and passes < _PASSES_BY_MASK

    def finish(self, run: PictureRun, picture: Array) -> list[Snapshot]:
        """The chosen snapshots, of which the last is the final `picture`."""
        if self._kept and (self._kept[-1].passes, self._kept[-1].masks) >= (run.passes, 0):
            self._kept.pop()
        ending = [z[:: self._stride, :: self._stride] for z in run.estimates()]
        self._keep(self._of_whole(run, picture, self._has_changed(ending)))
        return self._kept

    def _glimpse(self, pixels: Array) -> Array:
        return pixels[:: self._glimpse_stride, :: self._glimpse_stride]

    def _has_changed(self, estimates: Sequence[Array]) -> bool:
        if not self._kept:
            return True
        few = [self._glimpse(z) for z in estimates]
        picture = as_picture(few, self._phase_object, self._glimpse(self._shown))
        return _rms(np.minimum(picture / self._white, 1) - self._kept[-1].glimpse) >= VISIBLE

    def _keep_within(self, passes: int, masks: int, estimates: Sequence[Array]) -> None:
        """Its error and quality are those of the pixels shown, which for a large picture are a sample."""
        gaps = [distance(z.astype(np.result_type(z, x)), x) for z, x in zip(estimates, self._truths, strict=True)]
        error = relative(math.hypot(*gaps), math.hypot(*map(norm, self._truths)))
        picture = as_picture(estimates, self._phase_object, self._shown)
        judged = quality(picture, self._shown, self._bits, self._white)
        self._keep(Snapshot(passes, masks, error, judged, *self._for_display(picture), True))

    def _of_whole(self, run: PictureRun, picture: Array, is_visible: bool) -> Snapshot:
        judged = quality(picture, self._original, self._bits, self._white)
        shown = self._for_display(picture[:: self._stride, :: self._stride])
        return Snapshot(run.passes, 0, run.error(run.passes) or 0.0, judged, *shown, is_visible)

    def _for_display(self, picture: Array) -> tuple[Array, Array]:
        bright = np.minimum(picture / self._white, 1)
        return np.rint(255 * bright).astype(np.uint8), self._glimpse(bright).copy()

    def _keep(self, snapshot: Snapshot) -> None:
        """Past the limit, the snapshot goes that is closest to its two neighbors."""
        kept = self._kept
        kept.append(snapshot)
        if len(kept) > MOST_SNAPSHOTS:
            goal = self._glimpse(self._shown) / self._white
            # The eye notices a step more when little error is left, hence the root.
            progress = np.abs(np.diff(np.sqrt([_rms(each.glimpse - goal) for each in kept])))
            changes = np.array([_rms(b.glimpse - a.glimpse) for a, b in pairwise(kept)])
            steps = progress + _GRAIN_WEIGHT * changes
            del kept[1 + int(np.argmin(steps[:-1] + steps[1:]))]


def _rms(values: Array) -> float:
    return math.sqrt(np.mean(values * values))
