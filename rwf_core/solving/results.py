"""What a solver reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from ..arrays import Array
from ..notes import Note


class Status(StrEnum):
    CONVERGED = "converged"
    SETTLED = "settled"
    MAX_PASSES = "max_passes"
    DIVERGED = "diverged"
    CANCELLED = "cancelled"

    @property
    def message(self) -> str:
        """What happened, and what to try next."""
        return _MESSAGES[self]


_MESSAGES = {
    Status.CONVERGED: "The estimate fits the measurements. With too few of them, it may still not be the signal.",
    Status.SETTLED: "Progress stopped, at a noise floor or a wrong answer. If the data are clean, "
    "try more measurements, another start or a smaller step.",
    Status.MAX_PASSES: "The passes ran out. Allow more, or try more measurements or another step size.",
    Status.DIVERGED: "The iterates ran away from the data. Try a smaller step size.",
    Status.CANCELLED: "The run was stopped. This is the estimate so far.",
}


@dataclass(frozen=True, eq=False)
class Result:
    """A finished run. In the three histories, entry 0 is the starting point and entry k follows pass k."""

    x: Array = field(repr=False)
    status: Status
    passes: int
    residuals: Array = field(repr=False)
    errors: Array | None = field(repr=False)
    seconds: Array = field(repr=False)
    notes: tuple[Note, ...] = ()  # sentences about this run: what was left out, and what looks wrong
    extras: Mapping[str, Array] = field(default_factory=dict, repr=False)  # what was found along with x, by name


@dataclass(frozen=True, eq=False)
class Progress:
    """What a callback sees after a pass. `x` is a copy, which it may keep."""

    x: Array = field(repr=False)
    passes: int
    residual: float
    error: float | None
    seconds: float
    extras: Mapping[str, Array] = field(default_factory=dict, repr=False)
