"""A 3-D figure that is updated in place, and whose sliders report where they were let go.

`st.plotly_chart` builds a changed figure anew, which for WebGL means compiling its shaders again and
losing the visitor's camera angle. This borrows the Plotly that Streamlit loads for the page's other charts.
"""

from collections.abc import Callable

import streamlit as st

from ..plotting import charts
from ..plotting.style import Figure

_SCRIPT = """
const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds))

export default function ({ data, parentElement, setStateValue, setTriggerValue }) {
  const box = parentElement.querySelector(".surfaces")
  // A scene is scaled to its height, so two side by side need a lower figure in a smaller window.
  const { height, ...layout } = data.figure.layout
  box.fit = () => {
    const most = layout.scene2.domain.x[0] ? 0.44 * box.clientWidth + layout.margin.t + layout.margin.b : height
    box.style.height = `${Math.round(Math.min(height, most))}px`
  }
  box.fit()
  box.ariaLabel = data.alt
  box.report = setTriggerValue
  const wanted = (box.wanted = JSON.stringify({ ...data.figure, layout }))

  async function draw() {
    while (box.isConnected && !document.querySelector(".stPlotlyChart .main-svg")) await pause(100)
    if (!box.isConnected) return
    if (!window.Plotly) return setStateValue("unavailable", true)
    while (box.isConnected && box.isDragged) await pause(100)
    if (!box.isConnected || box.wanted !== wanted || box.drawn === wanted) return
    box.drawn = wanted
    await Plotly.react(box, { ...JSON.parse(wanted), config: { displayModeBar: false, scrollZoom: false } })
    if (box.sizer) return
    box.on("plotly_sliderstart", () => { box.isDragged = true })
    box.on("plotly_sliderend", ({ slider, step }) => {
      box.isDragged = false
      box.report("released", [slider.name, step.value])
    })
    box.sizer = new ResizeObserver(() => {
      box.fit()
      const misfit = Math.hypot(box.clientWidth - box._fullLayout.width, box.clientHeight - box._fullLayout.height)
      if (box.clientWidth && misfit > 2) Plotly.Plots.resize(box)
    })
    box.sizer.observe(box)
  }
  draw()

  // A browser allows only a few WebGL contexts, so they are given back.
  return () => setTimeout(() => { if (!box.isConnected) { box.sizer?.disconnect(); window.Plotly?.purge(box) } }, 100)
}
"""
_STYLE = """.surfaces :is(.annotation .annotation-text, .slider-label, .legendtext) {
  fill: currentColor !important;
}"""


def show_surfaces(figure: Figure, alt: str, on_release: Callable[[str, str], None]) -> None:
    """`on_release` receives a slider's name and the value of its stop, before the page runs again."""

    def released() -> None:
        match st.session_state.surfaces.get("released"):
            case [str(name), str(value)]:
                on_release(name, value)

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
        on_released_change=released,
    )
