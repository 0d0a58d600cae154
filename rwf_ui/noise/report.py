"""The Noise page's sentences."""

from collections.abc import Iterator
from itertools import takewhile
from statistics import median

from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.noise import NOISE_MODELS
from rwf_core.studies.sweeps.summary import Cell, series
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import label
from ..shell.text import listed, number


def finding(rows: list[Row]) -> str:
    curves, model = series(rows, "algorithm", "noise_level"), rows[0].noise
    if model is None or not any(row.noise_floor for row in rows):
        return "These runs have no noise. Give a level above 0."
    meaning = f"The level is {NOISE_MODELS[model].level_means}."
    if model == "outliers":
        return " ".join([*(_breakdown(name, points) for name, points in curves.items()), meaning])
    multiples = {
        name: median(noisy)
        for name, points in curves.items()
        if (noisy := [cell.error_over_floor for cell in points.values() if cell.error_over_floor is not None])
    }
    ranked = [
        f"{number(multiples[name])} for **{label(name)}**" for name in sorted(multiples, key=multiples.__getitem__)
    ]
    sentence = f"As a multiple of the theorem's level, the error is typically {listed(ranked)}."
    wins, levels = _rwf_against_twf(curves)
    if levels:
        sentence += f" RWF's error is below TWF's at {wins} of {levels} levels."
    return f"{sentence} {meaning}"


def _rwf_against_twf(curves: dict[str, dict[float, Cell]]) -> tuple[int, int]:
    """At how many noise levels RWF's error is the lower, and at how many both ran."""
    rwf, twf = curves.get("rwf", {}), curves.get("twf", {})
    both = [level for level in rwf if level in twf and level > 0]
    return sum(rwf[level].quantile("error") < twf[level].quantile("error") for level in both), len(both)


def _breakdown(name: str, points: dict[float, Cell]) -> str:
    if survived := [share for share in takewhile(lambda share: points[share].typical.success, points) if share]:
        return f"**{label(name)}** recovers the signal exactly with up to {survived[-1]:.0%} outliers."
    first = next((share for share, cell in points.items() if not cell.typical.success), max(points))
    return f"**{label(name)}** is no longer exact at {first:.0%}."


def beside_paper(rows: list[Row]) -> Iterator[str]:
    noise, curves = rows[0].noise, series(rows, "algorithm", "noise_level")
    if noise == "outliers":
        yield "The paper does not try outliers. They make ‖w‖ so large that its theorem promises little."
        return
    if noise == "poisson":
        wins, levels = _rwf_against_twf(curves)
        if wins < levels:
            yield (
                "The paper finds RWF's error below TWF's at every Poisson level, on real signals with the default "
                "steps. The gap is only about a sixth, so few trials, a small n or other settings can reverse it."
            )
        elif levels:
            yield "The paper too finds RWF's error below TWF's at every Poisson level."
    elif noise:
        yield "The paper runs only Poisson noise, though its theorem covers any bounded noise."
    if noise and (incremental := [label(name) for name in curves if name != "auto" and ALGORITHMS[name].batch_size]):
        yield (
            f"The paper does not run {listed(incremental)} under noise. With a constant step, each batch pulls the "
            "estimate toward its own noise, so an incremental method settles further from the signal than RWF."
        )
