"""Words for a family of runs: the slider's name, a verdict for each of its stops, and a table of them all."""

from rwf_core.problems.noise import NOISE_MODELS
from rwf_core.studies.convergence import Entry
from rwf_core.studies.families import Family, FamilyStandings
from rwf_core.studies.outcomes import Outcome

from ..plotting.style import label
from ..shell.text import number, passes, table

_NEAR_FASTEST = 1.15
_BLOWN_UP = 10.0  # an error. A diverged run that ends below it was thrown back and forth, but stayed bounded.
LEADS = {
    "step": "**Drag the slider** to change the step. Too short a step creeps; too long a one overshoots and rings.",
    "ratio": "**Drag the slider** to add measurements to one problem. Where does each algorithm snap in?",
    "noise": "**Drag the slider** to turn up the noise. Where does the error stop, against the dotted level?",
}


def name(family: Family) -> str:
    if family.variable == "step":
        return f"{label(family.algorithm)} step"
    if family.variable == "ratio":
        return "Measurements m/n"
    noise = str(family.contest.noise)
    return "Share of outliers" if noise == "outliers" else f"{NOISE_MODELS[noise].label} noise level"


def opening(family: Family, place: int) -> str:
    return f"{LEADS[family.variable]} At {family.values[place]:g}:"


def verdicts(held: FamilyStandings, letters: int) -> list[str]:
    """One for each member, in lines of at most so many letters."""
    family = held.family
    if family.algorithm:
        runs = [next(e for e in member.entries if e.algorithm == family.algorithm) for member in held.members]
        phrases = [[(f"{label(family.algorithm)} {word}:", ending)] for word, ending in _step_verdicts(runs)]
    else:
        phrases = [[(f"{label(e.algorithm)}:", _ending(e)) for e in member.entries] for member in held.members]
    return [_lines(parts, letters) for parts in phrases]


def _ending(entry: Entry) -> str:
    error = number(entry.errors[-1])
    if entry.outcome is Outcome.DIVERGED and not _has_blown_up(entry):
        return f"never settles, at error {error}"
    return {
        Outcome.RECOVERED: f"recovered in {passes(entry.result.passes)}",
        Outcome.NOISE_FLOOR: f"noise floor at {error}",
        Outcome.STUCK: f"stuck at error {error}",
        Outcome.AMBIGUOUS: "fits, but is not the signal",
        Outcome.DIVERGED: f"diverged to error {error}",
        Outcome.OUT_OF_PASSES: f"error {error} after {passes(entry.result.passes)}",
    }.get(entry.outcome, str(entry.outcome))


def _has_blown_up(entry: Entry) -> bool:
    return entry.errors[-1] > _BLOWN_UP


def _step_verdicts(runs: list[Entry]) -> list[tuple[str, str]]:
    """`runs` go from the shortest step to the longest."""
    good = [place for place, entry in enumerate(runs) if entry.outcome.is_good]
    best = min(good, key=lambda place: runs[place].result.passes, default=None)

    def word(place: int, entry: Entry) -> str:
        if entry.outcome is Outcome.DIVERGED:
            return "blows up" if _has_blown_up(entry) else "thrashes"
        if best is None or (not entry.outcome.is_good and place < best and entry.outcome is not Outcome.OUT_OF_PASSES):
            return "fails"
        if not entry.outcome.is_good:
            return "creeps" if place < best else "bounces" if entry.rings else "overshoots"
        if entry.result.passes <= _NEAR_FASTEST * runs[best].result.passes:
            return "is about at its fastest"
        if place > best:
            return "rings" if entry.rings else "overshoots"
        return "creeps" if entry.result.passes > 2.5 * runs[best].result.passes else "is steady"

    return [(word(place, entry), _ending(entry)) for place, entry in enumerate(runs)]


def _lines(parts: list[tuple[str, str]], letters: int) -> str:
    lines: list[list[str]] = []
    room = 0
    for subject, ending in parts:
        length = len(subject) + len(ending) + 1
        if length > room:
            lines.append([])
            room = letters
        lines[-1].append(f"<b>{subject}</b>{'<br>' if length > letters else ' '}{ending}")
        room -= length + 3
    return "<br>".join(" · ".join(line) for line in lines)


def family_table(held: FamilyStandings) -> str:
    family = held.family
    names = [entrant for entrant, _ in family.contest.entrants if family.algorithm in ("", entrant)]
    rows = [
        (f"{value:g}", *(_ending(entry) for entry in member.entries if entry.algorithm in names))
        for value, member in zip(family.values, held.members, strict=True)
    ]
    return table((name(family), *map(label, names)), rows)
