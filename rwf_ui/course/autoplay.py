"""Press a figure's Play button for the learner. Plotly's frames live in the browser, out of the server's reach."""

import streamlit as st

_SCRIPT = """
export default function ({ parentElement }) {
  if (parentElement.hasPlayed || matchMedia("(prefers-reduced-motion: reduce)").matches) return
  const timer = setInterval(() => {
    const chart = document.querySelector(".stPlotlyChart .js-plotly-plot")
    const play = chart?.querySelector(".updatemenu-button")
    if (!play || !chart._transitionData?._frames.length) return
    clearInterval(timer)
    parentElement.hasPlayed = true
    play.dispatchEvent(new MouseEvent("click"))
  }, 100)
  return () => clearInterval(timer)
}
"""


def play_once() -> None:
    st.components.v2.component("autoplay", js=_SCRIPT)(key="autoplay")
