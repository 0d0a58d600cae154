"""Run work on a Dask cluster, after checking that it can do it."""

import logging
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from ...checks import InputError
from ...version import VERSION

T = TypeVar("T")
R = TypeVar("R")
PATIENCE_SECONDS = 10.0  # for a scheduler or a worker that is still starting
_QUEUED = 1000  # tasks; enough to keep any cluster busy without flooding its scheduler
_POLL_SECONDS = 0.02


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of a cluster that has workers, and the same versions as we have throughout."""
    try:
        from distributed import Client
        from distributed.utils import silence_logging_cmgr
        from distributed.versions import VersionMismatchWarning
    except ImportError as error:
        raise InputError('scheduler needs Dask. Install the extra: pip install ".[dask]".') from error
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):  # we name those that matter
            client = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler = {address!r} does not answer. Start `dask scheduler` there.") from error
    try:
        _wait_for_a_worker(client, address)
        _check_versions(client, address)
        yield client
    finally:
        with silence_logging_cmgr(logging.CRITICAL):  # it logs a traceback if it was looking for a lost scheduler
            client.close()


def on_cluster(work: Callable[[T], R], tasks: Iterator[T], address: str) -> Iterator[R]:
    """work(task) for each task, as they finish. Dask gives the tasks of a lost worker to another."""
    with connect(address) as client:
        from distributed import KilledWorker, as_completed

        running = as_completed(loop=client.loop, with_results=True)
        running.update([client.submit(work, task, pure=False) for task in islice(tasks, _QUEUED)])
        try:
            while not running.is_empty():
                _wait_for_a_result(running, client, address)
                _, result = next(running)
                if isinstance(result, CancelledError):
                    raise result
                yield result
                running.update([client.submit(work, task, pure=False) for task in islice(tasks, 1)])
        except ImportError:
            _check_versions(client, address)  # a worker may have joined since the first check
            raise
        except KilledWorker as error:
            raise InputError(
                f"Several workers of scheduler = {address!r} died on one trial, perhaps for lack of memory. "
                "Give them more, or lower n."
            ) from error
        except (CancelledError, OSError) as error:
            raise InputError(f"scheduler = {address!r} stopped answering. Start it again to resume.") from error


def _wait_for_a_result(running: Any, client: Any, address: str) -> None:
    checked = time.monotonic()
    while not running.has_ready():
        time.sleep(_POLL_SECONDS)
        if time.monotonic() > checked + PATIENCE_SECONDS / 10:
            _wait_for_a_worker(client, address)
            checked = time.monotonic()


def _wait_for_a_worker(client: Any, address: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        if client.status != "running":
            raise ConnectionError(address)
        if client.nthreads():
            return
        if time.monotonic() > deadline:
            raise InputError(
                f"scheduler = {address!r} has no workers. Start some with `dask worker {address}`, then try again."
            )
        time.sleep(5 * _POLL_SECONDS)


def _check_versions(client: Any, address: str) -> None:
    # Defined in here, it travels as code, so it also runs where this module is missing.
    def own_version() -> str:
        try:
            import rwf_core  # noqa: F401
        except Exception as error:
            return f"cannot import RWF Lab ({error})"
        try:
            from rwf_core.version import VERSION
        except ImportError:
            return "has RWF Lab 1.0.0"
        return f"has RWF Lab {VERSION}"

    def require(what: str, ours: str, scheduler: str, workers: list[str]) -> None:
        faults = [f"the scheduler {scheduler}"] * (scheduler != ours)
        for found, count in Counter(workers).items():
            faults += [f"{'one worker' if count == 1 else f'each of {count} workers'} {found}"] * (found != ours)
        if faults:
            raise InputError(
                f"On the cluster at {address!r}, {', and '.join(faults)}. "
                f"Install {what} for the scheduler and every worker, and restart them."
            )

    # Code only travels between equal Pythons, so these come first.
    def platform(report: dict[str, Any]) -> str:
        python = ".".join(report["packages"]["python"].split(".")[:2])
        return f"has Python {python} with Dask {report['packages']['distributed']}"

    reports = client.get_versions()
    ours = platform(reports["client"])
    workers = [platform(report) for report in reports["workers"].values()]
    require(ours.removeprefix("has "), ours, platform(reports["scheduler"]), workers)
    workers = list(client.run(own_version, on_error="ignore").values())
    require(f"RWF Lab {VERSION}", f"has RWF Lab {VERSION}", client.run_on_scheduler(own_version), workers)
