"""The experiment pages' figures. Each point carries the link to a typical run of its setting."""

import math
from collections.abc import Callable
from urllib.parse import urlencode

from rwf_core.problems.noise import NOISE_MODELS
from rwf_core.studies.sweeps.paper import printed_passes
from rwf_core.studies.sweeps.summary import Cell, cells, initialization_axes, series, values
from rwf_core.studies.sweeps.sweep import TARGETS
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import (
    ALARM,
    FAINT,
    GRAY,
    LOG_FLOOR,
    Figure,
    Part,
    axis,
    band,
    boxes,
    color,
    curve,
    dots,
    figure,
    label,
    line,
    log_axis,
    on_panel,
    panel_axes,
    start_label,
    tint,
)
from ..shell.text import duration, number

_HEIGHT = 420
_RATIO_TITLE = "Measurements per unknown, m/n"
_SUCCESS_AXIS = axis("Share of trials recovered", range=[-0.04, 1.04], tickformat=".0%")
_MOST_PASSES_WATCHED = 5000
_MOST_LABELLED_CELLS = 150
_STEADY = {"unselected": {"marker": {"opacity": 1}}}  # a click would otherwise dim every other point
_QUICK_TO_SLOW = [[0, "#FDF3A7"], [0.5, "#7FCDBB"], [1, "#5B8FD6"]]  # pale throughout, under dark text


def watch_query(row: Row) -> str:
    """The Convergence page's link to this very trial."""
    settings = {"model": row.model, "n": row.n, "ratio": row.ratio, "signal": "random", "seed": row.seed}
    settings |= {"algorithms": row.algorithm, "init": row.variant.initializer() or "own"}
    settings |= {"alpha_l": row.alpha_l, "alpha_u": row.alpha_u}
    if row.noise:
        settings |= {"noise": row.noise, "level": row.noise_level}
    if row.step:
        settings[f"step_{row.algorithm}"] = row.step
    if row.max_passes:
        settings["passes"] = min(row.max_passes, _MOST_PASSES_WATCHED)
    if row.experiment == "race":
        settings["tol"] = TARGETS["race"]
    return urlencode(settings)


def _clickable(points: list[Cell], name: Callable[[Row], str], result: Callable[[Cell], str]) -> Part:
    typical = [cell.typical for cell in points]
    return _STEADY | {
        "customdata": [[name(row), watch_query(row)] for row in typical],
        "hovertext": [f"{name(row)}<br>{result(cell)}" for row, cell in zip(typical, points, strict=True)],
        "hoverinfo": "text",
    }


def _marked(name: str, title: str | None, x: list[float], y: list, panel: int = 1) -> Part:
    return curve(x, y, title, line(name), panel, mode="lines+markers", marker={"size": 8}, legendgroup=name)


def _quartiles(name: str, x: list[float], points: list[Cell]) -> Part:
    low, high = ([max(cell.quantile("error", share), LOG_FLOOR) for cell in points] for share in (0.25, 0.75))
    return band(x, low, high, tint(name, 0.15), legendgroup=name)


def _median_error(cell: Cell) -> str:
    return f"median error {number(cell.quantile('error'))}"


def _recovered(cell: Cell) -> str:
    return f"{len(cell.successes)} of {len(cell.rows)} recovered"


def success_figure(rows: list[Row], narrow: bool = False) -> Figure:
    bands, curves = [], []
    for name, by_ratio in series(rows, "algorithm", "ratio").items():
        ratios, points = list(by_ratio), list(by_ratio.values())
        low, high = zip(*(cell.success_interval() for cell in points), strict=True)
        bands.append(band(ratios, low, high, tint(name, 0.09), legendgroup=name))
        clicks = _clickable(points, lambda row: f"{label(row.algorithm)} at m/n = {row.ratio:g}", _recovered)
        curves.append(_marked(name, label(name), ratios, [cell.success_rate for cell in points]) | clicks)
    return figure(bands + curves, _HEIGHT, xaxis=axis(_RATIO_TITLE), yaxis=_SUCCESS_AXIS, hovermode="closest")


def start_figure(rows: list[Row], narrow: bool = False) -> Figure:
    along, by = initialization_axes(rows)
    if along == "alpha_l":
        return _thresholds_figure(rows, narrow)
    data = []
    for name, by_size in series(rows, by, along).items():
        x, points = list(by_size), list(by_size.values())
        clicks = _clickable(
            points, lambda row: f"{start_label(row.init)} at n = {row.n}, m/n = {row.ratio:g}", _median_error
        )
        errors = [cell.quantile("error") for cell in points]
        data += [_quartiles(name, x, points), _marked(name, start_label(name), x, errors) | clicks]
    ticks = values(rows, along)
    horizontal = axis("Signal length n", type="log", tickvals=ticks) if along == "n" else axis(_RATIO_TITLE)
    vertical = axis("Relative error of the start")
    return figure(data, _HEIGHT, xaxis=horizontal, yaxis=vertical, hovermode="closest")


