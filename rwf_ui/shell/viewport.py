"""Is the window too narrow for panels side by side? Plotly cannot restack them by itself."""

import streamlit as st

_SCRIPT = """
export default function ({ data, setStateValue }) {
  const query = window.matchMedia("(max-width: 740px)")
  const tell = () => { if (query.matches !== data.narrow) setStateValue("narrow", query.matches) }
  window.rwfLabViewport?.abort()
  window.rwfLabViewport = new AbortController()
  query.addEventListener("change", tell, { signal: window.rwfLabViewport.signal })
  tell()
}
"""


def is_narrow() -> bool:
    return bool(st.session_state.get("narrow"))


def watch_viewport() -> None:
    """The browser only answers when our guess is wrong, so a wide window costs no extra run."""

    def remember() -> None:
        st.session_state.narrow = st.session_state.viewport.get("narrow")

    sensor = st.components.v2.component("viewport", js=_SCRIPT)
    sensor(key="viewport", data={"narrow": is_narrow()}, on_narrow_change=remember)
