"""Parts of the experiment pages' figures. Each point carries the link to a typical run of its setting."""

import math
from collections.abc import Callable
from urllib.parse import urlencode

from rwf_core.studies.sweeps.summary import Cell, cells, values
from rwf_core.studies.sweeps.sweep import TARGETS
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import ALARM, GRAY, LOG_FLOOR, Figure, Part, axis, band, curve, dots, figure, line, tint
from ..shell.text import number

HEIGHT = 420
RATIO_TITLE = "Measurements per unknown, m/n"
SUCCESS_AXIS = axis("Share of trials recovered", range=[-0.04, 1.04], tickformat=".0%")
_MOST_PASSES_WATCHED = 5000
_MOST_LABELLED_CELLS = 150
STEADY = {"unselected": {"marker": {"opacity": 1}}}  # a click would otherwise dim every other point
_QUICK_TO_SLOW = [[0, "#FDF3A7"], [0.5, "#7FCDBB"], [1, "#5B8FD6"]]  # pale throughout, under dark text


def watch_query(row: Row) -> str:
    """The Convergence page's link to this very trial."""
    settings = {"model": row.model, "n": row.n, "ratio": row.ratio, "signal": "random", "seed": row.seed}
    settings |= {"algorithms": row.algorithm, "init": row.variant.initializer() or "own"}
    settings |= {"alpha_l": row.alpha_l, "alpha_u": row.alpha_u}
    if row.sparsity:
        settings |= {"signal": "sparse", "sparsity": row.sparsity}
    if row.noise:
        settings |= {"noise": row.noise, "level": row.noise_level}
    if row.step:
        settings[f"step_{row.algorithm}"] = row.step
    if row.max_passes:
        settings["passes"] = min(row.max_passes, _MOST_PASSES_WATCHED)
    if row.experiment == "race":
        settings["tol"] = TARGETS["race"]
    return urlencode(settings)


def clickable(points: list[Cell], name: Callable[[Row], str], result: Callable[[Cell], str]) -> Part:
    typical = [cell.typical for cell in points]
    return STEADY | {
        "customdata": [[name(row), watch_query(row)] for row in typical],
        "hovertext": [f"{name(row)}<br>{result(cell)}" for row, cell in zip(typical, points, strict=True)],
        "hoverinfo": "text",
    }


def marked_curve(name: str, title: str | None, x: list[float], y: list, panel: int = 1) -> Part:
    return curve(x, y, title, line(name), panel, mode="lines+markers", marker={"size": 8}, legendgroup=name)


def quartile_band(name: str, x: list[float], points: list[Cell]) -> Part:
    low, high = ([max(cell.quantile("error", share), LOG_FLOOR) for cell in points] for share in (0.25, 0.75))
    return band(x, low, high, tint(name, 0.15), legendgroup=name)


def median_error(cell: Cell) -> str:
    return f"median error {number(cell.quantile('error'))}"


def recovered(cell: Cell) -> str:
    return f"{len(cell.successes)} of {len(cell.rows)} recovered"


def heat_map(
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
        return trace | clickable(
            points, name, lambda cell: f"{text(cell)}<br>{recovered(cell)}" if cell.rows[0].max_passes else text(cell)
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
    return figure(data, HEIGHT, showlegend=bool(blank), **layout)