def noise_figure(rows: list[Row], narrow: bool = False) -> Figure:
    noise = rows[0].noise
    # Outliers have no small-noise limit, and a logarithmic axis has no place for level 0.
    is_linear = noise in (None, "outliers") or min(row.noise_level for row in rows) == 0
    title = {"poisson": "Poisson level α", "outliers": "Share of outliers"}.get(str(noise), "Noise level")
    title = f"{NOISE_MODELS[noise].label} noise level" if noise in ("gaussian", "bounded") else title
    horizontal = axis(title) if is_linear else log_axis(title, values(rows, "noise_level"))
    data, heights = [], [row.noise_floor for row in rows if row.noise_floor and noise != "outliers"]
    for name, by_level in series(rows, "algorithm", "noise_level").items():
        levels, points = list(by_level), list(by_level.values())
        clicks = _clickable(points, lambda row: f"{label(row.algorithm)} at level {row.noise_level:g}", _median_error)
        errors = [max(cell.quantile("error"), LOG_FLOOR) for cell in points]
        heights += errors
        second = [cell.success_rate if noise == "outliers" else cell.error_over_floor for cell in points]
        data += [_quartiles(name, levels, points), _marked(name, label(name), levels, errors) | clicks]
        data.append(_marked(name, None, levels, second, 2) | clicks)
    if noise == "outliers":
        beside = _SUCCESS_AXIS
    else:
        beside = axis("Error ÷ the theorem's level", rangemode="tozero")
        levels, pooled = values(rows, "noise_level"), cells(rows, "noise_level")
        floors = [pooled[level,].quantile("noise_floor") for level in levels]
        style = {"color": GRAY, "dash": "dot", "width": 2}
        data.append(curve(levels, floors, "The theorem's level ‖w‖/(√m ‖x‖)", style, hoverinfo="skip"))
    left, right = boxes(2, narrow)
    axes = panel_axes(1, left, horizontal, log_axis("Relative error", heights)) | panel_axes(
        2, right, horizontal, beside
    )
    return figure(data, 700 if narrow else _HEIGHT, hovermode="closest", **axes)


def _heat_map(
    rows: list[Row],
    axes: dict[str, str],
    shade: Callable[[Cell], float | None],
    text: Callable[[Cell], str],
    name: Callable[[Row], str],
    colorbar: Part,
    narrow: bool,
) -> Figure:
    """Cells of equal size, whatever their values. One without a `shade` is marked as diverged or failed."""
    (across, across_title), (down, down_title) = axes.items()
    columns, lines = values(rows, across), values(rows, down)
    grid = {(columns.index(x), lines.index(y)): cell for (x, y), cell in cells(rows, across, down).items()}
    shades = {place: shade(cell) for place, cell in grid.items()}
    z = [[shades.get((i, j)) for i in range(len(columns))] for j in range(len(lines))]
    heat = {"type": "heatmap", "z": z, "colorscale": _QUICK_TO_SLOW, "xgap": 2, "ygap": 2, "hoverinfo": "skip"}
    data = [heat | {"showscale": not narrow, "colorbar": {"thickness": 12} | colorbar}]

    def layer(places: list[tuple[int, int]], title: str | None, marker: Part) -> Part:
        points = [grid[place] for place in places]
        trace = dots([i for i, _ in places], [j for _, j in places], title, marker)
        return trace | _clickable(
            points, name, lambda cell: f"{text(cell)}<br>{_recovered(cell)}" if cell.rows[0].max_passes else text(cell)
        )

    shaded = [place for place in grid if shades[place] is not None]
    data.append(layer(shaded, None, {"color": "rgba(0,0,0,0)", "size": 26}))
    if len(grid) <= _MOST_LABELLED_CELLS:
        numbers = {"mode": "text", "text": [text(grid[place]).split()[-1] for place in shaded], "hoverinfo": "skip"}
        font = {"textfont": {"color": "#14181F", "size": 10 if narrow else 14}}
        steady = {"unselected": {"textfont": {"color": "#14181F"}}}
        data.append(dots([i for i, _ in shaded], [j for _, j in shaded], None, {}) | numbers | font | steady)
    blank = [place for place in grid if shades[place] is None]
    diverged = [place for place in blank if grid[place].mostly_diverged]
    data.append(layer(diverged, "Diverged", {"symbol": "x", "size": 14, "color": ALARM}))
    others = [place for place in blank if place not in diverged]
    data.append(layer(others, "Did not converge", {"symbol": "circle-open", "size": 12, "color": GRAY}))

    def ticks(title: str, marks: list) -> Part:
        places = list(range(0, len(marks), math.ceil(len(marks) / (6 if narrow else 20))))
        labels = {"tickvals": places, "ticktext": ["default" if marks[i] is None else f"{marks[i]:g}" for i in places]}
        return axis(title, range=[-0.5, len(marks) - 0.5], showgrid=False, fixedrange=True, **labels)

    layout = {"xaxis": ticks(across_title, columns), "yaxis": ticks(down_title, lines), "hovermode": "closest"}
    return figure(data, _HEIGHT, showlegend=bool(blank), **layout)


