"""The Initialization page's figures."""

from rwf_core.studies.sweeps.summary import initialization_axes, series, values
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import Figure, axis, figure, start_label
from ..sweeps.figures import HEIGHT, RATIO_TITLE, clickable, heat_map, marked_curve, median_error, quartile_band


def start_figure(rows: list[Row], narrow: bool = False) -> Figure:
    along, by = initialization_axes(rows)
    if along == "alpha_l":
        return _thresholds_figure(rows, narrow)
    data = []
    for name, by_size in series(rows, by, along).items():
        x, points = list(by_size), list(by_size.values())
        clicks = clickable(
            points, lambda row: f"{start_label(row.init)} at n = {row.n}, m/n = {row.ratio:g}", median_error
        )
        errors = [cell.quantile("error") for cell in points]
        data += [quartile_band(name, x, points), marked_curve(name, start_label(name), x, errors) | clicks]
    ticks = values(rows, along)
    horizontal = axis("Signal length n", type="log", tickvals=ticks) if along == "n" else axis(RATIO_TITLE)
    vertical = axis("Relative error of the start")
    return figure(data, HEIGHT, xaxis=horizontal, yaxis=vertical, hovermode="closest")


def _thresholds_figure(rows: list[Row], narrow: bool) -> Figure:
    return heat_map(
        rows,
        {"alpha_l": "Lower threshold α<sub>l</sub>", "alpha_u": "Upper threshold α<sub>u</sub>"},
        lambda cell: cell.quantile("error"),
        lambda cell: f"median error {cell.quantile('error'):.2f}",
        lambda row: f"thresholds {row.alpha_l:g} and {row.alpha_u:g}",
        {"title": {"text": "Relative error of the start", "side": "right"}},
        narrow,
    )
