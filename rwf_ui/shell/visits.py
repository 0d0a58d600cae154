"""A visitor's way from page to page, on which each page keeps its settings."""

import streamlit as st

from .reconnection import held_widgets


def enter_page(name: str) -> None:
    if st.session_state.get("page") != name:
        st.session_state.held = {} if "page" in st.session_state else held_widgets()
        st.session_state.page = name
        st.session_state.pop("link", None)


def keep_link(settings: dict[str, str]) -> None:
    st.session_state.setdefault("kept_links", {})[st.session_state.get("page")] = settings


def kept_link(page: str) -> dict[str, str] | None:
    """The settings with which the visitor left a page. The link to the open page has none, and so resets it."""
    return None if page == st.session_state.get("page") else st.session_state.get("kept_links", {}).get(page)
