"""Sharing work among the cores, and keeping BLAS from fighting over them."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import cache
from threading import Lock
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

T = TypeVar("T")
_STRIP_ENTRIES = 2**16
_THREADS_PAY_OFF = 2**18  # entries; below this, waking a thread for each step costs more than it saves
_CORES = min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)

_controller = cache(ThreadpoolController)


class _SharedBlasLimit:
    """The limit is global, so overlapping users share one: the first sets it, and the last restores what was there."""

    def __init__(self) -> None:
        self._lock, self._users = Lock(), 0
        self._limit: Any = None

    def acquire(self) -> None:
        with self._lock:
            if not self._users:
                self._limit = _controller().limit(limits=1)
            self._users += 1

    def release(self) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.restore_original_limits()


_blas_limit = _SharedBlasLimit()


def one_blas_thread() -> ExitStack:
    """Limit this process to one BLAS thread. Used in a `with`, the limit ends with the block."""
    _blas_limit.acquire()
    ending = ExitStack()
    ending.callback(_blas_limit.release)
    return ending


def workers_for(size: int) -> int:
    return _CORES if size >= _THREADS_PAY_OFF else 1


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_CORES, thread_name_prefix="rwf-core")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a child inherits the pool, but not its threads


def on_all_cores(work: Callable[[T], Any], items: Sequence[T]) -> list:
    """work(item) for each item. The calling thread works too, so a busy pool never holds it up."""
    results = [None] * len(items)
    waiting = iter(list(enumerate(items)))

    def drain() -> None:
        with np.errstate(all="ignore"):  # a diverging run overflows; the solver's own setting is per thread
            for index, item in waiting:
                results[index] = work(item)

    helpers = [_pool().submit(drain) for _ in range(min(_CORES, len(items)) - 1)]
    drain()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return results


def over_strips(shape: tuple[int, ...], work: Callable[[slice], T]) -> list[T]:
    """work(strip) for cache-sized slices of the first axis of an array of this shape, in their order."""
    length = max(1, _STRIP_ENTRIES // math.prod(shape[1:]))
    strips = [slice(start, start + length) for start in range(0, shape[0], length)]
    return list(map(work, strips)) if workers_for(math.prod(shape)) == 1 else on_all_cores(work, strips)
