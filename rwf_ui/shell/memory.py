"""The memory that the server may use. Large work says what it needs first, and then starts, waits or is declined."""

import os
import threading
from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath
from weakref import WeakKeyDictionary

import psutil

from rwf_core import InputError
from rwf_core.files.limits import in_bytes

LIMIT_VARIABLE = "RWF_LAB_MEMORY_GB"
SMALL = 20 * 10**6  # less is not worth counting: all the queues together hold eleven jobs
_MARGIN = 250 * 10**6  # for those small jobs, for pages being drawn, and for estimates that are low

_reserved: WeakKeyDictionary[Hashable, int] = WeakKeyDictionary()
_lock = threading.Lock()


def group_limits(root: Path = Path("/")) -> Iterator[int]:
    """The limits that a container or a service manager sets, on this process's control group and on those above it."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controllers and "memory" not in controllers.split(","):
                continue
            folder, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
            for group in (PurePosixPath(path), *PurePosixPath(path).parents):
                with suppress(OSError, ValueError):  # "max" is no limit
                    yield int((root / "sys/fs/cgroup" / folder / group.relative_to("/") / name).read_text())


@cache
def total() -> int:
    limits = [psutil.virtual_memory().total, *group_limits()]
    if text := os.environ.get(LIMIT_VARIABLE):
        try:
            limits.append(int(float(text) * 1e9))
        except (ValueError, OverflowError):
            raise InputError(f"The server's {LIMIT_VARIABLE} is {text!r}. Set it to a number, such as 2.") from None
    return min(limits)


def free() -> int:
    """Uploads, results and the workers' processes all count as used."""
    server, used = psutil.Process(), 0
    for process in (server, *server.children(recursive=True)):
        with suppress(psutil.Error):  # it has just ended
            used += process.memory_info().rss
    return min(total() - used, psutil.virtual_memory().available) - _MARGIN


def try_to_reserve(holder: Hashable, size: int, cure: str) -> bool:
    """False while other work is in the way. `cure` ends the message of the error, if even alone it would not fit."""
    with _lock:
        _reserved.pop(holder, None)
        if size < SMALL:
            return True
        room, others = free(), sum(_reserved.values())
        if size + others <= room:  # what the others have already taken counts twice, which only means a longer wait
            _reserved[holder] = size
            return True
        if size > room + others:
            raise InputError(
                f"This needs about {in_bytes(size)} of memory, and the server has "
                f"{in_bytes(max(room + others, 0))} to spare. {cure}"
            )
        return False


def release(holder: Hashable) -> None:
    with _lock:
        _reserved.pop(holder, None)
