"""File boxes. An upload lives in the server's memory: it outlasts a visit to another page, but not a reconnection."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.typing import UploadedFile

from . import memory
from .text import listed, plain
from .visits import held_generations

_PREFIX = "upload."
_UNBOXED = "unboxed_file"
_USUAL_MEGABYTES = 50
_MOST_OF_MEMORY = 1 / 16  # a file is held twice as it arrives, and again as arrays


@dataclass
class _Files:
    """Streamlit empties a box that leaves the screen, and a box cannot be filled. So its files are kept beside it."""

    boxed: list[UploadedFile] = field(default_factory=list)
    kept: list[UploadedFile] = field(default_factory=list)


def most_bytes(wanted: int) -> int:
    """A limit on a file's size, lowered on a host with little memory."""
    return min(wanted, round(memory.total() * _MOST_OF_MEMORY / 10**6) * 10**6)


def upload(label: str, key: str, help: str, **options: Any) -> UploadedFile | None:
    """A box for one file. `options` go to `st.file_uploader`."""
    options = {"help": help, "max_upload_size": _USUAL_MEGABYTES} | options
    return next(iter(_draw(st.file_uploader, label, key, options)), None)


def uploads(label: str, key: str, help: str, **options: Any) -> list[UploadedFile]:
    """A box for several files."""
    options = {"help": help, "max_upload_size": _USUAL_MEGABYTES, "accept_multiple_files": True} | options
    return _draw(st.file_uploader, label, key, options)


def microphone(label: str, key: str, help: str, **options: Any) -> UploadedFile | None:
    """A recorder. `options` go to `st.audio_input`."""
    return next(iter(_draw(st.audio_input, label, key, {"help": help} | options)), None)


def has_upload(key: str) -> bool:
    """Can be asked before the box is drawn."""
    files = _files(key)
    return bool(_in_box(key) or (_offers_kept() and (files.boxed or files.kept)))


def carry(file: UploadedFile | None, page: str, key: str) -> None:
    """Make this the upload of another page's box, just before switching to that page."""
    files = _files(key, page)
    files.boxed, files.kept = [], [file] if file else []


def report_lost_uploads() -> None:
    held = st.session_state.get("held", {})
    names = [name for key in held if key.startswith((_PREFIX, _UNBOXED)) for name in held[key] if name]
    if names and not st.session_state.get("uploaded_again"):
        st.warning(
            f"**The upload of {plain(listed(names))} was lost** when the connection to the server broke. "
            "Your settings are kept. Upload it again to go on with it.",
            icon=":material/cloud_off:",
        )


def _draw(widget: Callable[..., object], label: str, key: str, options: dict[str, Any]) -> list[UploadedFile]:
    files = _files(key)

    def changed() -> None:
        files.boxed = _in_box(key)
        names = {file.name for file in files.boxed}
        files.kept = [file for file in files.kept if options.get("accept_multiple_files") and file.name not in names]
        st.session_state.uploaded_again = True

    widget(label, key=_widget_key(key), on_change=changed, **options)
    if not (boxed := _in_box(key)):
        files.kept += files.boxed
    files.boxed = boxed
    if not (files.kept and _offers_kept()):
        return boxed
    for file in files.kept:
        text, name = f"Remove {plain(file.name)}", f"remove-{file.file_id}"
        st.button(text, name, on_click=_remove, args=(files, file), icon=":material/close:")
    _leave_names_in_browser(key, files.kept)
    return files.kept + boxed


def _remove(files: _Files, file: UploadedFile) -> None:
    files.kept = [other for other in files.kept if other is not file]


def _offers_kept() -> bool:
    """A lesson is about its own example."""
    return "lesson" not in st.query_params


def _files(key: str, page: str | None = None) -> _Files:
    return st.session_state.setdefault("files", {}).setdefault((page or st.session_state.get("page"), key), _Files())


def _in_box(key: str) -> list[UploadedFile]:
    value = st.session_state.get(_widget_key(key))
    return [file for file in (value if isinstance(value, list) else [value]) if isinstance(file, UploadedFile)]


def _leave_names_in_browser(key: str, files: list[UploadedFile]) -> None:
    """These files are in no box, and their loss must be reported too."""
    st.html(f'<style>[class*="st-key-{_UNBOXED}"] {{ display: none; }}</style>')
    st.session_state[f"{_UNBOXED}.{key}"] = listed([file.name for file in files])
    st.text_input("Files in use", key=f"{_UNBOXED}.{key}")


def _widget_key(key: str) -> str:
    """A box from before a reconnection would go on listing its lost files, so a new one takes its place."""
    return f"{_PREFIX}{key}.{held_generations(_PREFIX).get(key, -1) + 1}"
