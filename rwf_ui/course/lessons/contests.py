"""What the lessons on the Convergence page share."""

from collections.abc import Callable
from random import Random
from urllib.parse import parse_qsl

import numpy as np

from rwf_core import simulate
from rwf_core.studies.convergence import Contest, Entry, Standings, hold
from rwf_core.studies.outcomes import Outcome

from ...convergence.settings import SETTINGS, read_contest
from ...shell.cache import shared
from ..judging import FixedControls
from ..lesson import Recipe

CONTEST = Recipe(SETTINGS, lambda controls: hold(read_contest(controls)))
_MOST_DRAWS = 100  # each task's condition holds for most draws


def run_of(standings: Standings, algorithm: str) -> Entry:
    return next(entry for entry in standings.entries if entry.algorithm == algorithm)


def has_recovered(run: Entry) -> bool:
    return run.outcome is Outcome.RECOVERED


def contest_of(query: str) -> Contest:
    return read_contest(FixedControls(SETTINGS, dict(parse_qsl(query))))


@shared
def run_for(query: str) -> Entry:
    """Of the first algorithm in a link. Tasks look beyond the answer, and explanations try a reason's absence."""
    return hold(contest_of(query)).entries[0]


def recovers(query: str) -> bool:
    return has_recovered(run_for(query))


def drawn_problem(seed: int, draw: Callable[[Random], str], is_fit: Callable[[str], bool]) -> str:
    """The query of the student's first random problem on which the task can be met. Small problems vary a lot."""
    chance = Random(seed)
    queries = (f"{draw(chance)}&seed={chance.randrange(10**9)}" for _ in range(_MOST_DRAWS))
    return next(filter(is_fit, queries))


def curvatures(contest: Contest, loss: str = "rwf") -> tuple[float, float]:
    """The flattest and the sharpest curvature at the signal. WF's are over ‖x‖², as its step is."""
    problem = simulate(**contest.simulate_arguments())
    A = np.asarray(problem.A)
    weights = 2 * problem.y**2 / (problem.x @ problem.x) if loss == "wf" else 1
    values = np.linalg.eigvalsh((A.T * weights) @ A / len(A))
    return float(values[0]), float(values[-1])
