"""A visitor's way from page to page, on which each page keeps its settings.

After a restart or a long sleep, Streamlit starts a new session with the widgets that the browser still holds, but calls
none of their callbacks.
"""

import streamlit as st

from .private import held_widgets


def enter_page(name: str) -> None:
    if st.session_state.get("page") != name:
        st.session_state.held = {} if "page" in st.session_state else held_widgets()
        st.session_state.page = name
        st.session_state.pop("link", None)


def held_generations(prefix: str) -> dict[str, int]:
    """For the held widgets whose keys read `prefix` + "NAME.GENERATION", each name's generation."""
    keys = (key.removeprefix(prefix) for key in st.session_state.get("held", ()) if key.startswith(prefix))
    return {name: int(count) for name, _, count in (key.rpartition(".") for key in keys) if count.isdecimal()}


def keep_link(settings: dict[str, str]) -> None:
    st.session_state.setdefault("kept_links", {})[st.session_state.get("page")] = settings


def kept_link(page: str) -> dict[str, str] | None:
    """The settings with which the visitor left a page. The link to the open page has none, and so resets it."""
    return None if page == st.session_state.get("page") else st.session_state.get("kept_links", {}).get(page)
