"""Place a figure on a page, or save it for slides."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go
import plotly.io
import streamlit as st

from . import sliders
from .style import Figure

# With them, Plotly's tool bar would cover the end of a long legend.
_SPARE_BUTTONS = ["select2d", "lasso2d", "zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "autoScale2d"]


class _Prebuilt(go.Figure):
    """Skips Plotly's set-up and validation, which take seconds for an animation. The tests validate every figure."""

    def __init__(self, figure: Figure) -> None:
        self._prebuilt = figure

    def to_dict(self) -> Figure:
        return self._prebuilt


def show(figure: Figure, alt: str, key: str, on_click: Callable[[dict[str, Any]], None] | None = None) -> None:
    """`on_click` receives a clicked point, before the page runs again."""

    def clicked() -> None:
        if on_click and (points := st.session_state[key].selection.points):
            on_click(points[0])

    st.plotly_chart(
        _Prebuilt(sliders.steady(figure, key)),
        height=figure["layout"]["height"],
        key=key,
        alt=alt,
        on_select=clicked if on_click else "ignore",
        selection_mode="points",
        config={"displaylogo": False, "scrollZoom": False, "modeBarButtonsToRemove": _SPARE_BUTTONS},
    )


def offline_html(figure: Figure) -> str:
    """One file, with Plotly itself inside."""
    layout = figure["layout"] | {"template": plotly.io.templates["plotly_white"].to_plotly_json()}
    page = plotly.io.to_html(figure | {"layout": layout}, include_plotlyjs=True, auto_play=False, validate=False)
    start, end, rest = page.rpartition("</body>")
    return f'{start}<script type="module">{sliders.SCRIPT}watchSliders({{}})</script>{end}{rest}'


def download(label: str, make: Callable[[], str | bytes], file_name: str, help: str | None = None) -> None:
    """A download button whose file is only made when it is pressed."""
    st.download_button(label, make, file_name, help=help, on_click="ignore", icon=":material/download:")


def download_animation(figure: Figure, name: str) -> None:
    help = "One HTML file that plays without the app or the internet, for slides."
    download("Save the animation", lambda: offline_html(figure), f"{name}.html", help)
