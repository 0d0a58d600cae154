"""Work that runs beside a page: it queues for its turn, can be stopped, and ends if nobody is watching."""

import threading
import time
from collections.abc import Callable, Hashable
from typing import Any

from . import memory
from .queues import Queue, Ticket

UNWATCHED_SECONDS = 4.0
QUEUE_POLL_SECONDS = 0.5


class Stopped(Exception):
    """The visitor pressed Stop. Work may catch this, to return what it has so far."""


class Abandoned(Exception):
    """The settings changed, or the tab was closed."""


# Separate queues keep a long job of one kind from holding up the others. Only HEAVY jobs may take gigabytes.
QUICK, PICTURES, SWEEPS, HEAVY = Queue(6), Queue(2), Queue(2), Queue(1)


class Job:
    def __init__(self, key: Hashable, work: Callable[["Job"], Any], queue: Queue) -> None:
        self.key = key
        self.share_done, self.activity, self.place_in_queue = 0.0, "Starting", 0
        self.so_far: Any = None  # work may keep partial results here, for the page to show
        self.result: Any = None
        self.error: Exception | None = None
        self.finished = threading.Event()
        self.was_stopped = False
        self._is_abandoned = False
        self._last_watched = time.monotonic()
        threading.Thread(target=self._run, args=(work, queue, queue.join()), daemon=True, name="rwf-job").start()

    def watch(self) -> None:
        self._last_watched = time.monotonic()

    def stop(self) -> None:
        self.was_stopped = not self.finished.is_set()

    def abandon(self) -> None:
        self._is_abandoned = True

    def checkpoint(self) -> None:
        """Work calls this often."""
        if self._is_abandoned or time.monotonic() - self._last_watched > UNWATCHED_SECONDS:
            raise Abandoned
        if self.was_stopped:
            raise Stopped

    def report(self, share_done: float, activity: str) -> None:
        self.share_done, self.activity = min(max(share_done, 0.0), 1.0), activity
        self.checkpoint()

    def reserve(self, size: float, cure: str = "Choose a smaller problem.") -> None:
        """Work calls this before it takes about so many bytes. It replaces the job's earlier reservation."""
        while not memory.try_to_reserve(self, int(size), cure):
            self.report(self.share_done, "The server is busy. Waiting for memory")
            time.sleep(QUEUE_POLL_SECONDS)

    def _run(self, work: Callable[["Job"], Any], queue: Queue, ticket: Ticket) -> None:
        try:
            while place := queue.place(ticket):
                self.place_in_queue = place
                self.checkpoint()
                ticket.admitted.wait(QUEUE_POLL_SECONDS)
            self.place_in_queue = 0
            self.checkpoint()
            self.result = work(self)
        except (Stopped, Abandoned) as interruption:
            self.error = type(interruption)()  # a fresh one, whose traceback holds no large arrays
        except Exception as error:
            self.error = error
        finally:
            memory.release(self)
            queue.leave(ticket)
            self.finished.set()