def _thresholds_figure(rows: list[Row], narrow: bool) -> Figure:
    return _heat_map(
        rows,
        {"alpha_l": "Lower threshold α<sub>l</sub>", "alpha_u": "Upper threshold α<sub>u</sub>"},
        lambda cell: cell.quantile("error"),
        lambda cell: f"median error {cell.quantile('error'):.2f}",
        lambda row: f"thresholds {row.alpha_l:g} and {row.alpha_u:g}",
        {"title": {"text": "Relative error of the start", "side": "right"}},
        narrow,
    )


def step_figure(rows: list[Row], narrow: bool = False) -> Figure:
    marks = [1, 3, 10, 30, 100, 300, 1000, 3000]
    return _heat_map(
        rows,
        {"step": f"Step size of {label(rows[0].algorithm)}", "ratio": _RATIO_TITLE},
        lambda cell: math.log10(max(cell.typical.passes, 1)) if cell.typical.success else None,
        lambda cell: (
            f"median passes: {cell.typical.passes}" if cell.typical.success else "no median: half or more failed"
        ),
        lambda row: f"step {row.step or 'default'} at m/n = {row.ratio:g}",
        {
            "title": {"text": "Passes to converge", "side": "right"},
            "tickvals": list(map(math.log10, marks)),
            "ticktext": marks,
        },
        narrow,
    )


def race_figure(rows: list[Row], narrow: bool = False) -> Figure:
    racers = {name: cell for (name,), cell in cells(rows, "algorithm").items()}
    clicks = _clickable(list(racers.values()), lambda row: label(row.algorithm), _recovered)
    printed = [printed_passes(name, rows[0].model, rows[0].ratio) or 0 for name in racers]
    bars: Part = {"type": "bar", "orientation": "h", "y": list(range(len(racers))), "textposition": "outside"}
    bars |= {"cliponaxis": False, "constraintext": "none"} | _STEADY
    names = {"tickvals": bars["y"], "ticktext": list(map(label, racers)), "range": [len(racers) - 0.4, -0.6]}
    places = boxes(2, True) if narrow else [([0.0, 0.5], [0.0, 1.0]), ([0.55, 1.0], [0.0, 1.0])]
    measures: tuple[tuple[str, str, Callable[[float], str]], ...] = (
        ("passes", "Passes to error 10⁻¹⁴", "{:.0f}".format),
        ("seconds", "Seconds", duration),
    )
    data: list[Part] = []
    axes: Part = {}
    for panel, (measure, title, spell) in enumerate(measures, 1):
        means = [cell.mean_of_successes(measure) if cell.successes else 0 for cell in racers.values()]
        ours = {"x": means, "text": [spell(mean) if mean else "did not finish" for mean in means], "showlegend": False}
        ours |= {
            "marker": {"color": list(map(color, racers))},
            "width": 0.48,
            "offset": -0.44 if any(printed) else -0.24,
        }
        data.append(bars | ours | clicks | on_panel(panel))
        reach = max(means + printed if panel == 1 else means) or 1
        horizontal = axis(title, range=[0, (1.4 if narrow else 1.18) * reach])
        vertical = axis("", showgrid=False, showticklabels=narrow or panel == 1, **names)
        axes |= panel_axes(panel, places[panel - 1], horizontal, vertical)
    if any(printed):
        theirs = {
            "x": printed,
            "text": [f"{count:g}" if count else "" for count in printed],
            "width": 0.3,
            "offset": 0.08,
        }
        theirs |= {"marker": {"color": FAINT}, "textfont": {"size": 10, "color": GRAY}, "hoverinfo": "skip"}
        data.append(bars | theirs | {"name": "Printed in the paper (n = 1000)"})
    layout = {"margin": {"l": 105, "r": 12, "t": 36, "b": 50}, "barmode": "overlay", "hovermode": "closest"}
    return figure(data, 760 if narrow else _HEIGHT + 30, showlegend=True, **layout, **axes)
