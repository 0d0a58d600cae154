"""Count verdicts against the true error, on sound and faulty problems for every instrument.

`python -m benchmarks.verdict` prints the tables in docs/verdict.md. It stores each outcome, so a run resumes.
"""

import json
import pkgutil
import zlib
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from itertools import product
from pathlib import Path
from time import process_time
from typing import NamedTuple

import click
import numpy as np

import rwf_core as rwf
from rwf_core.instruments.common.verdict import Trust

from . import verdict_problems
from .measure import Figure

INSTRUMENTS = tuple(module.name for module in pkgutil.iter_modules(verdict_problems.__path__))
FOLDER = Path("build/verdict")
RIGHT, WRONG = 0.05, 0.3  # relative errors
_TUNING_SEEDS, _TEST_SEEDS = 0, 2  # take new test seeds once their outcomes have led to a change


class Outcome(NamedTuple):
    instrument: str
    kind: str
    draw: int
    trust: str
    error: float
    is_named: bool  # its fault is one that no data can show, and the verdict names it as unchecked
    seconds: float
    verdict: str

    @property
    def is_trusted(self) -> bool:
        return self.trust == Trust.YES

    @property
    def is_right(self) -> bool:
        return self.error < RIGHT

    @property
    def is_wrong(self) -> bool:
        return not self.error <= WRONG


def draw_problem(instrument: str, kind: str, draw: int, seeds: int) -> verdict_problems.Problem:
    rng = np.random.default_rng([seeds, zlib.crc32(f"{instrument} {kind}".encode()), draw])
    return import_module(f"{verdict_problems.__name__}.{instrument}").KINDS[kind](rng)


def outcome_of(instrument: str, kind: str, draw: int, seeds: int) -> Outcome:
    began = process_time()
    problem = draw_problem(instrument, kind, draw, seeds)
    recovery = rwf.recover(problem.data, **problem.settings)
    is_named = any(note.code == problem.unseen for note in recovery.verdict.unchecked)
    error, verdict = float(problem.error(recovery)), str(recovery.verdict)
    return Outcome(instrument, kind, draw, recovery.trust.value, error, is_named, process_time() - began, verdict)


def outcomes(instrument: str, seeds: int, draws: int | None, store: Path | None) -> Iterator[Outcome]:
    lines = store.read_text().splitlines() if store and store.exists() else []
    done = {(each.kind, each.draw): each for each in (Outcome(*json.loads(line)) for line in lines)}
    problems = import_module(f"{verdict_problems.__name__}.{instrument}")
    for kind, draw in product(problems.KINDS, range(draws or problems.DRAWS)):
        outcome = done.get((kind, draw)) or outcome_of(instrument, kind, draw, seeds)
        if store and (kind, draw) not in done:
            store.parent.mkdir(parents=True, exist_ok=True)
            with store.open("a") as file:
                print(json.dumps(outcome), file=file)
        yield outcome


def table(found: Sequence[Outcome], group: Callable[[Outcome], str], title: str) -> str:
    """Each cell holds the trusted results, of all those with such an error."""

    def row(name: str, members: Sequence[Outcome]) -> str:
        right, wrong = [each for each in members if each.is_right], [each for each in members if each.is_wrong]
        middling = [each for each in members if not (each.is_right or each.is_wrong)]
        seen, named = [each for each in wrong if not each.is_named], [each for each in wrong if each.is_named]
        parts = right, middling, seen, named
        cells = (f"{sum(each.is_trusted for each in part)} of {len(part)}" if part else "" for part in parts)
        return f"| {name} | {len(members)} | {' | '.join(cells)} |"

    errors = f"Error under {RIGHT:.0%} | {RIGHT:.0%} to {WRONG:.0%} | Over {WRONG:.0%}"
    rows = (row(name, [each for each in found if group(each) == name]) for name in dict.fromkeys(map(group, found)))
    header = f"| {title} | Problems | {errors} | Over {WRONG:.0%}, by a fault named as unchecked |"
    return "\n".join([header, "|---" * 6 + "|", *rows, row("All", found)])


def figures() -> Iterator[Figure]:
    found = [each for name in INSTRUMENTS for each in outcomes(name, _TEST_SEEDS, None, None)]
    right = [each.is_trusted for each in found if each.is_right]
    wrong = [each.is_trusted for each in found if each.is_wrong and not each.is_named]
    yield Figure("Wrong results that are trusted", sum(wrong), "", f"of {len(wrong)}", at_most=0)
    yield Figure("Right results that are trusted", 100 * np.mean(right), "%", f"of {len(right)}", at_least=90)


@click.command()
@click.argument("instruments", nargs=-1, type=click.Choice(INSTRUMENTS))
@click.option("--tuning", is_flag=True, help="Use other seeds, store nothing, and print each outcome.")
@click.option("--draws", type=click.IntRange(1), help="Problems of each kind.")
@click.option("--again", is_flag=True, help="Forget the stored outcomes of these instruments.")
@click.option("--folder", type=click.Path(file_okay=False, path_type=Path), default=FOLDER, show_default=True)
def main(instruments: tuple[str, ...], tuning: bool, draws: int | None, again: bool, folder: Path) -> None:
    """Judge the problems of the chosen instruments, or of all. Set thresholds with --tuning only."""
    found = []
    for name in instruments or INSTRUMENTS:
        store = None if tuning else folder / f"{name}.jsonl"
        if store and again:
            store.unlink(missing_ok=True)
        for each in outcomes(name, _TUNING_SEEDS if tuning else _TEST_SEEDS, draws, store):
            found.append(each)
            is_misjudged = (each.is_wrong and not each.is_named) if each.is_trusted else each.is_right
            if tuning or is_misjudged:
                summary = f"{name}, {each.kind} {each.draw}: error {each.error:.2g}, {each.trust}, {each.seconds:.1f} s"
                click.echo(summary + f"\n    MISJUDGED: {each.verdict}" * is_misjudged, err=True)
    print(table(found, lambda each: f"{each.instrument}: {each.kind}", "Kind"), end="\n\n")
    print(table(found, lambda each: each.instrument.capitalize(), "Instrument"))
    print(f"\n{sum(each.seconds for each in found):.0f} CPU seconds")


if __name__ == "__main__":
    main()
