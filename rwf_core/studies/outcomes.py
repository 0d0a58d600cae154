"""How a run on a simulated problem turned out. This needs the true signal, so it is not the solver's status."""

from enum import StrEnum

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
