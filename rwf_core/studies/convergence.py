"""Several algorithms on one simulated problem, recorded for animation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import checks
from ..arrays import Array, phase
from ..checks import InputError
from ..initializers import PAPER_THRESHOLDS, Thresholds
from ..metrics import align
from ..problems.models import MAX_MATRIX_ENTRIES, MODELS, PAGE_LIMITS
from ..problems.noise import check_noise
from ..problems.simulation import Problem, count_measurements, simulate
from ..solving.frames import frame_passes
from ..solving.options import Options
from ..solving.results import Result
from ..solving.run import Run
from .outcomes import Outcome, judge

FRAME_GROWTH = 1.08
_ENTRIES_SHOWN = 400
_MEASUREMENTS_SHOWN = 500


def check_interactive_size(model: str, n: int, ratio: float) -> None:
    """Refuse a problem that is too large to solve while someone waits."""
    chosen = MODELS[checks.choice("model", model, MODELS)]
    if n > chosen.max_page_n or chosen.stored_entries(n, ratio) > MAX_MATRIX_ENTRIES:
        raise InputError(f"n = {n} with m/n = {ratio:g} is too large. {PAGE_LIMITS} Lower n or m/n.")
    count_measurements(model, n, ratio)


@dataclass(frozen=True)
class Contest:
    """`entrants` pairs each algorithm with its step, or with None for its default."""

    entrants: tuple[tuple[str, float | None], ...]
    model: str = "real"
    n: int = 128
    ratio: float = 8
    signal: str = "random"
    noise: str | None = None
    noise_level: float = 0.0
    seed: int = 0
    init: str | None = None
    max_passes: int = 1000
    tol: float = 1e-10
    batch_size: int | None = None
    sampling: str = "shuffle"
    init_thresholds: Thresholds = PAPER_THRESHOLDS

    def __post_init__(self) -> None:
        if not self.entrants:
            raise InputError("No algorithm is chosen. Choose at least one.")
        check_interactive_size(self.model, self.n, self.ratio)
        check_noise(self.noise, self.noise_level)
        for name, step in self.entrants:
            Options(name, step=step, **self.solve_arguments())

    def simulate_arguments(self) -> dict[str, Any]:
        names = ("model", "n", "ratio", "signal", "noise", "noise_level", "seed")
        return {name: getattr(self, name) for name in names}

    def solve_arguments(self) -> dict[str, Any]:
        names = ("init", "max_passes", "tol", "batch_size", "sampling", "init_thresholds", "seed")
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class Snapshot:
    """The estimate after some pass, turned to the global phase of the true signal.

    `right` and `wrong` hold some measurements as rows (|a_i x|, a_i z projected on the true phase). A
    negative second value is a wrong sign or, for a complex signal, a phase more than 90° off.
    """

    passes: int
    entries: Array
    right: Array
    wrong: Array
    wrong_count: int


@dataclass(frozen=True)
class Entry:
    algorithm: str
    result: Result
    errors: Array
    outcome: Outcome
    snapshots: list[Snapshot]


@dataclass(frozen=True)
class Standings:
    contest: Contest
    m: int
    snr_db: float
    noise_floor: float
    positions: Array  # the entries of the signal that snapshots keep
    truth: Array
    entries: list[Entry]


class _Camera:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        x, field = problem.x, (problem.A @ problem.x).ravel()
        spread = np.linspace(0, x.size - 1, min(x.size, _ENTRIES_SHOWN)).round().astype(int)
        self.positions = np.union1d(spread, np.abs(x).argsort()[-8:])  # so that no spike is missed
        self._magnitudes, self._unturn = np.abs(field), phase(field).conj()

    def snapshot(self, run: Run) -> Snapshot:
        z = align(run.x, self._problem.x)
        guessed = ((self._problem.A @ z).ravel() * self._unturn).real
        points = np.stack([self._magnitudes, guessed], -1)
        is_wrong = guessed < 0
        right = points[:_MEASUREMENTS_SHOWN][~is_wrong[:_MEASUREMENTS_SHOWN]]
        wrong = points[np.flatnonzero(is_wrong)[:_MEASUREMENTS_SHOWN]]
        return Snapshot(run.passes, z[self.positions], right, wrong, int(is_wrong.sum()))


def hold(contest: Contest, report: Callable[[float, str], None] = lambda *_: None) -> Standings:
    """Run every entrant. `report(share done, algorithm)` is called often, and may raise to abandon."""
    problem = simulate(**contest.simulate_arguments())
    camera = _Camera(problem)
    kept = set(frame_passes(contest.max_passes, FRAME_GROWTH))

    def record(run: Run, place: int, name: str) -> Iterator[Snapshot]:
        while run.status is None:
            report((place + run.passes / contest.max_passes) / len(contest.entrants), name)
            if run.passes in kept:
                yield camera.snapshot(run)
            run.advance()
        yield camera.snapshot(run)

    entries = []
    for place, (name, step) in enumerate(contest.entrants):
        run = Run(problem.A, problem.y, Options(name, step=step, **contest.solve_arguments()), problem.x)
        snapshots = list(record(run, place, name))
        result = run.result()
        outcome = judge(result.status, run.errors[-1], result.residuals[-1], problem.noise_floor)
        entries.append(Entry(name, result, np.array(run.errors), outcome, snapshots))
    truth = problem.x[camera.positions]
    return Standings(contest, problem.y.size, problem.snr_db, problem.noise_floor, camera.positions, truth, entries)
