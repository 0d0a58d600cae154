"""Ask for the page's runs, and reuse any that somebody has already made."""

from dataclasses import replace

from rwf_core.problems.models import MODELS
from rwf_core.studies.convergence import Contest, Standings, hold
from rwf_core.studies.families import Family, FamilyStandings, hold_family

from ..plotting.style import label
from ..shell import cache, jobs
from ..shell.waiting import compute

_HEAVY_ENTRIES = 2_000_000


def standings_of(contest: Contest) -> Standings:
    """Each entrant's run is kept by itself, so a new step for one algorithm does not run the others again."""
    solos = {entrant: replace(contest, entrants=(entrant,)) for entrant in contest.entrants}
    known = {entrant: cache.recall(solo) for entrant, solo in solos.items()}
    if missing := tuple(entrant for entrant, standings in known.items() if standings is None):
        rest = replace(contest, entrants=missing)
        held = compute(
            rest, lambda job: hold(rest, lambda share, name: job.report(share, f"Running {label(name)}")), _queue(rest)
        )
        for entrant, entry in zip(missing, held.entries, strict=True):
            known[entrant] = replace(held, contest=solos[entrant], entries=[entry])
            cache.remember(solos[entrant], known[entrant])
    return replace(known[contest.entrants[0]], contest=contest, entries=[solo.entries[0] for solo in known.values()])


def family_standings_of(family: Family) -> FamilyStandings:
    return compute(
        family,
        lambda job: hold_family(family, lambda share, name: job.report(share, f"Running {label(name)}")),
        _queue(family.member(family.values[-1])),
    )


def _queue(contest: Contest) -> jobs.Queue:
    return jobs.HEAVY if MODELS[contest.model].stored_entries(contest.n, contest.ratio) > _HEAVY_ENTRIES else jobs.QUICK
