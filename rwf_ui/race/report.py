"""The Race page's sentences."""

import math
from collections.abc import Iterator

from rwf_core.studies.sweeps.paper import PAPER_N, PRINTED_PASSES, printed_passes
from rwf_core.studies.sweeps.summary import Cell, cells
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import label
from ..shell.text import duration, listed, number, table

_NOTICEABLE = 1.15  # a ratio of passes


def _racers(rows: list[Row]) -> dict[str, Cell]:
    return {name: cell for (name,), cell in cells(rows, "algorithm").items()}


def _means(rows: list[Row], measure: str) -> dict[str, float]:
    """Of the algorithms that finished."""
    return {name: cell.mean_of_successes(measure) for name, cell in _racers(rows).items() if cell.successes}


def results(rows: list[Row]) -> str:
    lines = [
        (
            label(name),
            f"{cell.mean_of_successes('passes'):.1f}" if cell.successes else "–",
            printed_passes(name, rows[0].model, rows[0].ratio) or "–",
            duration(cell.mean_of_successes("seconds")) if cell.successes else "–",
            f"{len(cell.successes)} of {len(cell.rows)}",
        )
        for name, cell in _racers(rows).items()
    ]
    return table(("Algorithm", "Passes here", "Passes printed in the paper", "Time here", "Finished"), lines)


def finding(rows: list[Row]) -> str:
    passes, seconds = _means(rows, "passes"), _means(rows, "seconds")
    if not passes:
        return "No algorithm finished. Raise m/n, or allow more passes."
    fewest, soonest = min(passes, key=passes.__getitem__), min(seconds, key=seconds.__getitem__)
    also = "" if fewest == soonest else f"**{label(fewest)}** "
    return f"**{label(soonest)}** takes the least time, and {also}the fewest passes."


def beside_paper(rows: list[Row]) -> Iterator[str]:
    yield from _about_time(rows)
    yield from _about_passes(rows)


def _about_time(rows: list[Row]) -> Iterator[str]:
    seconds = _means(rows, "seconds")
    if "altmin" in seconds and "rwf" in seconds:
        yield (
            f"AltMin takes {number(seconds['altmin'] / seconds['rwf'])} times as long as RWF here, where the paper has "
            "it well behind. The paper's AltMin solves a new least-squares problem in every pass; ours factors A "
            "once, so that a pass costs little more than one of RWF."
        )
    if "rwf" in seconds and (ahead := [label(n) for n in ("twf", "wf") if seconds.get(n, math.inf) < seconds["rwf"]]):
        yield (
            f"The paper has RWF quicker than {listed(ahead)}. Times are read off the clock, so other work on this "
            "computer disturbs them; passes are the steadier measure."
        )
    rivals = [name for name in PRINTED_PASSES if name in seconds]
    if "minibatch-irwf" in seconds and (soonest := min(rivals, key=seconds.__getitem__)) != "minibatch-irwf":
        yield (
            f"The paper's quickest is minibatch IRWF, and ours {label(soonest)}: runs this short are largely the "
            "start and Python's overhead for each update, so close times swap places."
        )


def _about_passes(rows: list[Row]) -> Iterator[str]:
    first, passes = rows[0], _means(rows, "passes")
    printed = {name: count for name in passes if (count := printed_passes(name, first.model, first.ratio))}
    differing = [name for name, count in printed.items() if not 1 / _NOTICEABLE < passes[name] / count < _NOTICEABLE]
    if unstated := [label(name) for name in differing if name in ("twf", "itwf", "wf")]:
        yield f"The passes of {listed(unstated)} differ: the paper omits some settings, so we use their authors'."
    if others := [label(name) for name in differing if name not in ("twf", "itwf", "wf")]:
        yield (
            f"The passes of {listed(others)} differ: the paper averaged ten trials at n = {PAPER_N}, all from RWF's "
            "start, and counts move with the size, the start and the problems drawn."
        )
    if not any(printed_passes(name, first.model, first.ratio) for name in PRINTED_PASSES):
        yield "The paper's table is for Gaussian measurements at m/n = 8, so it has no counts for these settings."
    if "phaselift" in _racers(rows):
        yield "The paper leaves PhaseLift out as too costly. **Time against n** shows why."
    if later := [label(name) for name in _racers(rows) if name not in (*PRINTED_PASSES, "phaselift")]:
        yield f"The paper does not race {listed(later)}."
