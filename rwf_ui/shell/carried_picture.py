"""An upload that follows the visitor to another page. A link cannot hold a file, and a file box cannot be filled."""

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from .text import plain
from .uploads import leave_name_in_browser


def carry_picture(file: UploadedFile) -> None:
    """Call this just before switching pages."""
    st.session_state.picture_on_its_way = file


def carried_picture() -> UploadedFile | None:
    """The picture that was carried to this visit of the page, shown with a button that removes it."""
    visit = st.session_state.get("link")  # each visit of a page has its own
    if arrived := st.session_state.pop("picture_on_its_way", None):
        st.session_state.carried_picture = (visit, arrived)
    carried_to, file = st.session_state.get("carried_picture", (None, None))
    if file is None or carried_to is not visit:
        _drop()
        return None
    leave_name_in_browser(file)
    st.button(f"Remove {plain(file.name)}", on_click=_drop, icon=":material/close:")
    return file


def _drop() -> None:
    st.session_state.pop("carried_picture", None)
