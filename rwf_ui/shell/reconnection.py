"""What a browser still holds when the server has forgotten it, after a restart or a long sleep.

Streamlit then starts a new session with the old page's widget values, but calls none of their callbacks.
"""

import streamlit as st
from streamlit.proto.WidgetStates_pb2 import WidgetState
from streamlit.runtime.scriptrunner import get_script_run_ctx


def held_widgets() -> dict[str, WidgetState]:
    """By key. Call it before a session's first widget is drawn; a newly opened tab holds none."""
    context = get_script_run_ctx()
    states = context.session_state.get_widget_states() if context else []
    return {state.id.split("-", 2)[-1]: state for state in states}


def held_generations(prefix: str) -> dict[str, int]:
    """For the held widgets whose keys read `prefix` + "NAME.GENERATION", each name's generation."""
    keys = (
        key.removeprefix(prefix).rpartition(".") for key in st.session_state.get("held", ()) if key.startswith(prefix)
    )
    return {name: int(count) for name, _, count in keys if count.isdecimal()}


def went_back() -> bool:
    """After the Back or Forward button, the link is newer than the widgets."""
    context = get_script_run_ctx()
    return bool(context and context.is_history_navigation)
