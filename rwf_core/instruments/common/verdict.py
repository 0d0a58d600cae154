"""Whether a result can be trusted, judged without the true signal."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self


class Trust(StrEnum):
    YES = "yes"
    DOUBTFUL = "doubtful"
    NO = "no"
    UNKNOWN = "unknown"  # too few measurements can be spared for the test

    @property
    def headline(self) -> str:
        return _HEADLINES[self]


_HEADLINES = {
    Trust.YES: "The result can be trusted.",
    Trust.DOUBTFUL: "Treat the result with caution.",
    Trust.NO: "Do not trust the result.",
    Trust.UNKNOWN: "The result could not be checked.",
}


@dataclass(frozen=True, eq=False)
class Verdict(str):
    """As text, the headline and the evidence. Unless they say otherwise, the figures are relative misfits on the
    measurements that were left out."""

    trust: Trust
    evidence: tuple[str, ...]  # plain sentences, with the figures and what to try
    held_out: float | None = None  # of a fit that never saw them
    featureless: float | None = None  # of a guess that knows nothing of the signal
    fitted: float | None = None  # of that fit, on the measurements that it did see
    disagreement: float | None = None  # the relative distance between the answers from two starts
    likely_error: float | None = None  # the relative error that noise leaves in the result

    def __new__(cls, trust: Trust, evidence: tuple[str, ...], *_: Any, **__: Any) -> Self:
        return super().__new__(cls, " ".join((trust.headline, *evidence)))

    def __getnewargs__(self) -> Any:
        return self.trust, self.evidence


UNCHECKED = Verdict(Trust.UNKNOWN, ("The run was stopped before the check had ended.",))
