import os
import subprocess
import sys
import threading

import psutil
import pytest

from rwf_ui.shell.workers import Workers
from tests.support import ROOT, wait_until
from tests.ui.shell import worker_calls as calls


def ignore(*progress):
    pass


def ready(workers):
    wait_until(lambda: workers.call(calls.process_id, report=ignore) != os.getpid())
    return workers.call(calls.process_id, report=ignore)


@pytest.fixture
def workers():
    workers = Workers(1)
    ready(workers)
    yield workers
    psutil.Process(ready(workers)).kill()


def test_a_worker_passes_on_errors_and_progress_and_outlives_a_cancelled_call(workers):
    process = ready(workers)
    with pytest.raises(ValueError, match="no good"):
        workers.call(calls.fail, "no good", report=ignore)

    def cancel(progress):
        raise TimeoutError(progress)

    with pytest.raises(TimeoutError, match=str(process)):
        workers.call(calls.endless, report=cancel)
    assert workers.call(calls.process_id, report=ignore) == process


def test_a_long_call_holds_up_nobody(workers):
    running, enough = threading.Event(), threading.Event()

    def report(_):
        running.set()
        if enough.is_set():
            raise TimeoutError

    def hog():
        with pytest.raises(TimeoutError):
            workers.call(calls.endless, report=report)

    (thread := threading.Thread(target=hog)).start()
    assert running.wait(30)
    assert workers.call(calls.process_id, report=ignore) == os.getpid()
    enough.set()
    thread.join()


def test_a_killed_worker_loses_no_call_and_is_replaced(workers):
    psutil.Process(process := ready(workers)).kill()
    assert workers.call(calls.process_id, report=ignore) == os.getpid()
    assert ready(workers) != process


def test_a_busy_worker_ends_with_a_killed_server():
    program = (
        "from tests.ui.shell.test_workers import *\n"
        "ready(workers := Workers(1))\n"
        "workers.call(calls.silent, report=lambda process: print(process, flush=True))"
    )
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, stdout=subprocess.PIPE) as server:
        worker = psutil.Process(int(server.stdout.readline()))
        server.kill()

    def has_ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended, 20)
