"""The browser's side of a figure's buttons and sliders: keys, names, and where a slider was let go."""

from pathlib import Path
from urllib.parse import parse_qsl

import streamlit as st
from plotly.io.json import to_json_plotly

from .player import SETTING
from .style import Figure

SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
# Streamlit dims what a slow run has yet to draw again, but a dragged figure is already up to date.
_STYLE = """
.js-plotly-plot :is(.slider-group, .updatemenu-button):focus { outline: none; }
.js-plotly-plot :is(.slider-group:focus-visible .slider-grip-rect, .updatemenu-button:focus-visible rect) {
  stroke: currentColor !important; stroke-width: 3px !important; stroke-opacity: 1 !important; }
[data-stale]:has(.slider-group[aria-label$="in the figure"]) { opacity: 1 !important; }
"""


def watch_sliders() -> None:
    """Call it once on a page. It serves every figure."""

    def released() -> None:
        if isinstance(link := st.session_state.sliders.get("released"), str):
            st.session_state.released = st.session_state.get("released", {}) | dict(parse_qsl(link[:400]))
            st.session_state.releases = st.session_state.get("releases", 0) + 1

    watcher = st.components.v2.component("sliders", js=SCRIPT, css=_STYLE, isolate_styles=False)
    watcher(key="sliders", on_released_change=released)


def take_release() -> dict[str, str]:
    """The settings at which sliders were let go since the last call. Check them as you would a link."""
    return st.session_state.pop("released", {})


def steady(figure: Figure, key: str) -> Figure:
    """The figure as it was last sent, if only its slider has moved. Streamlit would blank a changed one."""
    if not any(slider.get("name") == SETTING for slider in figure["layout"].get("sliders", ())):
        return figure
    sent = st.session_state.setdefault("sent_figures", {})
    content = hash(to_json_plotly([figure["frames"], figure["layout"] | {"sliders": None}]))
    if key not in sent or sent[key][0] != content:
        # With the count, a figure that has been dragged away differs from a new one at its first stop.
        sent[key] = content, figure | {"layout": figure["layout"] | {"meta": st.session_state.get("releases", 0)}}
    return sent[key][1]


def unsteady() -> None:
    """A setting has changed by other means than a slider, so the sliders must follow."""
    st.session_state.pop("sent_figures", None)
