"""Several descents, with and without `nonnegative`, until the best of them agree."""

from dataclasses import dataclass, field, replace
from itertools import cycle
from time import perf_counter

import numpy as np

from ...arrays import Array
from ...periodic import mirrored
from ...seeds import Stream, generator
from ...solving.results import Progress
from ...solving.solver import solve
from ..common.fits import Fits
from ..common.instrument import Extras
from .averaging import difference
from .descent import PASSES_PER_SUPPORT, Answer, Fitter, Update, descend, in_the_middle, refine, sizes
from .oversampled_fourier import OversampledFourier
from .preparation import Prepared
from .speckles import radii, speckle_contrast

USUAL_PASSES = 6000  # the `max_passes` at which a start makes `_ROUNDS` supports of each size
SAME = 0.3  # the relative distance within which two answers are one picture

_UPDATES = (Update(True, 0.9), Update(False, 0.98), Update(False, 0.93))  # each finds objects that the others miss
_ROUNDS, _ROUNDS_TO_REFINE = 6, 10  # new supports at each size, and at the chosen one
_SMALLEST = 8  # pixels of a support
_LIKELY_SIZES = 18  # that a start tries before its misfit leaps
_MOST_STARTS, _FEWEST_STARTS, _WORK = 16, 8, 16 * 128**2  # a large pattern gets fewer, down to starts × pixels
_ENOUGH_AGREE, _CLOSELY = 3, 0.1  # starts, and their relative distance; two may stick in the same place
_FAR_WORSE = 2.5  # times a score
_CUT_OFF, _LEAP = 0.3, 1.6  # a residual, and a ratio to the best one: past both, the support has cut into the object
_LEFT_OUT = 0.04  # of the patches, and as many opposite them
_CROWDED = 0.1  # of the array; a larger object may be a photograph, which `_by_levels` suits
_PASSES_PER_REPORT = 100
_KEPT_PER_START = 3  # sizes, as candidates
_UNGUIDED_STARTS = 4  # that spend the same effort on every size


@dataclass(eq=False)
class Start:
    fit: int  # its number among the fits
    answers: list[Answer] = field(default_factory=list)  # the best first
    refined: Answer | None = None  # the best, fitted to all the data; its misfit is from before that
    residuals: list[float] = field(default_factory=list)  # one for each pass; between two looks, the later one's
    seconds: list[float] = field(default_factory=list)
    latest: Answer | None = None


class Stopped(Exception):
    """The watcher has ended the work."""


