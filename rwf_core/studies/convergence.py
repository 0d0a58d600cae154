"""Several algorithms on one simulated problem, recorded for animation."""

import math
from collections import deque
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import checks
from ..algorithms import ALGORITHMS
from ..arrays import Array
from ..checks import InputError
from ..initializers import PAPER_THRESHOLDS, Thresholds
from ..metrics import align
from ..problems.matrices import MATRICES, check_matrix
from ..problems.models import MAX_MATRIX_ENTRIES, MODELS, PAGE_LIMITS
from ..problems.noise import check_noise
from ..problems.simulation import count_measurements, simulate
from ..solving.frames import frame_passes
from ..solving.options import Options
from ..solving.results import Result
from ..solving.run import Run
from .outcomes import Outcome, is_ringing, judge
from .snapshots import Camera, Snapshot

FRAME_GROWTH = 1.13

# (share done, algorithm). It is called often, and may raise to abandon the work.
Report = Callable[[float, str], None]


def check_interactive_size(model: str, n: int, ratio: float) -> None:
    """Refuse a problem that is too large to solve while someone waits."""
    chosen = MODELS[checks.choice("model", model, MODELS)]
    if n > chosen.max_page_n or chosen.stored_entries(n, ratio) > MAX_MATRIX_ENTRIES:
        raise InputError(f"n = {n} with m/n = {ratio:g} is too large. {PAGE_LIMITS} Lower n or m/n.")
    count_measurements(model, n, ratio)


def peak_bytes(model: str, n: int, ratio: float, matrix: str = "gaussian", algorithms: Iterable[str] = ()) -> float:
    """To draw and solve one problem, as measured with the hungriest algorithms, VAMP and AltMin."""
    chosen = MODELS[model]
    lifting = max(
        (45 * min(ratio * n, size.m) ** 2 for name in algorithms if (size := ALGORITHMS[name].largest)), default=0
    )
    if chosen.uses_masks:
        return lifting + 180 * ratio * n
    entries = (3.2 * chosen.stored_entries(n, ratio) + n * n) * (2.1 if MATRICES[matrix].distort else 1)
    return lifting + entries * (8 if chosen.is_real else 16)


def enough_for_sparse(n: int, k: int, is_real: bool = True) -> float:
    """About the m from which `auto` recovers nine in ten signals with k Gaussian entries, as measured."""
    return (4 if is_real else 6) * k * math.log(math.e * n / k)


@dataclass(frozen=True)
class Contest:
    """`entrants` pairs each algorithm with its step, or with None for its default.

    With a `sparsity`, the signal has so many entries that are not zero, and the entrants that can use this are told.
    """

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
    matrix: str = "gaussian"
    sparsity: int | None = None

    def __post_init__(self) -> None:
        if not self.entrants:
            raise InputError("No algorithm is chosen. Choose at least one.")
        check_interactive_size(self.model, self.n, self.ratio)
        check_noise(self.noise, self.noise_level)
        check_matrix(self.matrix, self.model)
        if self.sparsity and self.sparsity > self.n:
            raise InputError(f"A signal of length {self.n} cannot have k = {self.sparsity} entries. Lower k.")
        for name, step in self.entrants:
            if name in ALGORITHMS and ALGORITHMS[name].needs_sparsity and not self.sparsity:
                raise InputError(f"{ALGORITHMS[name].label} needs a sparse signal. Choose one, or another algorithm.")
            self.options(name, step)

    def prior_of(self, name: str) -> int | None:
        """The sparsity, if this entrant is told it."""
        return self.sparsity if self.sparsity and ALGORITHMS[name].takes_sparsity else None

    def options(self, name: str, step: float | None) -> Options:
        return Options(name, step=step, sparsity=self.prior_of(name), **self.solve_arguments())

    def simulate_arguments(self) -> dict[str, Any]:
        names = ("model", "n", "ratio", "signal", "noise", "noise_level", "seed", "matrix", "sparsity")
        return {name: getattr(self, name) for name in names}

    def solve_arguments(self) -> dict[str, Any]:
        names = ("init", "max_passes", "tol", "batch_size", "sampling", "init_thresholds", "seed")
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class Entry:
    algorithm: str
    result: Result
    errors: Array
    outcome: Outcome
    ringing_move: Array | None  # the last update, if it all but reversed the one before
    snapshots: list[Snapshot]

    @property
    def rings(self) -> bool:
        return self.ringing_move is not None


@dataclass(frozen=True)
class Standings:
    contest: Contest
    m: int
    snr_db: float
    noise_floor: float
    positions: Array  # the entries of the signal that snapshots keep
    truth: Array
    entries: list[Entry]


class Arena:
    """A contest's problem, on which any entrant can run."""

    def __init__(self, contest: Contest) -> None:
        self._contest = contest
        self.problem = simulate(**contest.simulate_arguments())
        self.camera = Camera(self.problem, contest.sparsity or 0)

    def run(
        self, name: str, step: float | None, kept: Container[int], report: Report
    ) -> tuple[Entry, dict[int, Array]]:
        """An entry without snapshots, and its estimates after the `kept` passes and the last one."""
        problem, contest = self.problem, self._contest
        run = Run(problem.A, problem.y, contest.options(name, step), problem.x)
        estimates, latest = {}, deque([run.x], 3)
        while run.status is None:
            report(run.passes / contest.max_passes, name)
            if run.passes in kept:
                estimates[run.passes] = latest[-1]
            run.advance()
            latest.append(run.x)
        result = run.result()
        outcome = judge(result.status, run.errors[-1], result.residuals[-1], problem.noise_floor)
        move = align(latest[2], problem.x) - align(latest[1], problem.x) if is_ringing(latest) else None
        entry = Entry(name, result, np.array(run.errors), outcome, move, [])
        return entry, estimates | {run.passes: result.x}

    def standings(self, contest: Contest, entries: list[Entry]) -> Standings:
        problem, positions = self.problem, self.camera.positions
        truth = problem.x[positions]
        return Standings(contest, problem.y.size, problem.snr_db, problem.noise_floor, positions, truth, entries)


def part_of(report: Report, place: int, count: int) -> Report:
    """The report for one of `count` equal parts of the work."""
    return lambda share, name: report((place + share) / count, name)


def hold(contest: Contest, report: Report = lambda *_: None) -> Standings:
    """Run every entrant."""
    arena, kept, entries = Arena(contest), set(frame_passes(contest.max_passes, FRAME_GROWTH)), []
    for place, (name, step) in enumerate(contest.entrants):
        entry, estimates = arena.run(name, step, kept, part_of(report, place, len(contest.entrants)))
        entries.append(replace(entry, snapshots=arena.camera.snapshots(estimates)))
    return arena.standings(contest, entries)
