"""Pages are drawn one at a time, in order.

They share one interpreter, so drawing many at once only makes them all late. A run that a newer edit replaces while it
waits here has cost nearly nothing.
"""

import threading
import time
import weakref

import streamlit as st

from .queues import Queue

_MOST_SECONDS = 0.25  # a slow page carries on beside the others after this
_QUIET_SECONDS = 1.0
_pages = Queue(1, _MOST_SECONDS)
_this_run = threading.local()


class _Turn:
    """Ends with its thread, because Streamlit does not say when a page has ended."""

    def __init__(self) -> None:
        self.ticket = _pages.join()
        self.end = weakref.finalize(self, _pages.leave, self.ticket)


def take_turn() -> None:
    """Call it inside an `st.empty()`, where it says so if the wait is long."""
    end_turn()
    _this_run.turn = _Turn()
    ticket, began, has_told = _this_run.turn.ticket, time.monotonic(), False
    while not ticket.admitted.wait(_MOST_SECONDS) and _pages.place(ticket):
        st.session_state.get("page")  # Streamlit ends a replaced run at any look at the session
        if not has_told and time.monotonic() - began > _QUIET_SECONDS:
            st.progress(0.0, "The server is busy. Your latest change is waiting for its turn.")
            has_told = True
    if has_told:
        st.empty()


def end_turn() -> None:
    """Let the next page be drawn, while this one waits for something else."""
    if turn := getattr(_this_run, "turn", None):
        turn.end()
