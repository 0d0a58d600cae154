"""All that the app uses of Streamlit's private parts. Any release may take one away, which costs only its convenience.

Scripts and styles also name parts of its page. Where one is missing, they do nothing.
"""

from contextlib import suppress
from typing import Any

_GONE = (ImportError, AttributeError, TypeError)


def _run_context() -> Any:
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    return get_script_run_ctx()


def held_widgets() -> dict[str, list[str]]:
    """The keys of the widgets that the browser holds, each with the names of its files, or its text.

    Without it, the first edit after a reconnection may be missed, and a lost upload goes unnamed.
    """
    with suppress(*_GONE):
        return {
            state.id.split("-", 2)[-1]: [file.name for file in state.file_uploader_state_value.uploaded_file_info]
            or [state.string_value]
            for state in _run_context().session_state.get_widget_states()
        }
    return {}


def went_back() -> bool:
    """By the Back or Forward button. Without it, a Back just after a reconnection leaves the controls as they were."""
    with suppress(*_GONE):
        return bool(_run_context().is_history_navigation)
    return False


def is_served() -> bool:
    """False in a test of a page. Without it, the server does its workers' work itself."""
    with suppress(*_GONE, RuntimeError):  # which an unknown option raises
        from streamlit.config import get_option  # a test replaces this one, and not st.get_option
        from streamlit.runtime import exists

        return exists() and not get_option("global.appTest")
    return False


def keep_uploads_in_memory(size: int) -> None:
    """Without it, an upload of over 1 MB passes through a temporary file."""
    with suppress(*_GONE):
        from starlette.formparsers import MultiPartParser

        MultiPartParser.spool_max_size = size
