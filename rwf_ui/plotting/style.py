"""The look that all figures share. Every color reads on both the light and the dark theme."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from rwf_core.algorithms import ALGORITHMS
from rwf_core.arrays import Array
from rwf_core.initializers import INITIALIZERS

Figure = dict[str, Any]
Part = dict[str, Any]

GRAY, FAINT, ALARM = "#8A8F98", "rgba(138,143,152,0.35)", "#E0457B"
MAIN_HEIGHT = 450
BELOW_AXES = 50  # pixels, for the ticks and the title
LOG_FLOOR = 1e-17  # where a logarithmic axis shows an error of 0
_FULL_MINOR_LABELS = {"minorloglabels": "complete"} if hasattr(go.layout.XAxis, "minorloglabels") else {}  # not in 6.0

# From the color-blind-safe sets of Okabe and Ito and of Paul Tol.
_LOOKS = {
    "auto": ("#8E6BE8", "longdash"),
    "rwf": ("#1F83D0", "solid"),
    "irwf": ("#56B4E9", "dot"),
    "minibatch-irwf": ("#00A37A", "dashdot"),
    "kaczmarz": ("#999933", "dash"),
    "block-kaczmarz": ("#44AA99", "longdash"),
    "wf": ("#E0600F", "dash"),
    "twf": ("#CC79A7", "dot"),
    "itwf": ("#E69F00", "longdashdot"),
    "altmin": ("#A8735A", "dashdot"),
    "taf": ("#EE6677", "longdashdot"),
    "raf": ("#AA4499", "dash"),
    "median-rwf": ("#C9A800", "solid"),
    "vamp": ("#D6336C", "solid"),
    "er": ("#B5651D", "dot"),
    "hio": ("#0E9AA7", "dash"),
    "raar": ("#7A9A01", "dashdot"),
    "shrinkwrap": ("#D98E04", "solid"),
    "sparta": ("#E0600F", "dashdot"),
    "phaselift": ("#AA4499", "longdash"),
    "phasemax": ("#E69F00", "dot"),
    "lbfgs": ("#44AA99", "dash"),
    "design": ("#8E6BE8", "solid"),
}
_LOOKS |= {"optimal": _LOOKS["auto"], "random": (GRAY, "dot"), "flat": (GRAY, "dash"), "quadratic": (GRAY, "dot")}
_DEFAULT_LOOK = (GRAY, "solid")


def color(name: str) -> str:
    """The color of an algorithm, or of an initializer or loss named after one."""
    return _LOOKS.get(name, _DEFAULT_LOOK)[0]


def tint(name: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(color(name)[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def line(name: str, width: float = 2.5) -> Part:
    return {"color": color(name), "dash": _LOOKS.get(name, _DEFAULT_LOOK)[1], "width": width}


def label(name: str) -> str:
    return ALGORITHMS[name].label


def start_label(name: str) -> str:
    return INITIALIZERS[name].label if name in INITIALIZERS else f"{name.capitalize()} start"


def compact(values: Iterable[float] | Array, digits: int = 4) -> list:
    """Nested lists with a few significant digits, which is all that a screen can show."""
    array = np.asarray(values, float)
    with np.errstate(all="ignore"):
        places = np.where(np.isfinite(array) & (array != 0), digits - 1 - np.floor(np.log10(np.abs(array))), 0)
        # A whole power of ten is exact and its reciprocal is not, which would bring back a tail of digits.
        power = 10.0 ** np.minimum(np.abs(places), 300)
        return np.where(places > 0, np.rint(array * power) / power, np.rint(array / power) * power).tolist()


def curve(x: Sequence | Array, y: Sequence | Array, name: str | None, style: Part, panel: int = 1, **more: Any) -> Part:
    """A line in the given panel. Without a name it stays out of the legend."""
    trace = {"type": "scatter", "mode": "lines", "x": compact(x), "y": compact(y), "line": style}
    return trace | {"name": name or "", "showlegend": name is not None} | on_panel(panel) | more


def dots(x: Sequence | Array, y: Sequence | Array, name: str | None, marker: Part, panel: int = 1, **more: Any) -> Part:
    return curve(x, y, name, {}, panel, mode="markers", marker=marker, **more)


def words(text: str, x: float, y: float, font: Part, panel: int = 1, **more: Any) -> Part:
    """Text as a trace, which unlike an annotation changes from frame to frame without a redraw."""
    trace = {"type": "scatter", "mode": "text", "text": [text], "x": [x], "y": [y], "textfont": font}
    return trace | {"showlegend": False, "hoverinfo": "skip", "cliponaxis": False} | on_panel(panel) | more


def band(
    x: Sequence | Array, low: Sequence | Array, high: Sequence | Array, fill: str, panel: int = 1, **more: Any
) -> Part:
    outline = [*x, *x[::-1]], [*low, *high[::-1]]
    return curve(*outline, None, {"width": 0}, panel, fill="toself", fillcolor=fill, hoverinfo="skip") | more


def _suffix(panel: int) -> str:
    return str(panel) if panel > 1 else ""


def on_panel(panel: int) -> Part:
    return {"xaxis": f"x{_suffix(panel)}", "yaxis": f"y{_suffix(panel)}"}


def backdrop(source: str, panel: int, left: float, top: float, width: float, height: float) -> Part:
    """A picture under a panel's traces, for the layout's `images`. Its place is in the units of the axes."""
    place = {"x": left, "y": top, "sizex": width, "sizey": height, "sizing": "stretch", "layer": "below"}
    return place | {"source": source, "xref": f"x{_suffix(panel)}", "yref": f"y{_suffix(panel)}"}


def axis(title: str, **more: Any) -> Part:
    return {"title": {"text": title, "standoff": 9}, "zeroline": False, "automargin": False} | more


def log_axis(title: str, values: Iterable[float] | None = None, **more: Any) -> Part:
    """With `values`, the range is fixed around them, so that it stays still during an animation."""
    scale: Part = {"type": "log", "exponentformat": "power"} | _FULL_MINOR_LABELS
    if values is not None:
        exponents = np.log10(np.clip(np.fromiter(values, float), LOG_FLOOR, 1e8))
        low, high = exponents.min() - 0.3, exponents.max() + 0.3
        scale["range"] = [float(low), float(high)]
        if high - low <= 2.6:
            scale |= _ticks_between_decades(low, high)
        elif high - low < 6:
            scale["dtick"] = 1
    return axis(title, **scale | more)


def _ticks_between_decades(low: float, high: float) -> Part:
    """Ticks written in full, where Plotly would mark 0.02 and 0.05 as a bare 2 and 5."""
    digits = (1, 2, 5) if high - low > 1 else (1, 2, 3, 5, 7)
    powers = range(math.floor(low), math.ceil(high))
    ticks = [(digit, power) for power in powers for digit in digits if low <= power + math.log10(digit) <= high]
    values = [float(f"{digit}e{power}") for digit, power in ticks]
    if low >= -4 and high <= 5:
        texts = [f"{value:g}" for value in values]
    else:
        texts = [f"{digit}×10<sup>{power}</sup>".removeprefix("1×").replace("-", "−") for digit, power in ticks]
    return {"tickvals": values, "ticktext": texts}


HIDDEN_AXIS: Part = {"visible": False, "fixedrange": True}

Box = tuple[list[float], list[float]]


def boxes(count: int, narrow: bool, gap: float = 0.11) -> list[Box]:
    """The places of panels in a row, or in a column on a narrow screen."""
    gap = 0.3 / count if narrow else gap
    size = (1 - gap * (count - 1)) / count
    spans = [[i * (size + gap), min(1.0, i * (size + gap) + size)] for i in range(count)]
    return [([0.0, 1.0], span) for span in reversed(spans)] if narrow else [(span, [0.0, 1.0]) for span in spans]


def panel_axes(panel: int, box: Box, x: Part, y: Part) -> Part:
    suffix = _suffix(panel)
    return {
        f"xaxis{suffix}": x | {"domain": box[0], "anchor": f"y{suffix}"},
        f"yaxis{suffix}": y | {"domain": box[1], "anchor": f"x{suffix}"},
    }


def heading(text: str, box: Box) -> Part:
    place = {"x": sum(box[0]) / 2, "y": box[1][1], "xref": "paper", "yref": "paper"}
    return place | {"text": text, "showarrow": False, "xanchor": "center", "yanchor": "bottom", "font": {"size": 14}}


def figure(data: list[Part], height: int = MAIN_HEIGHT, **layout: Any) -> Figure:
    base = {
        "height": height,
        "margin": {"l": 62, "r": 12, "t": 36, "b": BELOW_AXES},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": {"size": 13}},
        # Streamlit pours its light or dark theme into this template.
        "template": {"layout": {}},
    }
    return {"data": data, "layout": base | layout}
