"""The experiment pages' findings."""

from itertools import takewhile
from statistics import median

from rwf_core.initializers import PAPER_THRESHOLDS
from rwf_core.problems.models import MODELS
from rwf_core.problems.noise import NOISE_MODELS
from rwf_core.studies.sweeps.paper import printed_passes
from rwf_core.studies.sweeps.summary import Cell, cells, initialization_axes, series, values
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import label, start_label
from ..shell.text import duration, listed, number, passes, table

_RELIABLE = 0.9


def describe(rows: list[Row]) -> str:
    """The settings that all the rows share."""
    fixed = [
        f"{title} = {found[0]:g}"
        for name, title in (("n", "n"), ("ratio", "m/n"))
        if len(found := values(rows, name)) == 1
    ]
    trials = len(values(rows, "trial"))
    return ", ".join([MODELS[rows[0].model].label, *fixed, f"{trials} trial{'s' * (trials > 1)} per point."])


def phase_transition(rows: list[Row]) -> str:
    enough, never = {}, []
    for name, points in series(rows, "algorithm", "ratio").items():
        if reliable := list(takewhile(lambda point: point[1].success_rate >= _RELIABLE, reversed(points.items()))):
            enough[name] = reliable[-1][0]
        else:
            never.append(label(name))
    sentences = []
    if enough:
        ranked = [f"**{label(name)}** from {enough[name]:g}" for name in sorted(enough, key=enough.__getitem__)]
        sentences.append(f"Nine trials in ten succeed once m/n is large enough: {listed(ranked)}.")
    if never:
        sentences.append(
            f"{listed(never)} would need more than m/n = {values(rows, 'ratio')[-1]:g} to succeed nine times in ten."
        )
    return " ".join(sentences)


def initialization(rows: list[Row]) -> str:
    along, by = initialization_axes(rows)
    if along == "alpha_l":
        errors = {pair: cell.quantile("error") for pair, cell in cells(rows, along, by).items()}
        low, high = best = min(errors, key=errors.__getitem__)
        sentence = f"The best thresholds here are **{low:g} and {high:g}**, with error {errors[best]:.2f}."
        if PAPER_THRESHOLDS in errors and best != PAPER_THRESHOLDS:
            sentence += f" The paper's, 1 and 5, give {errors[PAPER_THRESHOLDS]:.2f}."
        return f"{sentence} The large magnitudes are the ones whose rows point toward x."
    last = values(rows, along)[-1]
    at_last = cells((row for row in rows if getattr(row, along) == last), by)
    ranked = sorted((cell.quantile("error"), start_label(name)) for (name,), cell in at_last.items())
    return (
        f"At {'n' if along == 'n' else 'm/n'} = {last:g}, the error is "
        f"{listed([f'{error:.2f} for **{name}**' for error, name in ranked])}. A blind guess has an error near 1.4."
    )


def noise(rows: list[Row]) -> str:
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
    rwf, twf = curves.get("rwf", {}), curves.get("twf", {})
    if both := [level for level in rwf if level in twf and level > 0]:
        wins = sum(rwf[level].quantile("error") < twf[level].quantile("error") for level in both)
        sentence += f" RWF's error is below TWF's at {wins} of {len(both)} levels."
    return f"{sentence} {meaning}"


def _breakdown(name: str, points: dict[float, Cell]) -> str:
    if survived := [share for share in takewhile(lambda share: points[share].typical.success, points) if share]:
        return f"**{label(name)}** recovers the signal exactly with up to {survived[-1]:.0%} outliers."
    first = next((share for share, cell in points.items() if not cell.typical.success), max(points))
    return f"**{label(name)}** is no longer exact at {first:.0%}."


def step_size(rows: list[Row]) -> str:
    ratio = values(rows, "ratio")[-1]
    line = {step: cell for (step,), cell in cells((row for row in rows if row.ratio == ratio), "step").items()}
    working = {step: cell.typical.passes for step, cell in line.items() if cell.typical.success}
    if not working:
        return f"No step size succeeds in most trials at m/n = {ratio:g}. Try shorter steps or more measurements."
    best = min(working, key=working.__getitem__)
    sentence = f"At m/n = {ratio:g}, the fastest step is **{best or 'the default'}**, with {passes(working[best])}."
    if diverging := [step for step, cell in line.items() if step and cell.mostly_diverged]:
        sentence += f" The shortest step that diverges there is {min(diverging):g}."
    return sentence


def race(rows: list[Row]) -> str:
    racers = {name: cell for (name,), cell in cells(rows, "algorithm").items()}
    lines = [
        (
            label(name),
            f"{cell.mean_of_successes('passes'):.1f}" if cell.successes else "–",
            printed_passes(name, rows[0].model, rows[0].ratio) or "–",
            duration(cell.mean_of_successes("seconds")) if cell.successes else "–",
            f"{len(cell.successes)} of {len(cell.rows)}",
        )
        for name, cell in racers.items()
    ]
    results = table(("Algorithm", "Passes here", "Passes printed in the paper", "Time here", "Finished"), lines)
    finishers = [name for name, cell in racers.items() if cell.successes]
    if not finishers:
        return f"No algorithm finished. Raise m/n, or allow more passes.\n\n{results}"
    fewest, soonest = (
        min(finishers, key=lambda name: racers[name].mean_of_successes(key)) for key in ("passes", "seconds")
    )
    also = "" if fewest == soonest else f"**{label(fewest)}** "
    return f"**{label(soonest)}** takes the least time, and {also}the fewest passes.\n\n{results}"
