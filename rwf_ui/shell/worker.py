"""The program of a worker process: it reads calls from its input, and writes their progress and results.

Its input closes when the server ends, however that happens, and the worker then ends too.
"""

import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from importlib import import_module
from queue import SimpleQueue
from typing import Any, BinaryIO

READY, PROGRESS, RESULT, ERROR, CANCEL = "ready", "progress", "result", "error", "cancel"
_REPORT_SECONDS = 0.1


class _Cancelled(Exception):
    pass


def send(pipe: Any, message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _listen(calls: SimpleQueue) -> None:
    cancelled = threading.Event()
    try:
        while True:
            if (message := pickle.load(sys.stdin.buffer)) == CANCEL:
                cancelled.set()
            else:
                calls.put((*message, cancelled := threading.Event()))
    finally:
        os._exit(0)


def _answer(output: BinaryIO, function: Callable[..., Any], arguments: tuple, cancelled: threading.Event) -> None:
    due = time.monotonic() + _REPORT_SECONDS

    def report(*progress: object) -> None:
        nonlocal due
        if cancelled.is_set():
            raise _Cancelled
        if time.monotonic() > due:
            send(output, (PROGRESS, progress))
            due = time.monotonic() + _REPORT_SECONDS

    try:
        send(output, (RESULT, function(*arguments, report)))
    except _Cancelled:
        send(output, (RESULT, None))
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        send(output, (ERROR, error))


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    if hasattr(os, "nice"):
        os.nice(5)  # every visitor waits for the server's one interpreter, so it comes first
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    calls: SimpleQueue = SimpleQueue()
    for module in sys.argv[1:]:
        import_module(module)
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    try:
        send(output, READY)
        while True:
            _answer(output, *calls.get())
    except BrokenPipeError:
        os._exit(0)


if __name__ == "__main__":
    main()
