"""What the lessons on the Convergence page share."""

from dataclasses import replace

from rwf_core.studies.convergence import Contest, Entry, Standings, hold
from rwf_core.studies.outcomes import Outcome

from ...shell.cache import shared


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
