"""The score card: four measures of a design, each taken on the same seeded problems for every design."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...seeds import Stream, generator
from ...solving.results import Status
from .family import Design
from .trials import AMPLE_RATIO, Checkpoint, Ending, Trial, attempt

POISSON_ALPHA = 1.0  # the paper's higher noise level
# Each from the easiest to the hardest.
RATIOS = (AMPLE_RATIO, 7.0, 6.0, 5.5, 5.0, 4.5, 4.0, 3.75, 3.5, 3.25, 3.0, 2.75, 2.5, 2.25, 2.0, 1.75, 1.5)
OUTLIER_SHARES = (0.01, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45)
CONVERGED_TOL = 1e-10  # the default of `solve`
_LOST_ABOVE = 0.5  # an error under noise that is no better than a spectral start's


@dataclass(frozen=True)
class Rules:
    """What all designs on one card share."""

    model: str = "real"
    trials: int = 7
    max_passes: int = 1000
    seed: int = 0

    @property
    def majority(self) -> int:
        return self.trials // 2 + 1

    def problems(self) -> list[Trial]:
        seeds = generator(self.seed, Stream.TRIAL).integers(10**9, size=self.trials)
        return [Trial(self.model, int(seed), self.max_passes) for seed in seeds]


class Score(NamedTuple):
    value: float | None  # None if most problems failed, even at the easiest level
    behind: Ending  # the run that stands for it


def _median(design: Design, trials: list[Trial], cost: Callable[[Ending], float], checkpoint: Checkpoint) -> Score:
    """A failure costs infinity. Once half have failed, the rest cannot change the median."""
    endings: list[Ending] = []
    for trial in trials:
        endings.append(attempt(design, trial, checkpoint))
        if 2 * sum(cost(ending) == math.inf for ending in endings) >= len(trials):
            return Score(None, endings[-1])
    middle = sorted(endings, key=cost)[len(trials) // 2]
    return Score(cost(middle), middle)


def _most_recover(design: Design, trials: list[Trial], checkpoint: Checkpoint) -> Ending:
    """The run that decides the vote: it is recovered if more than half of the problems are."""
    recovered = 0
    for tried, trial in enumerate(trials, 1):
        ending = attempt(design, trial, checkpoint)
        recovered += ending.is_recovered
        if 2 * recovered > len(trials) or 2 * (tried - recovered) >= len(trials):
            break
    return ending


def _hardest(levels: Sequence[float], vote: Callable[[float], Ending]) -> Score:
    """By bisection, a level that is passed while the next is not. Most failing designs fail the first, so it leads."""
    behind = vote(levels[0])
    if not behind.is_recovered:
        return Score(None, behind)
    passed, failed = 0, len(levels)
    while failed - passed > 1:
        middle = (passed + failed) // 2
        if (ending := vote(levels[middle])).is_recovered:
            passed, behind = middle, ending
        else:
            failed = middle
    return Score(levels[passed], behind)


def _passes(design: Design, trials: list[Trial], checkpoint: Checkpoint) -> Score:
    def cost(ending: Ending) -> float:
        return ending.passes if ending.is_recovered and ending.status is Status.CONVERGED else math.inf

    return _median(design, [replace(trial, tol=CONVERGED_TOL) for trial in trials], cost, checkpoint)


def _fewest(design: Design, trials: list[Trial], checkpoint: Checkpoint) -> Score:
    return _hardest(RATIOS, lambda ratio: _most_recover(design, [replace(t, ratio=ratio) for t in trials], checkpoint))


def _noise(design: Design, trials: list[Trial], checkpoint: Checkpoint) -> Score:
    noisy = [replace(trial, noise="poisson", noise_level=POISSON_ALPHA) for trial in trials]
    return _median(design, noisy, lambda run: run.error if run.error < _LOST_ABOVE else math.inf, checkpoint)


def _outliers(design: Design, trials: list[Trial], checkpoint: Checkpoint) -> Score:
    def vote(share: float) -> Ending:
        return _most_recover(design, [replace(t, noise="outliers", noise_level=share) for t in trials], checkpoint)

    return _hardest(OUTLIER_SHARES, vote)


@dataclass(frozen=True)
class Measure:
    take: Callable[[Design, list[Trial], Checkpoint], Score]
    tie_within: float = 1.0  # a ratio of two scores
    more_is_better: bool = False

    def cost(self, score: Score) -> float:
        """Positive, and lower is better."""
        if score.value is None:
            return math.inf
        return 1 / score.value if self.more_is_better else score.value

    def beats(self, score: Score, other: Score) -> bool:
        return self.cost(score) * self.tie_within < self.cost(other)


# Another seed moves the ratio of two designs' medians by about a tenth. The other two measures move in steps.
MEASURES = {
    "passes": Measure(_passes, tie_within=1.1),
    "fewest": Measure(_fewest),
    "noise": Measure(_noise, tie_within=1.1),
    "outliers": Measure(_outliers, more_is_better=True),
}


def score(design: Design, measure: str, rules: Rules, checkpoint: Checkpoint = lambda: None) -> Score:
    """`checkpoint` is called every pass, and may raise to abandon."""
    return MEASURES[measure].take(design, rules.problems(), checkpoint)
