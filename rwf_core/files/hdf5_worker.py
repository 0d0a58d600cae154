"""What runs in the process that opens HDF5 files. The HDF5 library can crash, or never return, on a damaged file.

This imports nothing of the package, so that it starts quickly.
"""

import faulthandler
import io
import math
import signal
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

import h5py
import hdf5plugin  # noqa: F401  (it registers the compression filters of fast detectors)
import numpy as np
from hdf5_links import MAX_DEPTH, Files, Outside, Place, shape_of

_COMPLEX_FIELDS = (("real", "imag"), ("r", "i"), ("re", "im"))
_ATTRIBUTES = ("units", "axes", "signal", "CLASS", "MATLAB_class", "MATLAB_sparse", "MATLAB_empty")
_MAX_TEXT = _MAX_CELLS = 10_000
_SECONDS, _BYTES_PER_SECOND = 2, 2e6  # for one step: many times what a sound file needs
_BASE_MEMORY = 2 * 10**9

_files: Any = Files([])
_places: dict[tuple[int, str], Place] = {}
_held = 0  # the bytes of files that are in memory


def use(sources: list[tuple[str, str | bytes]]) -> None:
    """In place of the files before."""
    global _files, _held
    with limited(0):
        _places.clear()
        _files.close()
    _files, _held = Files(sources), sum(len(source) for _, source in sources)


def walk(file: int, most: int) -> list[dict[str, Any]]:
    with limited(0):
        return list(islice(_entries(file), most))


def read(file: int, path: str, size: int) -> Any:
    with limited(size):
        values = _values(_places[file, path])
        if not (fields := _complex_fields(values.dtype)):
            return values
        joined = np.empty(values.shape, complex)
        joined.real, joined.imag = values[fields[0]], values[fields[1]]
        return joined


def _entries(file: int) -> Iterator[dict[str, Any]]:
    """Every group and dataset, under each of its names, from the top down. MATLAB's cells count as groups."""
    first_paths: dict[object, str] = {}
    waiting: deque[tuple[str, Place, str, tuple[object, ...]]] = deque()  # a path, whence it leads, how, and its groups
    root = _files.root(file)
    waiting += [(name, root, name, (root.node.id,)) for name in root.node if isinstance(name, str)]
    while waiting:
        path, start, name, above = waiting.popleft()
        _limit_time(0)
        try:
            if not (place := _files.find(start, name)) or place.node.id in above:
                continue
            facts = _describe(place, file)
        except Outside as why:
            yield {"path": path, "first_path": path, "outside": str(why)}
            continue
        _places[file, path], node = place, place.node
        yield {"path": path, "first_path": first_paths.setdefault(node.id, path), **facts}
        if len(above) < MAX_DEPTH and not name.startswith("#"):  # MATLAB's own
            waiting += [(*each, (*above, node.id)) for each in islice(_members(path, place), _MAX_CELLS + 1)]


def _members(path: str, place: Place) -> Iterator[tuple[str, Place, str]]:
    node, (owner, _, field) = place.node, path.rpartition("/")
    if isinstance(node, h5py.Group):
        yield from ((f"{path}/{name}", place, name) for name in node if isinstance(name, str))
    elif _holds_references(node) and _files.root(place.file).node.id.links.exists(b"#refs#"):
        is_cell = _attribute(node, "MATLAB_class") == "cell"  # otherwise it is one field of a struct array
        for number, reference in enumerate(np.ravel(node[()]), 1):
            if reference:
                name = f"{path}{{{number}}}" if is_cell else f"{owner}({number})/{field}"
                yield name, Place(place.file, node.file[reference]), ""


def _holds_references(node: Any) -> bool:
    is_plain = isinstance(node, h5py.Dataset) and not node.is_virtual
    return is_plain and node.id.get_type().get_class() == h5py.h5t.REFERENCE and 0 < (node.size or 0) <= _MAX_CELLS


