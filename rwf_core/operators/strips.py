"""Entry-by-entry work on a large picture, in strips that fit the cache, on all cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

_STRIP_ENTRIES = 2**16
_THREADS_PAY_OFF = 2**17  # entries; below this, waking a thread costs more than it saves
_CORES = min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


def workers_for(size: int) -> int:
    return _CORES if size >= _THREADS_PAY_OFF else 1


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_CORES, thread_name_prefix="rwf-strips")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a child inherits the pool, but not its threads


def over_strips(size: int, work: Callable[[slice], float]) -> float:
    """The sum of work(strip) over strips that cover range(size), added in a fixed order."""
    strips = [slice(start, start + _STRIP_ENTRIES) for start in range(0, size, _STRIP_ENTRIES)]
    if workers_for(size) == 1:
        return sum(map(work, strips))
    results = [0.0] * len(strips)
    waiting = iter(list(enumerate(strips)))

    def drain() -> None:
        with np.errstate(all="ignore"):  # a diverging run overflows; the solver's own setting is per thread
            for index, strip in waiting:
                results[index] = work(strip)

    helpers = [_pool().submit(drain) for _ in range(_CORES - 1)]
    drain()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return sum(results)
