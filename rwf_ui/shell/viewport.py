"""What only the browser knows: that it has reconnected, and whether it is too narrow for panels side by side."""

from pathlib import Path

import streamlit as st

_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
_STYLE = """
[data-replaced][data-stale="true"] {
  display: none;
}
"""


def is_narrow() -> bool:
    return bool(st.session_state.get("narrow"))


def watch_viewport() -> None:
    """The browser only answers when our guess is wrong, so a wide window costs no extra run."""

    def remember() -> None:
        if (narrow := st.session_state.viewport.get("narrow")) is not None:
            st.session_state.narrow = narrow

    sensor = st.components.v2.component("viewport", js=_SCRIPT, css=_STYLE, isolate_styles=False)
    sensor(key="viewport", data={"narrow": is_narrow()}, on_narrow_change=remember, on_reconnected_change=remember)
    remember()  # a new session calls no callbacks
