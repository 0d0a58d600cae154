"""Results that all visitors share. Nothing made from an upload may go in here."""

import pickle
from collections.abc import Callable, Hashable
from functools import wraps
from threading import Lock
from typing import Any, TypeVar

from cachetools import LRUCache

MAX_BYTES = 150_000_000

T = TypeVar("T")
_results: LRUCache[Hashable, Any] = LRUCache(MAX_BYTES, getsizeof=lambda result: len(pickle.dumps(result)))
_lock = Lock()


def recall(key: Hashable) -> Any:
    with _lock:
        return _results.get(key)


def remember(key: Hashable, result: object) -> None:
    with _lock:
        try:
            _results[key] = result
        except ValueError:  # larger than the whole cache
            return


def shared(function: Callable[..., T]) -> Callable[..., T]:
    """Cache a quick, pure function of hashable arguments. Callers must not change its result."""

    @wraps(function)
    def cached(*arguments: Hashable) -> T:
        key = (function.__module__, function.__qualname__, arguments)
        if (result := recall(key)) is None:
            remember(key, result := function(*arguments))
        return result

    return cached
