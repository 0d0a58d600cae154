"""The Design page's two figures."""

import numpy as np

from rwf_core.arrays import Array, magnitude
from rwf_core.studies.design.family import Design
from rwf_core.studies.design.trials import Replay

from ..plotting.style import FAINT, GRAY, LOG_FLOOR, Figure, Part, axis, curve, dots, figure, line, log_axis
from .settings import OWN, ROW_LABELS

HEIGHT = 255
SHOWN_MEDIAN = 0.2  # the median misfit for which the pull is drawn, in units of y
_REACH = 2.6  # of u, in units of y
_MARGIN = {"l": 58, "r": 8, "t": 26, "b": 42}


def pull_on(design: Design, u: Array) -> Array:
    """−μ r for one real measurement of typical size, y = rms(y) = 1."""
    return -design.step * design.pull(u, magnitude(u), np.ones_like(u), 1.0, SHOWN_MEDIAN)


def _line(name: str) -> Part:
    """The design lies on top, and a thinner line of its own kind shows beside it."""
    return line(name, 3.5) if name == OWN else line(name, 2)


def pull_figure(design: Design, rwf: Design) -> Figure:
    u = np.linspace(-_REACH, _REACH, 520)  # an even count steps over 0, where the pull jumps
    data = [
        curve(u, pull_on(shown, u), ROW_LABELS[name], _line(name), hovertemplate="%{y:.2f}")
        for name, shown in ((OWN, design), ("rwf", rwf))
    ]
    data.append(dots([-1, 1], [0, 0], "|u| = y", {"color": GRAY, "size": 9}, hoverinfo="skip"))
    ticks = {"tickvals": [-2, -1, 0, 1, 2], "ticktext": ["−2y", "−y", "0", "y", "2y"]}
    return figure(
        data,
        HEIGHT,
        margin=_MARGIN,
        xaxis=axis("One measurement's estimate u", range=[-_REACH, _REACH], **ticks),
        yaxis=axis("Its pull on u, −μr / y", range=[-2.2, 2.2], zeroline=True, zerolinecolor=FAINT),
    )


def run_figure(replays: dict[str, Replay]) -> Figure:
    errors = {name: np.maximum(replay.errors, LOG_FLOOR) for name, replay in replays.items()}
    data = [curve(np.arange(len(values)), values, ROW_LABELS[name], _line(name)) for name, values in errors.items()]
    shown = np.minimum(np.concatenate([[1.0], *errors.values()]), 100)  # a diverging run leaves by the top
    return figure(data, HEIGHT, margin=_MARGIN, xaxis=axis("Passes"), yaxis=log_axis("Relative error", shown))
