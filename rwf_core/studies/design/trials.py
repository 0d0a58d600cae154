"""One run of a design on one of the score card's problems."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from ...arrays import Array
from ...metrics import relative_error
from ...problems.simulation import Problem, simulate
from ...solving.options import Options
from ...solving.results import Status
from ...solving.run import Run
from ..outcomes import RECOVERED_BELOW
from .family import Design
from .presets import N

AMPLE_RATIO = 8.0  # the paper's m/n
# A third of a second. Without it, one row per update and a short step would hold a shared server for minutes.
MAX_UPDATES = 32_000
_RECOVERY_TOL = RECOVERED_BELOW / 100  # with few measurements, the error is up to some tens of times the residual

Checkpoint = Callable[[], None]


@dataclass(frozen=True)
class Trial:
    """One problem and the limits of its run: the arguments of `simulate` and `solve`."""

    model: str
    seed: int
    max_passes: int
    ratio: float = AMPLE_RATIO
    noise: str | None = None
    noise_level: float = 0.0
    tol: float = _RECOVERY_TOL

    def limited_for(self, design: Design) -> "Trial":
        updates_per_pass = math.ceil(self.ratio * N / design.batch) if design.batch else 1
        return replace(self, max_passes=min(self.max_passes, MAX_UPDATES // updates_per_pass))


class Ending(NamedTuple):
    trial: Trial
    status: Status
    passes: int
    error: float

    @property
    def is_recovered(self) -> bool:
        return self.error < RECOVERED_BELOW


class Replay(NamedTuple):
    ending: Ending
    errors: Array  # of the start, and after each pass


@lru_cache(maxsize=32)  # at most 17 MB
def _problem(model: str, ratio: float, noise: str | None, noise_level: float, seed: int) -> Problem:
    return simulate(model, N, ratio, noise, noise_level, seed)


def _finished(design: Design, trial: Trial, checkpoint: Checkpoint, with_errors: bool) -> tuple[Run, Problem]:
    problem = _problem(trial.model, trial.ratio, trial.noise, trial.noise_level, trial.seed)
    options = Options(max_passes=trial.max_passes, tol=trial.tol, seed=trial.seed)
    run = Run(problem.A, problem.y, options, problem.x if with_errors else None, algorithm=design.algorithm())
    while run.status is None:
        checkpoint()
        run.advance()
    return run, problem


def attempt(design: Design, trial: Trial, checkpoint: Checkpoint = lambda: None) -> Ending:
    trial = trial.limited_for(design)
    run, problem = _finished(design, trial, checkpoint, with_errors=False)
    return Ending(trial, run.status or Status.CANCELLED, run.passes, relative_error(run.x, problem.x))


def replay(design: Design, trial: Trial, checkpoint: Checkpoint = lambda: None) -> Replay:
    """The same run, with its error after every pass."""
    trial = trial.limited_for(design)
    result = _finished(design, trial, checkpoint, with_errors=True)[0].result()
    assert result.errors is not None
    return Replay(Ending(trial, result.status, result.passes, float(result.errors[-1])), result.errors)


def replay_all(designs: dict[str, Design], trial: Trial, checkpoint: Checkpoint) -> dict[str, Replay]:
    return {name: replay(design, trial, checkpoint) for name, design in designs.items()}
