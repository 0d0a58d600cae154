"""Whether a result can be trusted, judged without the true signal."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self

from ...notes import Note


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
    """As text, the headline, the evidence and the scope. Unless they say otherwise, the figures are relative misfits
    on the measurements that were left out."""

    trust: Trust
    evidence: tuple[str, ...]  # plain sentences, with the figures and what to try
    held_out: float | None = None  # of a fit that never saw them
    featureless: float | None = None  # of a guess that knows nothing of the signal
    fitted: float | None = None  # of that fit, on the measurements that it did see
    disagreement: float | None = None  # the relative distance between the answers from two starts
    likely_error: float | None = None  # the relative error that noise leaves in the result
    # Phrases that follow "Checked:" and "Taken on faith:".
    checked: tuple[str, ...] = field(default=(), kw_only=True)
    unchecked: tuple[Note, ...] = field(default=(), kw_only=True)  # what no test could see, each with a code

    def __new__(cls, trust: Trust, evidence: tuple[str, ...], *_: Any, **named: Any) -> Self:
        scope = _scope(named.get("checked", ()), named.get("unchecked", ()))
        return super().__new__(cls, " ".join((trust.headline, *evidence, *scope)))

    def __getnewargs_ex__(self) -> Any:
        return (self.trust, self.evidence), {"checked": self.checked, "unchecked": self.unchecked}

    @property
    def scope(self) -> tuple[str, ...]:
        """A sentence on what was checked, and one on what was taken on faith."""
        return _scope(self.checked, self.unchecked)


def _scope(checked: tuple[str, ...], unchecked: tuple[str, ...]) -> tuple[str, ...]:
    lists = {"Checked": checked, "Taken on faith, unchecked": unchecked}
    return tuple(f"{title}: {'; '.join(phrases)}." for title, phrases in lists.items() if phrases)


UNCHECKED = Verdict(Trust.UNKNOWN, ("The run was stopped before the check had ended.",))