def _describe(place: Place, walked: int) -> dict[str, Any]:
    node = place.node
    facts: dict[str, Any] = {"attributes": {name: _attribute(node, name) for name in _ATTRIBUTES if name in node.attrs}}
    if not isinstance(node, h5py.Dataset):
        return facts
    stores = list(_stores(place, 0))
    if (shape := shape_of(node)) is None or (dtype := _dtype(node)) is None:
        return facts
    if h5py.check_string_dtype(dtype) and shape in ((), (1,)) and dtype.itemsize <= _MAX_TEXT and not node.is_virtual:
        return facts | {"text": np.ravel(node.asstr(errors="replace")[()])[0][:_MAX_TEXT]}
    if (kind := "c" if _complex_fields(dtype) else dtype.kind) not in "biufc":
        return facts
    layouts = [each.node.id.get_create_plist() for each in stores]
    filters = {layout.get_filter(index)[0] for layout in layouts for index in range(layout.get_nfilters())}
    return facts | {
        "shape": shape,
        "kind": kind,
        "item_bytes": dtype.itemsize,
        "chunk_size": max(math.prod(each.node.chunks or ()) for each in stores),
        "lacking_filters": [code for code in filters if not h5py.h5z.filter_avail(code)],
        "borrowed": {(each.file, each.node.name) for each in stores if each.file != walked},
    }


def _stores(place: Place, depth: int) -> Iterator[Place]:
    """A dataset, and all that it is put together from."""
    yield place
    if place.node.is_virtual:
        if depth > 3:
            raise Outside("is a virtual dataset that is nested too deeply. Save a plain copy")
        for _, source, _ in _files.pieces(place):
            _limit_time(0)
            yield from _stores(source, depth + 1)


def _dtype(dataset: h5py.Dataset) -> np.dtype | None:
    """HDF5 widens integers of a size that NumPy lacks, such as 24 bits."""
    with suppress(TypeError, ValueError):
        return dataset.dtype
    return np.dtype(np.int64) if dataset.id.get_type().get_class() == h5py.h5t.INTEGER else None


def _attribute(node: Any, name: str) -> str | float | None:
    """A list of names is joined with colons, as CXI writes it."""
    with suppress(KeyError, TypeError, ValueError):
        stored = node.attrs.get_id(name)
        if 0 < math.prod(stored.shape) <= MAX_DEPTH and stored.dtype.itemsize <= _MAX_TEXT:
            values = np.ravel(node.attrs[name]).tolist()
            if not isinstance(values[0], bytes | str):
                return float(values[0])
            return ":".join(v.decode(errors="replace") if isinstance(v, bytes) else v for v in values)[:_MAX_TEXT]
    return None


def _complex_fields(dtype: np.dtype) -> tuple[str, ...] | None:
    names = dtype.names or ()
    is_pair = tuple(name.lower() for name in names) in _COMPLEX_FIELDS
    return names if is_pair and all(dtype[name].kind in "iuf" for name in names) else None


def _values(place: Place) -> Any:
    dataset = place.node
    values = np.zeros(shape_of(dataset) or (), _dtype(dataset))
    if not dataset.is_virtual:
        dataset.id.read(h5py.h5s.ALL, h5py.h5s.ALL, values)
        return values
    values[...] = dataset.fillvalue
    for into, source, part in _files.pieces(place):
        with h5py.File(io.BytesIO(), "w") as scratch:
            plain = scratch.create_dataset("copy", data=_values(source)) if source.node.is_virtual else source.node
            part.extent_copy(plain.id.get_space())
            plain.id.read(into, part, values)
    return values


@contextmanager
def limited(size: int) -> Iterator[None]:
    """For work on `size` bytes. A compressed chunk may unpack to far more than it declares."""
    _limit_memory(_BASE_MEMORY + _held + 4 * size)
    _limit_time(size)
    try:
        yield
    finally:
        _limit_time(None)
        _limit_memory(None)


def _limit_time(size: float | None) -> None:
    """End this process if it takes too long. None lifts the limit."""
    seconds = 0 if size is None else _SECONDS + size / _BYTES_PER_SECOND
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_PROF, seconds)  # processor time, so that a busy machine is no fault
    elif seconds:
        faulthandler.dump_traceback_later(10 * seconds, exit=True)
    else:
        faulthandler.cancel_dump_traceback_later()


def _limit_memory(size: int | None) -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        most = resource.getrlimit(resource.RLIMIT_AS)[1]
        resource.setrlimit(resource.RLIMIT_AS, (size or most, most))
