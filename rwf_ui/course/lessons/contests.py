"""What the lessons on the Convergence page share."""

from dataclasses import replace
from urllib.parse import parse_qsl

import numpy as np

from rwf_core import simulate
from rwf_core.studies.convergence import Contest, Entry, Standings, hold
from rwf_core.studies.outcomes import Outcome

from ...convergence.settings import SETTINGS, read_contest
from ...shell.cache import shared
from ..judging import FixedControls
from ..lesson import Recipe


def run_of(standings: Standings, algorithm: str) -> Entry:
    return next(entry for entry in standings.entries if entry.algorithm == algorithm)


def has_recovered(run: Entry) -> bool:
    return run.outcome is Outcome.RECOVERED


def would_recover(standings: Standings, algorithm: str, step: float | None = None, **changes: float) -> bool:
    """With slightly other settings. A task that asks for a threshold looks just beyond the learner's answer."""
    return _recovers(replace(standings.contest, entrants=((algorithm, step),), **changes))  # type: ignore[arg-type]


@shared
def _recovers(contest: Contest) -> bool:
    return has_recovered(hold(contest).entries[0])


def curvatures(contest: Contest) -> tuple[float, float]:
    """The flattest and the sharpest curvature of RWF's loss at the signal: the extreme eigenvalues of AᵀA/m."""
    A = np.asarray(simulate(**contest.simulate_arguments()).A)
    values = np.linalg.eigvalsh(A.T @ A / len(A))
    return float(values[0]), float(values[-1])


def contest_of(query: str) -> Contest:
    return read_contest(FixedControls(SETTINGS, dict(parse_qsl(query))))


CONTEST = Recipe(SETTINGS, lambda controls: hold(read_contest(controls)))
