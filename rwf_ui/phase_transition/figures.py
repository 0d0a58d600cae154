"""The Phase transition page's figure."""

from rwf_core.problems.models import MODELS
from rwf_core.studies.sweeps.summary import series, values
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import GRAY, Figure, Part, axis, band, figure, label, tint
from ..sweeps.figures import HEIGHT, RATIO_TITLE, SUCCESS_AXIS, clickable, marked_curve, recovered


def success_figure(rows: list[Row], narrow: bool = False) -> Figure:
    bands, curves = [], []
    for name, by_ratio in series(rows, "algorithm", "ratio").items():
        ratios, points = list(by_ratio), list(by_ratio.values())
        rates = [cell.success_rate for cell in points]
        rise = _rise(rates)
        low, high = zip(*(cell.success_interval() for cell in points[rise]), strict=True)
        bands.append(band(ratios[rise], low, high, tint(name, 0.09), legendgroup=name))
        clicks = clickable(points, lambda row: f"{label(row.algorithm)} at m/n = {row.ratio:g}", recovered)
        curve = marked_curve(name, label(name), ratios, rates) | clicks
        curves.append(curve | {"marker": {"size": 5 if narrow else 7}})
    first = rows[0]
    share_unknown = (first.sparsity or first.n) / first.n
    limit = _information_limit(MODELS[first.model].information_limit * share_unknown, values(rows, "ratio"), narrow)
    return figure(bands + curves, HEIGHT, yaxis=SUCCESS_AXIS, hovermode="closest", **limit)


def _rise(rates: list[float]) -> slice:
    """A curve without its flat ends at 0 and 1, where all bands would lie on top of each other."""
    first = next((i for i, rate in enumerate(rates) if rate > 0), 0)
    last = max((i for i, rate in enumerate(rates) if rate < 1), default=len(rates))
    return slice(max(0, first - 1), last + 2)


def _information_limit(limit: float, ratios: list[float], narrow: bool) -> Part:
    """A labelled line with a shade to its left, and an axis that has room for both."""
    first, last = min(limit, ratios[0]), max(limit, ratios[-1])
    span = (last - first) or 1
    left = first - span * (0.1 if narrow else 0.045)
    upright = {"x1": limit, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shade = upright | {"type": "rect", "x0": left, "fillcolor": "rgba(138,143,152,0.14)", "line": {"width": 0}}
    line = upright | {"type": "line", "x0": limit, "line": {"color": GRAY, "width": 2, "dash": "dash"}}
    words = {
        "text": f"Information limit, m/n = {limit:.2g}",
        "textangle": -90,
        "showarrow": False,
        "font": {"size": 13},
    }
    return {
        "xaxis": axis(RATIO_TITLE, range=[left, last + 0.02 * span]),
        "shapes": [shade, line],
        "annotations": [words | {"x": limit, "xanchor": "right", "xshift": -2, "yref": "paper", "y": 0.55}],
    }
