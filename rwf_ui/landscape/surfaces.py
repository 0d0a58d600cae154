"""A 3-D figure that is updated in place.

`st.plotly_chart` builds a changed figure anew, which for WebGL means compiling its shaders again and
losing the visitor's camera angle. This borrows the Plotly that Streamlit loads for the page's other charts.
"""

import streamlit as st

from ..plotting import charts
from ..plotting.style import Figure

_SCRIPT = """
const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds))

export default function ({ data, parentElement, setStateValue }) {
  const box = parentElement.querySelector(".surfaces")
  box.style.height = `${data.figure.layout.height}px`
  box.ariaLabel = data.alt
  const wanted = (box.wanted = JSON.stringify(data.figure))

  async function draw() {
    while (box.isConnected && !document.querySelector(".stPlotlyChart .main-svg")) await pause(100)
    if (!box.isConnected) return
    if (!window.Plotly) return setStateValue("unavailable", true)
    await pause(300)  // the flat charts are far quicker, so they go first
    await new Promise((done) => (window.requestIdleCallback ?? setTimeout)(done, { timeout: 1000 }))
    if (!box.isConnected || box.wanted !== wanted || box.drawn === wanted) return
    box.drawn = wanted
    await Plotly.react(box, { ...JSON.parse(wanted), config: { displayModeBar: false, scrollZoom: false } })
    box.sizer ??= new ResizeObserver(() => {
      if (box.clientWidth && Math.abs(box.clientWidth - box._fullLayout.width) > 1) Plotly.Plots.resize(box)
    })
    box.sizer.observe(box)
  }
  draw()

  // A browser allows only a few WebGL contexts, so they are given back.
  return () => setTimeout(() => { if (!box.isConnected) { box.sizer?.disconnect(); window.Plotly?.purge(box) } }, 100)
}
"""
_STYLE = ".surfaces .annotation-text { fill: currentColor !important; font-family: inherit !important; }"


def show_surfaces(figure: Figure, alt: str) -> None:
    if st.session_state.get("lacks_plotly"):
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
