"""What only the browser knows: that it has reconnected, and whether it is too narrow for panels side by side."""

import streamlit as st

# Streamlit does not run a page again when it reconnects, so downloads and uploads would go to a forgotten session.
_SCRIPT = """
export default function ({ data, setStateValue }) {
  window.rwfLabViewport?.abort()
  const { signal } = window.rwfLabViewport = new AbortController()

  const query = window.matchMedia("(max-width: 740px)")
  const tell = () => { if (query.matches !== data.narrow) setStateValue("narrow", query.matches) }
  query.addEventListener("change", tell, { signal })
  tell()

  const app = document.querySelector("[data-test-connection-state]")
  const connection = new MutationObserver(() => {
    if (app.dataset.testConnectionState === "CONNECTED") setStateValue("reconnected", Date.now())
  })
  if (app) connection.observe(app, { attributeFilter: ["data-test-connection-state"] })
  signal.addEventListener("abort", () => connection.disconnect())
}
"""


def is_narrow() -> bool:
    return bool(st.session_state.get("narrow"))


def watch_viewport() -> None:
    """The browser only answers when our guess is wrong, so a wide window costs no extra run."""

    def remember() -> None:
        if (narrow := st.session_state.viewport.get("narrow")) is not None:
            st.session_state.narrow = narrow

    sensor = st.components.v2.component("viewport", js=_SCRIPT)
    sensor(key="viewport", data={"narrow": is_narrow()}, on_narrow_change=remember, on_reconnected_change=remember)
    remember()  # a new session calls no callbacks