class Search:
    def __init__(self, pattern: Prepared, constraints: tuple[bool, ...], size: float | None, passes: int, seed: int):
        """`constraints` says for each kind of object whether it is non-negative, the likelier kind first.

        `size` is the support's, in pixels of the result, if it is known.
        """
        peak = np.nanmax(pattern.y)
        self.pattern, self.unit = pattern, float(peak * np.sqrt(np.nanmean((pattern.y / peak) ** 2)))
        size = size and float(np.clip(size / np.prod(pattern.zoom), 1, pattern.y.size / 2))
        self.y, self.constraints, self._seed = pattern.y / self.unit, constraints, seed
        self.left_out = _patches(self.y, pattern.speckle_width, generator(seed, Stream.TRIAL))
        self._is_size_given, self._ladder = size is not None, sizes(self.y.size, size or _SMALLEST)
        affordable = passes / PASSES_PER_SUPPORT / (min(len(self._ladder), _LIKELY_SIZES) + 2) - 1
        self._rounds = max(1, round(min(_ROUNDS * max(1, passes / USUAL_PASSES), affordable)))
        self._most_starts = int(np.clip(_WORK // self.y.size, _FEWEST_STARTS, _MOST_STARTS))
        contrast = speckle_contrast(self.y, pattern.speckle_width)
        self._fitters, self._whole_fitters = (
            {each: Fitter(self.y, left_out, each, contrast) for each in constraints}
            for left_out in (self.left_out, np.zeros(self.y.shape, bool))
        )
        self.starts: list[Start] = []

    def seconds(self) -> float:
        """If no starts agree, going by the time of a few passes."""
        per_pass = []
        for fitter in self._fitters.values():
            w, support = fitter.start(self._ladder[0], generator(0, Stream.START))
            began = perf_counter()
            fitter.advanced(w, support, _UPDATES[1], PASSES_PER_SUPPORT)
            per_pass.append((perf_counter() - began) / PASSES_PER_SUPPORT)
        supports = min(len(self._ladder), _LIKELY_SIZES) * (self._rounds + 1) + _ROUNDS_TO_REFINE
        return float(self._most_starts * supports * (PASSES_PER_SUPPORT + 3) * np.mean(per_pass))

    def run(self, fits: Fits) -> None:
        updates = {each: cycle(_UPDATES) for each in self.constraints}
        for number in range(self._most_starts):
            is_nonnegative = self._next_constraint(number)
            kind = "non-negative" if is_nonnegative else "complex"
            activity = f"Searching for the support, start {number + 1} of at most {self._most_starts} ({kind})"
            watch = Watch(self, fits, activity, (number + 1) / self._most_starts)
            self.starts.append(watch.start)
            if number % 3 == 2 and self._is_crowded():
                self._by_levels(is_nonnegative, number, watch)
            else:
                self._one_start(is_nonnegative, next(updates[is_nonnegative]), number, watch)
            if self._is_decided():
                return

    def finished(self) -> list[Answer]:
        """The best first."""
        return sorted((start.refined for start in self.starts if start.refined), key=lambda each: each.score)

    def refined(self, answer: Answer, watch: "Watch", effort: int = 1, room: float = 1.0) -> Answer:
        rounds = effort * min(_ROUNDS_TO_REFINE, 2 * self._rounds)
        size = min(room * answer.size, self.y.size)
        found = refine(self._whole_fitters[answer.is_nonnegative], answer, size, rounds, watch)
        return replace(found, misfit=answer.misfit)

    def _one_start(self, is_nonnegative: bool, update: Update, number: int, watch: "Watch") -> None:
        start, rng = watch.start, generator(self._seed, Stream.START, number)
        for answer in descend(self._fitters[is_nonnegative], self._ladder, update, self._efforts(), rng, watch):
            rivals = [] if self._is_size_given else start.answers
            start.answers = sorted([answer, *rivals], key=lambda each: each.score)[:_KEPT_PER_START]
            best = start.answers[0]
            if answer.score > _FAR_WORSE * best.score or answer.residual > max(_CUT_OFF, _LEAP * best.residual):
                break
        start.refined = self.refined(start.answers[0], watch)

    def _is_crowded(self) -> bool:
        return not self._is_size_given and self.finished()[0].size > _CROWDED * self.y.size

    def _by_levels(self, is_nonnegative: bool, number: int, watch: "Watch") -> None:
        """The recipe of `solve`, which does better on a large object with dark parts, such as a photograph."""
        fitter = self._fitters[is_nonnegative]

        def answer(x: Array, extras: Extras) -> Answer:
            support = extras.get("support", np.ones(x.shape, bool))
            return fitter.answer(x.astype(np.float32 if is_nonnegative else np.complex64), support)

        def report(progress: Progress) -> None:
            if progress.passes % _PASSES_PER_REPORT == 0:
                watch(answer(progress.x, progress.extras), _PASSES_PER_REPORT)

        result = solve(
            OversampledFourier(np.ones(self.y.shape, bool)),
            np.where(self.left_out, np.nan, self.y),
            constraint="nonnegative" if is_nonnegative else None,
            max_passes=self._rounds * USUAL_PASSES // (3 * _ROUNDS),
            tol=1e-6,
            seed=int(generator(self._seed, Stream.START, number).integers(2**31)),
            callback=report,
        )
        found = answer(result.x, result.extras)
        watch(found, 1 + result.passes % _PASSES_PER_REPORT)
        watch.start.answers = [found]
        watch.start.refined = min(found, self.refined(found, watch), key=lambda each: each.residual)

    def _efforts(self) -> Array:
        """Once a few starts have shown about how large the object is, the others dwell there."""
        if len(found := self.finished()) < _UNGUIDED_STARTS and not self._is_size_given:
            return np.full(len(self._ladder), self._rounds)
        ratios = self._ladder / (self._ladder[-1] if self._is_size_given else found[0].size)
        return np.ceil(self._rounds * np.select([ratios > 3, ratios > 1.7, ratios > 0.9], [0.5, 1, 3], 1))

    def _next_constraint(self, number: int) -> bool:
        """The one that leads gets two starts in three, or all of them once the other has twice done far worse."""
        found = self.finished()
        leader = found[0].is_nonnegative if found else self.constraints[0]
        others = [each for each in found if each.is_nonnegative != leader]
        is_beaten = len(others) >= 2 and others[0].score > _FAR_WORSE * found[0].score
        return not leader if number % 3 == 1 and len(self.constraints) > 1 and not is_beaten else leader

    def _is_decided(self) -> bool:
        best, *others = found = self.finished()
        if len({each.is_nonnegative for each in found}) < len(self.constraints):
            return False
        alike = (each for each in others if each.is_nonnegative == best.is_nonnegative)
        return 1 + sum(difference(each.z, best.z) < _CLOSELY for each in alike) >= _ENOUGH_AGREE


class Watch:
    """Keeps the history of one start, and passes it on as one of the fits."""

    def __init__(self, search: Search, fits: Fits, activity: str, until: float) -> None:
        self._callback, self._unit, self._began = fits.callback(activity, until), search.unit, perf_counter()
        self.start = Start(fits.count)

    def __call__(self, answer: Answer, passes: int) -> None:
        start, seconds = self.start, perf_counter() - self._began
        passes += not start.residuals  # entry 0 is the starting point's
        start.residuals += [answer.residual] * passes
        start.seconds += [seconds] * passes
        start.latest = answer
        z, support = in_the_middle(answer.z, answer.support)
        x = z.astype(np.result_type(z, float)) * self._unit
        if self._callback(Progress(x, len(start.residuals) - 1, answer.residual, None, seconds, {"support": support})):
            raise Stopped


def _patches(y: Array, speckle_width: float, rng: np.random.Generator) -> Array:
    """Whole speckles, since single pixels would be told by their neighbors. Opposite ones leave together."""
    side = int(np.clip(round(speckle_width), 2, max(3, min(y.shape) // 20)))
    grid = tuple(-(-each // side) for each in y.shape)
    chosen = np.kron(rng.random(grid) < _LEFT_OUT, np.ones((side, side), bool))[: y.shape[0], : y.shape[1]]
    chosen &= np.fft.ifftshift(radii(y.shape)) > 2 * side  # a support cannot make up for the central speckles
    return (chosen | mirrored(chosen)) & ~np.isnan(y)
