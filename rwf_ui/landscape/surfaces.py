"""A 3-D figure that is updated in place.

`st.plotly_chart` builds a changed figure anew, which for WebGL means compiling its shaders again and
losing the visitor's camera angle. This borrows the Plotly that Streamlit loads for the page's other charts.
"""

from pathlib import Path

import streamlit as st

from ..plotting import charts
from ..plotting.style import Figure

_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
_STYLE = """.surfaces :is(.annotation .annotation-text, .slider-label, .legendtext) {
  fill: currentColor !important;
}"""


def show_surfaces(figure: Figure, alt: str) -> None:
    if st.session_state.get("lacks_plotly") or st.query_params.get("stage") == "task":  # a task has no other chart
        charts.show(figure, alt, "surfaces")
        return
    component = st.components.v2.component(
        "surfaces", html='<div class="surfaces" role="figure"></div>', css=_STYLE, js=_SCRIPT, isolate_styles=False
    )
    component(
        key="surfaces",
        data={"figure": figure, "alt": alt},
        on_unavailable_change=lambda: st.session_state.update(lacks_plotly=True),
    )
