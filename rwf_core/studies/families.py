"""A contest repeated over a range of one setting, on one signal and one matrix, for a slider to go through."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .. import checks
from ..algorithms import ALGORITHMS
from ..arrays import Array, inner, norm
from ..checks import InputError
from ..metrics import align
from ..problems.models import MAX_MATRIX_ENTRIES, MODELS
from ..problems.noise import typical_level
from .convergence import Arena, Contest, Entry, Report, Standings, part_of

VARIABLES = ("step", "ratio", "noise")
MAX_N = 1024
EARLY_PASSES = 40
_HALFWAY_ERROR = 0.2

# Multiples of the default step. They crowd just above it, where runs ring and then diverge.
_STEP_FACTORS = (*np.arange(1, 16) / 16, *np.arange(40, 61) / 40, 1.5625, 1.625, 1.75, *np.arange(8, 16) / 4)
_RATIOS = (*np.arange(10, 30, 2) / 10, *np.arange(12, 24) / 4, 6, 6.5, 7, 7.5, 8, 9, 10, 12)
_SPARSE_RATIOS = (0.05, 0.08, *np.arange(2, 16) / 20, 0.8, 0.9, 1, 1.2, 1.5, 2, 3, 4)
_MASK_COUNTS = range(1, 17)
_NOISE_FACTORS = tuple(digit * 10.0**power for power in range(-3, 1) for digit in (2, 3, 4, 5, 6, 8, 10, 14))
_OUTLIER_SHARES = np.arange(1, 31) / 50


@dataclass(frozen=True)
class Family:
    """`contest` at each of `values` of `variable`. If that is the step, it is the step of `algorithm`."""

    contest: Contest
    variable: str
    values: tuple[float, ...]
    algorithm: str = ""

    @classmethod
    def around(
        cls, contest: Contest, variable: str, algorithm: str = "", also: float | None = None
    ) -> tuple[Self, int]:
        """The family that holds `contest` and the value `also`, and the place of `contest` in it."""
        checks.choice("variable", variable, VARIABLES)
        if contest.n > MAX_N:
            raise InputError(
                f"n = {contest.n} is too large to drag, which takes dozens of runs. "
                f"Lower n to {MAX_N} or less, or drag the passes."
            )
        if variable == "step":
            algorithm = with_a_step(contest, algorithm)
            default = _default_step(contest, algorithm)
            own, others = dict(contest.entrants)[algorithm] or default, [default * f for f in _STEP_FACTORS]
        elif variable == "ratio":
            own, others, algorithm = contest.ratio, _ratios(contest), ""
        else:
            contest = replace(contest, noise=contest.noise or "gaussian")
            own, others, algorithm = contest.noise_level, _noise_levels(contest), ""
        values = {own, own if also is None else also, *(float(f"{value:.3g}") for value in others)}
        family = cls(contest, variable, tuple(sorted(values)), algorithm)
        # Its members all give an equal family, so that it is computed once.
        return replace(family, contest=family.member(family.values[0])), family.values.index(own)

    def member(self, value: float) -> Contest:
        contest = self.contest
        if self.variable == "ratio":
            return replace(contest, ratio=value)
        if self.variable == "noise":
            return replace(contest, noise_level=value)
        step = None if value == _default_step(contest, self.algorithm) else value
        return replace(contest, entrants=tuple((dict(contest.entrants) | {self.algorithm: step}).items()))


def with_a_step(contest: Contest, wanted: str) -> str:
    names = [name for name, _ in contest.entrants if ALGORITHMS[name].steps]
    if not names:
        raise InputError("None of these algorithms has a step size. Add one that has, such as RWF, or drag m/n.")
    return wanted if wanted in names else names[0]


def _default_step(contest: Contest, algorithm: str) -> float:
    return ALGORITHMS[algorithm].published_step(MODELS[contest.model]) or 1.0


def usual_ratios(model: str, is_sparse: bool) -> list[float]:
    return list(map(float, _MASK_COUNTS if MODELS[model].uses_masks else _SPARSE_RATIOS if is_sparse else _RATIOS))


def _ratios(contest: Contest) -> list[float]:
    def fits(ratio: float) -> bool:
        is_accepted = all(ALGORITHMS[name].fits(round(ratio * contest.n), contest.n) for name, _ in contest.entrants)
        return is_accepted and MODELS[contest.model].stored_entries(contest.n, ratio) <= MAX_MATRIX_ENTRIES

    return list(filter(fits, usual_ratios(contest.model, bool(contest.sparsity))))


def _noise_levels(contest: Contest) -> list[float]:
    if contest.noise == "outliers":
        return [0, *_OUTLIER_SHARES]
    typical = typical_level(str(contest.noise), MODELS[contest.model].uses_masks)
    power = 2 if contest.noise == "poisson" else 1  # α is an intensity
    return [0, *(typical * factor**power for factor in _NOISE_FACTORS)]


@dataclass(frozen=True)
class FamilyStandings:
    """Snapshots have no signs. They hold the last estimate or, for the algorithm whose step varies, an early one.

    `swings` holds, for each step, that algorithm's error in the early passes along the direction in which it rings,
    as a signed share of ‖x‖. It is empty if no step rings.
    """

    family: Family
    members: list[Standings]
    swings: list[Array]


def hold_family(family: Family, report: Report = lambda *_: None) -> FamilyStandings:
    if family.variable == "step":
        return _hold_steps(family, report)
    members = []
    for place, value in enumerate(family.values):
        contest = family.member(value)
        arena, own_report = Arena(contest), part_of(report, place, len(family.values))
        entries = [
            _finished(arena, name, step, part_of(own_report, turn, len(contest.entrants)))
            for turn, (name, step) in enumerate(contest.entrants)
        ]
        members.append(arena.standings(contest, entries))
    return FamilyStandings(family, members, [])


def _finished(arena: Arena, name: str, step: float | None, report: Report) -> Entry:
    entry, last = arena.run(name, step, (), report)
    return replace(entry, snapshots=arena.camera.snapshots(last, with_signs=False))


def _hold_steps(family: Family, report: Report) -> FamilyStandings:
    arena, name, contests = Arena(family.contest), family.algorithm, [family.member(v) for v in family.values]
    others = {
        other: _finished(arena, other, step, lambda _, running: report(0, running))
        for other, step in family.contest.entrants
        if other != name
    }
    runs = [
        arena.run(name, dict(contest.entrants)[name], range(EARLY_PASSES + 1), part_of(report, place, len(contests)))
        for place, contest in enumerate(contests)
    ]
    # Finished estimates all look alike. Steps differ most when the best of them is about to arrive.
    arrivals = [int(np.argmax(entry.errors < _HALFWAY_ERROR)) for entry, _ in runs]
    early = min([EARLY_PASSES - 1, *filter(None, arrivals)]) + 1
    members = []
    for contest, (entry, estimates) in zip(contests, runs, strict=True):
        shown = {k: estimates[k] for k in [min(early, entry.result.passes)]}
        entries = others | {name: replace(entry, snapshots=arena.camera.snapshots(shown, with_signs=False))}
        members.append(arena.standings(contest, [entries[entrant] for entrant, _ in contest.entrants]))
    return FamilyStandings(family, members, _swings(runs, arena.problem.x))


def _swings(runs: list[tuple[Entry, dict[int, Array]]], x: Array) -> list[Array]:
    """A run that rings loses its error last in the loss's steepest direction, so its late moves point that way."""
    moves = [entry.ringing_move for entry, _ in runs if entry.outcome.is_good and entry.ringing_move is not None]
    if not moves or not norm(moves[-1]):
        return []
    direction = moves[-1] / (norm(moves[-1]) * norm(x))
    return [
        np.array([inner(align(z, x) - x, direction) for k, z in estimates.items() if k <= EARLY_PASSES])
        for _, estimates in runs
    ]
