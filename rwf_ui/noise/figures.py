"""The Noise page's figure."""

from rwf_core.problems.noise import NOISE_MODELS
from rwf_core.studies.sweeps.summary import cells, series, values
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import GRAY, LOG_FLOOR, Figure, axis, boxes, curve, figure, label, log_axis, panel_axes
from ..sweeps.figures import HEIGHT, SUCCESS_AXIS, clickable, marked_curve, median_error, quartile_band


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
        clicks = clickable(points, lambda row: f"{label(row.algorithm)} at level {row.noise_level:g}", median_error)
        errors = [max(cell.quantile("error"), LOG_FLOOR) for cell in points]
        heights += errors
        second = [cell.success_rate if noise == "outliers" else cell.error_over_floor for cell in points]
        data += [quartile_band(name, levels, points), marked_curve(name, label(name), levels, errors) | clicks]
        data.append(marked_curve(name, None, levels, second, 2) | clicks)
    if noise == "outliers":
        beside = SUCCESS_AXIS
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
    return figure(data, 700 if narrow else HEIGHT, hovermode="closest", **axes)
