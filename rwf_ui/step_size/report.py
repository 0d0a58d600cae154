"""The Step size page's sentences."""

import math
from collections.abc import Iterator

from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.models import MODELS
from rwf_core.studies.sweeps.paper import PRINTED_PASSES
from rwf_core.studies.sweeps.summary import Cell, cells, values
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import label
from ..shell.text import passes


def _at_most_measurements(rows: list[Row]) -> tuple[float, dict[float | None, Cell]]:
    ratio = values(rows, "ratio")[-1]
    return ratio, {step: cell for (step,), cell in cells((row for row in rows if row.ratio == ratio), "step").items()}


def _passes_by_step(line: dict[float | None, Cell]) -> dict[float | None, int]:
    return {step: cell.typical.passes for step, cell in line.items() if cell.typical.success}


def finding(rows: list[Row]) -> str:
    if not ALGORITHMS[rows[0].algorithm].steps:
        return f"{label(rows[0].algorithm)} has no step size, so its passes depend on m/n alone."
    ratio, line = _at_most_measurements(rows)
    working = _passes_by_step(line)
    if not working:
        return f"No step size succeeds in most trials at m/n = {ratio:g}. Try shorter steps or more measurements."
    best = min(working, key=working.__getitem__)
    fastest = f"{best:g}" if best else "the default"
    sentence = f"At m/n = {ratio:g}, the fastest step is **{fastest}**, with {passes(working[best])}."
    if diverging := [step for step, cell in line.items() if step and cell.mostly_diverged]:
        sentence += f" The shortest step that diverges there is {min(diverging):g}."
    return sentence


def beside_paper(rows: list[Row]) -> Iterator[str]:
    name, model = rows[0].algorithm, MODELS[rows[0].model]
    default, working = ALGORITHMS[name].published_step(model), _passes_by_step(_at_most_measurements(rows)[1])
    if default is None or name not in PRINTED_PASSES:
        yield f"The paper does not run {label(name)}."
        return
    if name == "rwf":
        yield (
            "The paper suggests steps of 0.8 (real) and 1.2 (complex), and proves convergence only up to 0.37. "
            "Longer steps work because its proof's constants are not tight."
        )
    if name == "rwf" and model.is_tight:
        yield f"Masks curve the loss evenly in all directions, so our default for them is {default:g}."
    if working and (best := min(working, key=working.__getitem__)) and working[best] < working.get(default, math.inf):
        yield (
            f"The fastest step here is {best:g}, not the default of {default:g}, because a default must serve every "
            "m/n, while the best step depends on it."
        )
