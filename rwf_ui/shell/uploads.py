"""File boxes. An upload lives in the server's memory, so a reconnection can lose it."""

from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from .reconnection import held_generations
from .text import listed, plain

_PREFIX = "upload."
_UNBOXED = "unboxed_file"
_USUAL_MEGABYTES = 50


def upload(label: str, key: str, help: str, **options: Any) -> UploadedFile | None:
    """A box for one file. `options` go to `st.file_uploader`."""
    file = st.file_uploader(label, help=help, **_box(key) | options)
    return file if isinstance(file, UploadedFile) else None


def uploads(label: str, key: str, help: str, **options: Any) -> list[UploadedFile]:
    """A box for several files."""
    files = st.file_uploader(label, help=help, accept_multiple_files=True, **_box(key) | options)
    return [file for file in files if isinstance(file, UploadedFile)]


def has_upload(key: str) -> bool:
    """Can be asked before the box is drawn."""
    return bool(st.session_state.get(_widget_key(key)))


def leave_name_in_browser(file: UploadedFile) -> None:
    """For a file that is in no box of this page, so that its loss can be reported too."""
    st.html(f"<style>.st-key-{_UNBOXED} {{ display: none; }}</style>")
    st.session_state[_UNBOXED] = file.name
    st.text_input("File in use", key=_UNBOXED)


def report_lost_uploads() -> None:
    held = st.session_state.get("held", {})
    names = [file.name for state in held.values() for file in state.file_uploader_state_value.uploaded_file_info]
    if _UNBOXED in held:
        names.append(held[_UNBOXED].string_value)
    if names and not st.session_state.get("uploaded_again"):
        st.warning(
            f"**The upload of {plain(listed(names))} was lost** when the connection to the server broke. "
            "Your settings are kept. Upload it again to go on with it.",
            icon=":material/cloud_off:",
        )


def _box(key: str) -> dict[str, Any]:
    return {"key": _widget_key(key), "on_change": _forget_loss, "max_upload_size": _USUAL_MEGABYTES}


def _widget_key(key: str) -> str:
    """A box from before a reconnection would go on listing its lost files, so a new one takes its place."""
    return f"{_PREFIX}{key}.{held_generations(_PREFIX).get(key, -1) + 1}"


def _forget_loss() -> None:
    st.session_state.uploaded_again = True
