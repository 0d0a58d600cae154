"""Worker processes for small jobs, which leave the server's one interpreter free to draw pages."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from rwf_core.child import Child, ChildLost

from .private import is_served

T = TypeVar("T")
_LONG_SECONDS = 0.5  # nobody waits for a worker whose call has run this long
# glibc would hand each problem's matrices back to the system, and fault them in again for the next.
_KEEP_MEMORY = dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), str(16 * 2**20))


class Workers:
    """They start at the first call. A call that finds them starting, lost or held up runs in its own thread."""

    def __init__(self, count: int, imports: Sequence[str] = ()) -> None:
        """A worker is ready once it has loaded the modules in `imports`."""
        self._unstarted, self._imports = count, imports
        self._idle: list[Child] = []
        self._busy_since: dict[Child, float] = {}
        self._freed = threading.Condition()

    def call(self, function: Callable[..., T], *arguments: object, report: Callable[..., None]) -> T:
        """`function(*arguments, report)`. `report` may raise to cancel it, and may skip some of its calls."""
        if chosen := self._take():
            is_lost = False
            try:
                return chosen.call(function, *arguments, report=report)
            except ChildLost:
                is_lost = True
            finally:
                self._give_back(chosen, is_lost)
        return function(*arguments, report)

    def _take(self) -> Child | None:
        with self._freed:
            while self._unstarted:
                self._unstarted -= 1
                threading.Thread(target=self._start, daemon=True).start()
            while not self._idle:
                patience = max(self._busy_since.values(), default=-_LONG_SECONDS) + _LONG_SECONDS - time.monotonic()
                if patience <= 0:
                    return None
                self._freed.wait(patience)
            chosen = self._idle.pop()
            self._busy_since[chosen] = time.monotonic()
            return chosen

    def _start(self) -> None:
        with suppress(OSError, ChildLost):  # one that cannot start is not tried again
            started = Child(self._imports, _KEEP_MEMORY)
            if hasattr(os, "nice"):
                started.call(os.nice, 5)  # every visitor waits for the server's one interpreter, so it comes first
            self._give_back(started)

    def _give_back(self, returned: Child, is_lost: bool = False) -> None:
        with self._freed:
            self._busy_since.pop(returned, None)
            if is_lost:
                self._unstarted += 1
            else:
                self._idle.append(returned)
            self._freed.notify()


_workers = Workers(min(4, os.cpu_count() or 1), ("rwf_core", "scipy.sparse.linalg"))


def in_worker(function: Callable[..., T], *arguments: object, report: Callable[..., None]) -> T:
    """As `Workers.call`. Without a server, as in a test of a page, the call stays in this process."""
    return _workers.call(function, *arguments, report=report) if is_served() else function(*arguments, report)
