"""The process in which HDF5 files are opened. The HDF5 library can crash, or never return, on a damaged file.

This imports nothing of the package, so that it starts quickly.
Nothing here follows a link, a store or a source out of the file.
"""

import faulthandler
import io
import math
import signal
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import h5py
import hdf5plugin  # noqa: F401  (it registers the compression filters of fast detectors)
import numpy as np

_COMPLEX_FIELDS = (("real", "imag"), ("r", "i"), ("re", "im"))
_ATTRIBUTES = ("units", "axes", "MATLAB_class", "MATLAB_sparse", "MATLAB_empty")
_MAX_TEXT = 10_000
_MAX_DEPTH = 32  # of groups, and of links that lead to links
_SECONDS, _BYTES_PER_SECOND = 2, 2e6  # for one step: many times what a sound file needs
_BASE_MEMORY = 2 * 10**9

_file: Any = None
_held = 0  # its bytes in memory


class Outside(Exception):
    """How a path leaves the file."""


def find(file: h5py.File, path: str) -> Any:
    """One link at a time, because a soft link may lead through an external one."""
    node, names, jumps = file, deque(path.split("/")), 0
    while names:
        if (name := names.popleft()) in ("", "."):
            continue
        if not isinstance(node, h5py.Group) or not node.id.links.exists(name.encode()):
            return None
        kind = node.id.links.get_info(name.encode()).type
        if kind == h5py.h5l.TYPE_HARD:
            node = node[name]
        elif kind != h5py.h5l.TYPE_SOFT:
            raise Outside("a link to another file")
        elif (jumps := jumps + 1) > _MAX_DEPTH:
            return None
        else:
            target = node.id.links.get_val(name.encode()).decode()
            node = file if target.startswith("/") else node
            names.extendleft(reversed(target.split("/")))
    # Even asking a virtual dataset for its shape can open its sources.
    if isinstance(node, h5py.Dataset) and node.is_virtual:
        raise Outside("a virtual dataset, put together from other sources")
    if isinstance(node, h5py.Dataset) and node.external:
        raise Outside("stored in another file")
    return node


def entries(file: h5py.File) -> Iterator[dict[str, Any]]:
    """Every group and dataset, under each of its names, from the top down."""
    first_paths: dict[object, str] = {}
    waiting: deque[tuple[str, Any, tuple[object, ...]]] = deque([("", file, (file["/"].id,))])
    while waiting:
        parent, group, above = waiting.popleft()
        for name in group:
            limit_time(0)
            if not isinstance(name, str):
                continue
            path = f"{parent}/{name}".lstrip("/")
            try:
                node = find(file, path)
            except Outside as how:
                yield {"path": path, "first_path": path, "outside": str(how)}
                continue
            if node is None or node.id in above:
                continue
            yield {"path": path, "first_path": first_paths.setdefault(node.id, path), **describe(node)}
            if isinstance(node, h5py.Group) and len(above) < _MAX_DEPTH and not name.startswith("#"):  # MATLAB's own
                waiting.append((path, node, (*above, node.id)))


def describe(node: Any) -> dict[str, Any]:
    facts: dict[str, Any] = {"attributes": {name: attribute(node, name) for name in _ATTRIBUTES if name in node.attrs}}
    if not isinstance(node, h5py.Dataset) or node.shape is None:
        return facts
    if h5py.check_string_dtype(node.dtype) and node.shape in ((), (1,)) and node.dtype.itemsize <= _MAX_TEXT:
        return facts | {"text": np.ravel(node.asstr(errors="replace")[()])[0][:_MAX_TEXT]}
    if (kind := "c" if complex_fields(node.dtype) else node.dtype.kind) not in "biufc":
        return facts
    properties = node.id.get_create_plist()
    filters = [properties.get_filter(place)[0] for place in range(properties.get_nfilters())]
    return facts | {
        "shape": node.shape,
        "kind": kind,
        "item_bytes": node.dtype.itemsize,
        "chunk_size": math.prod(node.chunks or ()),
        "lacking_filters": [code for code in filters if not h5py.h5z.filter_avail(code)],
    }


def attribute(node: Any, name: str) -> str | float | None:
    stored = node.attrs.get_id(name)
    if stored.shape not in ((), (1,)) or stored.dtype.itemsize > _MAX_TEXT:
        return None
    value = np.ravel(node.attrs[name])[0]
    if isinstance(value, bytes | str):
        return (value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value))[:_MAX_TEXT]
    return float(value) if stored.dtype.kind in "biuf" else None


def complex_fields(dtype: np.dtype) -> tuple[str, ...] | None:
    names = dtype.names or ()
    is_pair = tuple(name.lower() for name in names) in _COMPLEX_FIELDS
    return names if is_pair and all(dtype[name].kind in "iuf" for name in names) else None


def values_of(dataset: h5py.Dataset) -> Any:
    values = np.asarray(dataset[()])
    if not (fields := complex_fields(values.dtype)):
        return values
    joined = np.empty(values.shape, complex)
    joined.real, joined.imag = values[fields[0]], values[fields[1]]
    return joined


def limit_time(size: float | None) -> None:
    """End this process if work on `size` bytes takes too long. None lifts the limit."""
    seconds = 0 if size is None else _SECONDS + size / _BYTES_PER_SECOND
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_PROF, seconds)  # processor time, so that a busy machine is no fault
    elif seconds:
        faulthandler.dump_traceback_later(10 * seconds, exit=True)
    else:
        faulthandler.cancel_dump_traceback_later()


def limit_memory(size: int) -> None:
    """A compressed chunk may unpack to far more than it declares."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_BASE_MEMORY + size, resource.getrlimit(resource.RLIMIT_AS)[1]))


def open_file(source: str | bytes, most: int) -> list[dict[str, Any]]:
    global _file, _held
    limit_memory(_held := len(source))
    limit_time(0)
    _file = h5py.File(io.BytesIO(source) if isinstance(source, bytes) else open(source, "rb"), "r")  # noqa: SIM115
    return list(islice(entries(_file), most))


def read(path: str, size: int) -> Any:
    limit_memory(_held + 4 * size)
    limit_time(size)
    return values_of(find(_file, path))


def close() -> None:
    _file.close()
    limit_time(None)
    limit_memory(2**60)
