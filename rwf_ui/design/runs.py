"""Ask for the score card's cells. Each is kept by itself, so a new design does not run the presets again."""

from collections.abc import Callable

from rwf_core.studies.design.family import Design
from rwf_core.studies.design.scores import Rules, Score, score
from rwf_core.studies.design.trials import Replay, Trial, replay_all

from ..shell import cache, jobs
from ..shell.queues import Queue
from ..shell.waiting import compute
from ..shell.workers import in_worker
from .settings import MEASURE_LABELS

Column = dict[str, Score]

# The later columns take one worker between them, and leave the others to quick pages. A slow design lets the next by.
_LATER_COLUMNS = Queue(1, most_seconds=3.0)


def known_scores(designs: dict[str, Design], measure: str, rules: Rules) -> Column:
    found = {name: cache.recall((design, measure, rules)) for name, design in designs.items()}
    return {name: known for name, known in found.items() if known is not None}


def column_of(
    designs: dict[str, Design], measure: str, rules: Rules, notice: object, show_so_far: Callable[[Column], None]
) -> Column:
    if len(known := known_scores(designs, measure, rules)) == len(designs):
        return known

    def work(job: jobs.Job) -> Column:
        column: Column = {}
        for name, design in designs.items():
            job.report(len(column) / len(designs), f"Scoring: {MEASURE_LABELS[measure].lower()}")
            key = (design, measure, rules)
            if (found := cache.recall(key)) is None:
                cache.remember(key, found := in_worker(score, *key, report=job.checkpoint))
            job.so_far = column = column | {name: found}
        return column

    queue = jobs.QUICK if measure == "passes" else _LATER_COLUMNS
    return compute((*designs.items(), measure, rules), work, queue, notice=notice, show_so_far=show_so_far)


def replays_of(designs: dict[str, Design], trial: Trial, notice: object) -> dict[str, Replay]:
    def work(job: jobs.Job) -> dict[str, Replay]:
        return in_worker(replay_all, designs, trial, report=job.checkpoint)

    return compute((*designs.items(), trial), work, jobs.QUICK, notice=notice)
