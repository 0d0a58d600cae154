"""The Race page's second study: how the time to an answer grows with n."""

from collections.abc import Iterator

from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.models import MODELS
from rwf_core.studies.sweeps.paper import PAPER_N
from rwf_core.studies.sweeps.summary import Cell, growth_exponent, series, values
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import Figure, axis, figure, label, log_axis
from ..shell.text import duration, listed, number, table
from ..sweeps.figures import HEIGHT, clickable, marked_curve, recovered

_LIFTED = "phaselift"


def _finished(rows: list[Row]) -> dict[str, dict[float, Cell]]:
    """For each algorithm and size, the trials that succeeded."""
    return series([row for row in rows if row.success], "algorithm", "n")


def _times(rows: list[Row]) -> dict[str, dict[float, float]]:
    return {name: {n: cell.quantile("seconds") for n, cell in by_n.items()} for name, by_n in _finished(rows).items()}


def scaling_figure(rows: list[Row], narrow: bool = False) -> Figure:
    times, tried, sizes, data = _times(rows), series(rows, "algorithm", "n"), values(rows, "n"), []
    for name, by_n in tried.items():
        seconds = times.get(name, {})
        clicks = clickable([by_n[n] for n in seconds], lambda row: f"{label(row.algorithm)} at n = {row.n}", recovered)
        clicks["hovertext"] = [
            f"{text}<br>{duration(t)}" for text, t in zip(clicks["hovertext"], seconds.values(), strict=True)
        ]
        data.append(marked_curve(name, label(name), list(seconds), list(seconds.values())) | clicks)
    shown = [t for by_n in times.values() for t in by_n.values()] or [1.0]
    ticks = sizes[:: 1 + len(sizes) // (7 if narrow else 13)]
    return figure(
        data,
        HEIGHT,
        xaxis=axis("Signal length n", type="log", tickvals=ticks, ticktext=list(map(str, ticks))),
        yaxis=log_axis("Seconds to error 10⁻⁵", shown),
        hovermode="closest",
    )


def finding(rows: list[Row]) -> str:
    times, sentences = _times(rows), []
    if not times:
        return "No algorithm finished. Raise m/n, or allow more passes."
    if shared := sorted(times.get(_LIFTED, {}).keys() & times.get("rwf", {}).keys()):
        ends = dict.fromkeys((shared[0], shared[-1]))
        ratios = [f"**{number(times[_LIFTED][n] / times['rwf'][n])} times** as long at n = {n:g}" for n in ends]
        sentences.append(f"Beside RWF, PhaseLift takes {listed(ratios)}.")
    if _LIFTED in times:
        sentences.append(_on_lifting(rows, times[_LIFTED]))
    else:
        n = max(max(by_n) for by_n in times.values())
        soonest = min((name for name in times if n in times[name]), key=lambda name: times[name][n])
        sentences.append(f"At n = {n:g}, **{label(soonest)}** takes the least time.")
    if failing := [label(name) for name in values([row for row in rows if not row.success], "algorithm")]:
        sentences.append(f"Some trials of {listed(failing)} did not get there, and are left out. More m/n would help.")
    return " ".join(sentences)


def _on_lifting(rows: list[Row], times: dict[float, float]) -> str:
    n, most = int(max(times)), ALGORITHMS[_LIFTED].largest
    unknowns = n * (n + 1) // 2 if MODELS[rows[0].model].is_real else n * n
    sentence = f"It looks for an n×n matrix, which at n = {n} is {unknowns:,} numbers, and factors one in every pass."
    if (exponent := growth_exponent(times)) and exponent > 1:
        at_paper = times[n] * (PAPER_N / n) ** exponent
        sentence += (
            f" Its time here grows as $n^{{{exponent:.1f}}}$. At that rate the paper's n = {PAPER_N} would take "
            f"{duration(at_paper)}."
        )
    return sentence + (f" It refuses problems past n = {most.n} or m = {most.m:,}." if most else "")


def beside_paper(rows: list[Row]) -> Iterator[str]:
    names = values(rows, "algorithm")
    if _LIFTED in names:
        yield "The paper does not time PhaseLift. It sets the convex methods aside for their cost at large n."
    if "phasemax" in names:
        yield (
            "PhaseMax, which the paper does not race, is convex without lifting. Its price is measurements: it fails "
            "unless its start is close enough for the m/n."
        )


def results(rows: list[Row]) -> str:
    times, tried, sizes = _times(rows), series(rows, "algorithm", "n"), values(rows, "n")

    def cell(name: str, n: int) -> str:
        return duration(times[name][n]) if n in times.get(name, {}) else "failed" if n in tried[name] else "–"

    return table(("n", *map(label, tried)), [(n, *(cell(name, n) for name in tried)) for n in sizes])
