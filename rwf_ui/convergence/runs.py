"""Ask for the page's runs, and reuse any that somebody has already made."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import TypeVar

from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.models import MODELS
from rwf_core.studies.convergence import Contest, Standings, hold, peak_bytes
from rwf_core.studies.families import Family, FamilyStandings, hold_family

from ..plotting.style import label
from ..shell import cache, jobs
from ..shell.waiting import compute
from ..shell.workers import in_worker

T = TypeVar("T")
_HEAVY_ENTRIES = 2_000_000
_HEAVY_LIFTED_N = 128  # PhaseLift takes seconds there, and ten times as long at twice that


def standings_of(contest: Contest) -> Standings:
    """Each entrant's run is kept by itself, so a new step for one algorithm does not run the others again."""
    solos = {entrant: replace(contest, entrants=(entrant,)) for entrant in contest.entrants}
    known = {entrant: cache.recall(solo) for entrant, solo in solos.items()}
    if missing := tuple(entrant for entrant, standings in known.items() if standings is None):
        rest = replace(contest, entrants=missing)
        held = _run(hold, rest, rest)
        for entrant, entry in zip(missing, held.entries, strict=True):
            known[entrant] = replace(held, contest=solos[entrant], entries=[entry])
            if len(missing) > 1:  # a single one has just been kept under the same key
                cache.remember(solos[entrant], known[entrant])
    return replace(known[contest.entrants[0]], contest=contest, entries=[solo.entries[0] for solo in known.values()])


def family_standings_of(family: Family) -> FamilyStandings:
    return _run(hold_family, family, family.member(family.values[-1]))


def _run(study: Callable[..., T], settings: Hashable, largest: Contest) -> T:
    """A heavy problem stays in the server's process, where the queue limits the memory that it may take."""
    is_heavy = MODELS[largest.model].stored_entries(largest.n, largest.ratio) > _HEAVY_ENTRIES
    names = dict(largest.entrants)
    is_heavy |= largest.n > _HEAVY_LIFTED_N and any(ALGORITHMS[name].largest for name in names)

    def work(job: jobs.Job) -> T:
        def report(share: float, name: str) -> None:
            job.report(share, f"Running {label(name)}")

        job.reserve(peak_bytes(largest.model, largest.n, largest.ratio, largest.matrix, names), "Lower n or m/n.")
        return study(settings, report) if is_heavy else in_worker(study, settings, report=report)

    return compute(settings, work, jobs.HEAVY if is_heavy else jobs.QUICK)
