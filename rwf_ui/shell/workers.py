"""Worker processes for small jobs, which leave the server's one interpreter free to draw pages.

The standard pools cannot cancel a running call or report its progress. They also start a worker by importing
`__main__`, which under Streamlit is a page.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from streamlit import config, runtime

from . import worker

T = TypeVar("T")
_LONG_SECONDS = 0.5  # nobody waits for a worker whose call has run this long
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# glibc would hand each problem's matrices back to the system, and fault them in again for the next.
_KEEP_MEMORY = dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), str(16 * 2**20))


class _Lost(Exception):
    """The worker's process has ended."""


class _Worker:
    def __init__(self, modules: Sequence[str]) -> None:
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", worker.__name__, *modules],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | _KEEP_MEMORY | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )

    def call(self, function: Callable[..., T], arguments: tuple, report: Callable[..., None]) -> T:
        interruption = None
        self._send((function, arguments))
        kind, value = self.receive()
        while kind == worker.PROGRESS:
            try:
                report(*value)
            except Exception as error:
                interruption = error
                self._send(worker.CANCEL)
            kind, value = self.receive()
        if interruption or kind == worker.ERROR:
            raise interruption or value
        return value

    def receive(self) -> Any:
        try:
            return pickle.load(self.process.stdout)
        except (EOFError, pickle.UnpicklingError) as error:
            raise _Lost from error

    def end(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:  # closes its pipes, and waits
            pass

    def _send(self, message: object) -> None:
        try:
            worker.send(self.process.stdin, message)
        except OSError as error:
            raise _Lost from error


class Workers:
    """They start at the first call. A call that finds them starting, lost or held up runs in its own thread."""

    def __init__(self, count: int, imports: Sequence[str] = ()) -> None:
        """A worker is ready once it has loaded the modules in `imports`."""
        self._unstarted, self._imports = count, imports
        self._idle: list[_Worker] = []
        self._busy_since: dict[_Worker, float] = {}
        self._freed = threading.Condition()

    def call(self, function: Callable[..., T], *arguments: object, report: Callable[..., None]) -> T:
        """`function(*arguments, report)`. `report` may raise to cancel it, and may skip some of its calls."""
        if chosen := self._take():
            is_lost = False
            try:
                return chosen.call(function, arguments, report)
            except _Lost:
                is_lost = True
                chosen.end()
            finally:
                self._give_back(chosen, is_lost)
        return function(*arguments, report)

    def _take(self) -> _Worker | None:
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
        with suppress(OSError, _Lost):  # one that cannot start is not tried again
            started = _Worker(self._imports)
            started.receive()
            self._give_back(started)

    def _give_back(self, returned: _Worker, is_lost: bool = False) -> None:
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
    if not runtime.exists() or config.get_option("global.appTest"):
        return function(*arguments, report)
    return _workers.call(function, *arguments, report=report)
