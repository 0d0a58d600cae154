"""The Phase transition page's sentences."""

import math
from collections.abc import Iterator
from itertools import takewhile

from rwf_core.problems.models import MODELS
from rwf_core.studies.sweeps.paper import NEEDS_FEWER, PAPER_N
from rwf_core.studies.sweeps.summary import series, values
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import label
from ..shell.text import listed

_RELIABLE = 0.9


def enough_measurements(rows: list[Row]) -> dict[str, float]:
    """For each algorithm, the m/n from which on nine trials in ten succeed; infinite if there is none."""
    enough = {}
    for name, points in series(rows, "algorithm", "ratio").items():
        reliable = takewhile(lambda point: point[1].success_rate >= _RELIABLE, reversed(points.items()))
        enough[name] = min((ratio for ratio, _ in reliable), default=math.inf)
    return enough


def finding(rows: list[Row]) -> str:
    enough, model, sentences = enough_measurements(rows), MODELS[rows[0].model], []
    if reaching := sorted((name for name in enough if enough[name] < math.inf), key=enough.__getitem__):
        ranked = [f"**{label(name)}** from {enough[name]:g}" for name in reaching]
        sentences.append(f"Nine trials in ten succeed once m/n is large enough: {listed(ranked)}.")
    if never := [label(name) for name in enough if name not in reaching]:
        sentences.append(
            f"{listed(never)} would need more than m/n = {values(rows, 'ratio')[-1]:g} to succeed nine times in ten."
        )
    sentences.append(_on_the_limit(rows[0]))
    if model.uses_masks:
        sentences.append("Each mask adds n measurements at once, so m/n has no finer steps than whole numbers.")
    return " ".join(sentences)


def _on_the_limit(row: Row) -> str:
    model = MODELS[row.model]
    if row.sparsity:
        return (
            f"The information limit counts only the {row.sparsity} entries that are not zero. Finding where they are "
            f"takes several times as many measurements, and a method that is not told needs m/n above "
            f"{model.information_limit}."
        )
    reason = (
        "there are fewer measurements than unknowns" if model.is_real else "each complex entry is two real unknowns"
    )
    return f"Left of the information limit no method can succeed without a prior, such as sparsity, since {reason}."


def beside_paper(rows: list[Row]) -> Iterator[str]:
    first, enough = rows[0], enough_measurements(rows)
    if first.sparsity:
        yield "The paper does not try sparse signals."
        return
    pairs = NEEDS_FEWER.get(first.model, ())
    compared = [(ahead, behind) for ahead, behind in pairs if ahead in enough and behind in enough]
    differences = _other_settings(rows)
    if swapped := [
        f"{label(ahead)} ahead of {label(behind)}" for ahead, behind in compared if enough[ahead] > enough[behind]
    ]:
        cause = f"it ran {listed(differences)}" if differences else "it ran other problems, and its own code"
        yield f"The paper has {listed(swapped)}. Curves that lie close can swap places: {cause}."
    elif differences:
        yield f"The paper ran {listed(differences)}."
    if first.n < PAPER_N:
        yield "Small problems vary more from trial to trial, so these curves rise more gently than the paper's."
    irwf = enough.get("minibatch-irwf", 0)
    if later := [label(name) for name in ("vamp", "auto") if enough.get(name, math.inf) < irwf]:
        yield (
            f"The paper finds IRWF the best, but does not try message passing, which is how {listed(later)} can do "
            "with fewer measurements: each guessed phase counts by how sure it is."
        )


def _other_settings(rows: list[Row]) -> list[str]:
    """The paper's settings, where these rows have others."""
    first = rows[0]
    differs = {
        f"n = {1024 if MODELS[first.model].uses_masks else PAPER_N}": first.n not in (PAPER_N, 1024),
        "100 trials": len(values(rows, "trial")) < 100,
        "1000 passes": first.max_passes != 1000,
        "each algorithm from its own start": first.init != "own",
        "the default steps": any(row.step for row in rows),
        "without noise": first.noise is not None,
    }
    return [setting for setting, is_other in differs.items() if is_other]
