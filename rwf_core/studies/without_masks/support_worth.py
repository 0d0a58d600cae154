"""What a support buys. One start says little, since the search is chaotic, so several are counted."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ...arrays import Array
from .diagnosis import FOUND_BELOW, error_of
from .experiment import Experiment, Setup, measure

STARTS, MOST_PASSES = 5, 400
_LOOK_EVERY = 10  # passes; an error costs about three of them
_TOLERANCE = 1e-5  # a closer fit changes no error that is looked at


@dataclass(frozen=True)
class Worth:
    pixels: int  # of the support
    passes: tuple[int, ...]  # until the object was found, for each start that found it


def worth_of(
    support: Array, picture: Array, setup: Setup, algorithm: str, checkpoint: Callable[[], None] = lambda: None
) -> Worth:
    """Every support gets the same pattern and the same starting phases."""
    experiment = measure(picture, setup, support)
    starts = (replace(experiment, setup=replace(setup, seed=setup.seed + k)) for k in range(STARTS))
    counts = (_passes_until_found(start, algorithm, checkpoint) for start in starts)
    return Worth(int(support.sum()), tuple(count for count in counts if count is not None))


def _passes_until_found(experiment: Experiment, algorithm: str, checkpoint: Callable[[], None]) -> int | None:
    run = experiment.run(algorithm, MOST_PASSES, _TOLERANCE)
    while True:
        if run.status is not None or run.passes % _LOOK_EVERY == 0:
            checkpoint()
            if error_of(run.progress().x, experiment.x) < FOUND_BELOW:
                return run.passes
            if run.status is not None:
                return None
        run.advance()
