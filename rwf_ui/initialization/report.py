"""The Initialization page's sentences."""

from collections.abc import Iterator

from rwf_core.initializers import PAPER_THRESHOLDS
from rwf_core.studies.sweeps.summary import cells, initialization_axes, series, values
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import start_label
from ..shell.text import listed


def finding(rows: list[Row]) -> str:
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


def beside_paper(rows: list[Row]) -> Iterator[str]:
    along, _ = initialization_axes(rows)
    if along == "alpha_l":
        yield (
            "The paper suggests the thresholds 1 and 5 for every problem, while the best pair depends on m/n and "
            "the model. Hardly any magnitude exceeds 4‖x‖, so upper thresholds beyond that act alike."
        )
        return
    curves = series(rows, "init", along)
    rwf = curves.get("rwf", {})
    rivals = {name: curves[name] for name in ("wf", "twf", "taf") if name in curves and rwf}
    ahead = [
        start_label(name)
        for name, points in rivals.items()
        if any(x in rwf and cell.quantile("error") < rwf[x].quantile("error") for x, cell in points.items())
    ]
    if ahead:
        yield (
            f"The paper finds its own start the closest, but at some points here {listed(ahead)} comes closer. "
            "At its real m/n = 6, the lead over TAF is about 0.01: less than the scatter of small problems. "
            "Each method's thresholds also favor one model and m/n."
        )
    elif rivals:
        yield "The paper too finds its own start closer than those of WF, TWF and TAF."
    if "optimal" in curves:
        yield (
            "The optimal start is later work, by Mondelli and Montanari. It gives small magnitudes a negative "
            "weight, and so also learns which directions x avoids."
        )
