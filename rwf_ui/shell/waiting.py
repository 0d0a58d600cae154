"""A page's side of a job: progress, the queue notice and the Stop button."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from . import cache
from .jobs import QUEUE_POLL_SECONDS, Abandoned, Job, Stopped
from .queues import Queue
from .turns import end_turn

T = TypeVar("T")
_QUIET_SECONDS = 0.4  # quicker jobs show no progress bar, which would only flash
_POLL_SECONDS = 0.2


def compute(
    key: Hashable,
    work: Callable[[Job], T],
    queue: Queue,
    *,
    private: bool = False,
    stoppable: bool = False,
    notice: Any = None,
    show_so_far: Callable[[Any], None] | None = None,
) -> T:
    """The result of `work`, which `key` must determine. A visitor has one job, so a new key abandons the last.

    A `private` result stays in this visitor's session. `notice` is an `st.empty()` for the progress bar.
    """
    notice = notice or st.empty()
    job: Job | None = st.session_state.get("job")
    if job and (job.key != key or isinstance(job.error, Abandoned)):
        _forget_job()
        job = None
    if job is None:
        if not private and (known := cache.recall(key)) is not None:
            return known
        job = st.session_state.job = Job(key, work if private else _sharing(work), queue)
    job.watch()
    end_turn()
    if not job.finished.wait(_QUIET_SECONDS):
        _wait(job, notice, stoppable, show_so_far)
    if isinstance(job.error, Abandoned):  # the server was too busy to watch it
        st.rerun()
    if job.was_stopped:
        with notice.container(horizontal=True, vertical_alignment="center"):
            kept = "before there was anything to show" if job.error else "early. This is the result so far"
            st.markdown(f":material/stop_circle: Stopped {kept}.", width="stretch")
            st.button("Run again", on_click=_forget_job, icon=":material/replay:")
    if isinstance(job.error, Stopped):
        st.stop()
    if job.error:
        raise job.error
    return job.result


def _forget_job() -> None:
    if job := st.session_state.pop("job", None):
        job.abandon()


def _sharing(work: Callable[[Job], T]) -> Callable[[Job], T]:
    def work_and_share(job: Job) -> T:
        if (known := cache.recall(job.key)) is not None:  # a classmate ahead in the queue asked for the same
            return known
        result = work(job)
        if not job.was_stopped:
            cache.remember(job.key, result)
        return result

    return work_and_share


def _wait(job: Job, notice: Any, stoppable: bool, show_so_far: Callable[[Any], None] | None) -> None:
    """Each redraw is also where Streamlit interrupts this run, when a control changes or the tab closes."""
    with notice.container(horizontal=True, vertical_alignment="center"):
        bar = st.empty()
        if stoppable:
            st.button("Stop", on_click=job.stop, icon=":material/stop_circle:")
    while True:
        job.watch()
        if job.place_in_queue:
            bar.progress(0.0, f"The server is busy. Your job is number {job.place_in_queue} in the queue.")
        else:
            bar.progress(job.share_done, "Stopping" if job.was_stopped else job.activity)
        if show_so_far and job.so_far:
            show_so_far(job.so_far)
        if job.finished.wait(QUEUE_POLL_SECONDS if job.place_in_queue else _POLL_SECONDS):
            notice.empty()
            return
