"""How a run on a simulated problem turned out. This needs the true signal, so it is not the solver's status."""

from collections.abc import Sequence
from enum import StrEnum

from ..arrays import Array, inner, norm
from ..solving.results import Status

RECOVERED_BELOW = 1e-5  # the paper's test of success
_FLOOR_MULTIPLE = 5.0
_RECOGNIZABLE = 0.7


class Outcome(StrEnum):
    RECOVERED = "recovered"
    NOISE_FLOOR = "at the noise floor"
    STUCK = "stuck at a wrong answer"
    AMBIGUOUS = "fits the data but is not the signal"
    OUT_OF_PASSES = "out of passes"
    DIVERGED = "diverged"
    STOPPED = "stopped"

    @property
    def is_good(self) -> bool:
        return self in (Outcome.RECOVERED, Outcome.NOISE_FLOOR)


def judge(status: Status, error: float, residual: float, noise_floor: float) -> Outcome:
    """`noise_floor` is ‖w‖ / (√m ‖x‖), which is also about the true signal's own residual."""
    if status is Status.DIVERGED:
        return Outcome.DIVERGED
    if error <= RECOVERED_BELOW:
        return Outcome.RECOVERED
    if status is Status.CANCELLED:
        return Outcome.STOPPED
    if status is Status.MAX_PASSES:
        return Outcome.AMBIGUOUS if residual < 1e-6 * error else Outcome.OUT_OF_PASSES
    if error <= min(_FLOOR_MULTIPLE * noise_floor, _RECOGNIZABLE):
        return Outcome.NOISE_FLOOR
    if status is Status.CONVERGED or residual <= min(noise_floor, 0.1):
        return Outcome.AMBIGUOUS
    return Outcome.STUCK


def is_ringing(estimates: Sequence[Array]) -> bool:
    """Given three estimates in a row: does the second move undo the first, by more than rounding?"""
    if len(estimates) < 3:
        return False
    first, second = estimates[1] - estimates[0], estimates[2] - estimates[1]
    return norm(second) > 1e-13 * norm(estimates[2]) and inner(first, second) < -0.8 * norm(first) * norm(second)
