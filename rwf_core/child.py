"""Call functions in a child process, which may crash, and which ends with its parent however that ends.

The standard pools and joblib's cannot cancel a running call or report its progress, and cannot start inside one of
their own workers. The child runs this file as a script, so it imports only what its calls need.
"""

import os
import pickle
import pkgutil
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any

_READY = b"The child is ready.\n"
_PROGRESS, _RESULT, _ERROR, _CANCEL = "progress", "result", "error", "cancel"
_REPORT_SECONDS = 0.1
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class ChildLost(Exception):
    """The process has ended."""


class Child:
    def __init__(self, imports: Sequence[str] = (), environment: Mapping[str, str] = {}, folder: str = "") -> None:
        """This returns once the child has loaded `imports`, which it also looks for in `folder`."""
        path = os.pathsep.join(filter(None, [*map(os.path.abspath, sys.path), folder]))
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", __file__, *imports],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": path, **environment},
        )
        lines = self._process.stdout or ()
        self.is_ready = any(line.endswith(_READY) for line in lines)  # Python may print as it starts
        if not self.is_ready:
            self.end()
            raise ChildLost("its process did not start")

    def call(self, function: Callable[..., Any] | str, *arguments: object, report: Any = None) -> Any:
        """`function` may be "module:name". Given a `report`, it gets one as its last argument, which may cancel it."""
        self.is_ready, interruption = False, None  # for good, if this exchange breaks off
        try:
            _send(self._process.stdin, (function, arguments, report is not None))
            while (reply := pickle.load(self._process.stdout))[0] == _PROGRESS:
                try:
                    report(*reply[1])
                except Exception as error:
                    interruption = error
                    _send(self._process.stdin, _CANCEL)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            self.end()
            raise ChildLost("its process gave up") from error
        self.is_ready = True
        if interruption or reply[0] == _ERROR:
            raise interruption or reply[1]
        return reply[1]

    def end(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:  # this closes the pipes and waits
            pass


def _send(pipe: Any, message: object) -> None:
    pickle.dump(message, pipe, protocol=5)  # which passes an array on without a copy
    pipe.flush()


def _listen(calls: SimpleQueue) -> None:
    cancelled = threading.Event()
    try:
        while True:
            if (message := pickle.load(sys.stdin.buffer)) == _CANCEL:
                cancelled.set()
            else:
                calls.put((*message, cancelled := threading.Event()))
    finally:
        os._exit(0)


def _answer(output: Any, function: Any, arguments: tuple, reports: bool, cancelled: threading.Event) -> None:
    due = time.monotonic() + _REPORT_SECONDS

    def report(*progress: object) -> None:
        nonlocal due
        if cancelled.is_set():
            raise InterruptedError
        if time.monotonic() > due:
            _send(output, (_PROGRESS, progress))
            due = time.monotonic() + _REPORT_SECONDS

    try:
        function = pkgutil.resolve_name(function) if isinstance(function, str) else function
        reply = _RESULT, function(*arguments, *[report] * reports)
    except Exception as error:
        error.add_note(f"In the child process:\n{traceback.format_exc()}")
        reply = _ERROR, error
    _send(output, reply)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    _output = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # so that no library's print garbles a reply
    for _module in sys.argv[1:]:
        import_module(_module)
    _calls: SimpleQueue = SimpleQueue()
    threading.Thread(target=_listen, args=(_calls,), daemon=True).start()
    with suppress(BrokenPipeError):
        _output.write(_READY)
        _output.flush()
        while True:
            _answer(_output, *_calls.get())
    os._exit(0)
