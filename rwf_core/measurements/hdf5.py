"""HDF5 files, read without ever leaving the file, and with every size checked first."""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ..arrays import Array
from ..checks import InputError
from .limits import MAX_ARRAYS, MAX_DEPTH, Allowance, unpacked_size
from .stored import Stored, damage_reported

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_COMPLEX_FIELDS = (("real", "imag"), ("r", "i"), ("re", "im"))
_MAX_TEXT = 10_000


class LeavesTheFile(InputError):
    def __init__(self, path: str, how: str) -> None:
        super().__init__(f"{path!r} is {how}, which is never followed. Save a copy with the data inside the file.")


class Entry(NamedTuple):
    path: str
    first_path: str  # the same for all names of one thing
    refusal: LeavesTheFile | None


def is_hdf5(stream: BinaryIO) -> bool:
    """The signature may follow a block of the writer's own, such as MATLAB's header."""
    for offset in (0, *(512 << doubling for doubling in range(12))):
        stream.seek(offset)
        if stream.read(len(_SIGNATURE)) == _SIGNATURE:
            return True
    return False


@contextmanager
def open_hdf5(stream: BinaryIO, allowance: Allowance | None = None) -> Iterator["Hdf5File"]:
    import h5py

    with suppress(ImportError):
        import hdf5plugin  # noqa: F401  (it registers the compression filters of fast detectors)
    with damage_reported("The file"):
        file = h5py.File(stream, "r")
    try:
        yield Hdf5File(file, allowance or Allowance())
    finally:
        with damage_reported("The file"):
            file.close()


class Hdf5File:
    """Paths look like "entry_1/data_1/data". Every fault of the file is an `InputError`."""

    def __init__(self, file: Any, allowance: Allowance) -> None:
        self._file, self.allowance = file, allowance

    def array(self, path: str) -> Stored | None:
        """The numbers at `path`, not yet read. None if there are none."""
        with damage_reported("The file"):
            dataset = self._dataset(path)
            if dataset is None or dataset.shape is None:
                return None
            kind = "c" if _complex_fields(dataset.dtype) else dataset.dtype.kind
            if kind not in "biufc":
                return None
            return Stored(path, dataset.shape, kind, partial(self._read, path, dataset, kind))

    def children(self, path: str = "") -> list[str]:
        """The names in a group. Empty if `path` is not one."""
        import h5py

        with damage_reported("The file"):
            group = self._find(path)
            if not isinstance(group, h5py.Group):
                return []
            if len(group) > MAX_ARRAYS:
                raise _too_many()
            return [name for name in group if isinstance(name, str)]

    def attribute(self, path: str, name: str) -> str | float | None:
        """An attribute that is one text or one number, such as "units"."""
        with damage_reported("The file"):
            node = self._find(path)
            if node is None or name not in node.attrs:
                return None
            stored = node.attrs.get_id(name)
            if stored.shape not in ((), (1,)) or stored.dtype.itemsize > _MAX_TEXT:
                return None
            value = np.ravel(node.attrs[name])[0]
            if isinstance(value, bytes | str):
                return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)
            return float(value) if stored.dtype.kind in "biuf" else None

    def walk(self) -> Iterator[Entry]:
        """Every group and dataset, under each of its names, from the top down."""
        first_paths: dict[object, str] = {}
        waiting: deque[tuple[str, tuple[object, ...]]] = deque([("", (self._file["/"].id,))])
        count = 0
        while waiting:
            parent, above = waiting.popleft()
            for name in self.children(parent):
                path, count = f"{parent}/{name}".lstrip("/"), count + 1
                if count > MAX_ARRAYS:
                    raise _too_many()
                try:
                    with damage_reported("The file"):
                        is_dataset, node = self._dataset(path) is not None, self._find(path)
                        if node is None or node.id in above:
                            continue
                        first = first_paths.setdefault(node.id, path)
                except LeavesTheFile as refusal:
                    yield Entry(path, path, refusal)
                    continue
                yield Entry(path, first, None)
                if not is_dataset and len(above) < MAX_DEPTH and not name.startswith("#"):  # MATLAB's own storage
                    waiting.append((path, (*above, node.id)))

    def _find(self, path: str) -> Any:
        """One link at a time, because a soft link may lead through an external one."""
        import h5py

        node, names, jumps = self._file, deque(path.split("/")), 0
        while names:
            if (name := names.popleft()) in ("", "."):
                continue
            if not isinstance(node, h5py.Group) or not node.id.links.exists(name.encode()):
                return None
            kind = node.id.links.get_info(name.encode()).type
            if kind == h5py.h5l.TYPE_HARD:
                node = node[name]
            elif kind != h5py.h5l.TYPE_SOFT:
                raise LeavesTheFile(path, "a link to another file")
            elif (jumps := jumps + 1) > MAX_DEPTH:
                return None
            else:
                target = node.id.links.get_val(name.encode()).decode()
                node = self._file if target.startswith("/") else node
                names.extendleft(reversed(target.split("/")))
        return node

    def _dataset(self, path: str) -> Any:
        import h5py

        node = self._find(path)
        if not isinstance(node, h5py.Dataset):
            return None
        # This comes first: even asking a virtual dataset for its shape can open its sources.
        if node.is_virtual:
            raise LeavesTheFile(path, "a virtual dataset, put together from other sources")
        if node.external:
            raise LeavesTheFile(path, "stored in another file")
        return node

    def _read(self, path: str, dataset: Any, kind: str) -> Array:
        import h5py

        with damage_reported(repr(path)):
            self.allowance.check(f"A chunk of {path!r}", math.prod(dataset.chunks or ()) * dataset.dtype.itemsize)
            size = max(unpacked_size(dataset.shape, kind == "c"), math.prod(dataset.shape) * dataset.dtype.itemsize)
            self.allowance.take(f"{path!r}, of shape {dataset.shape},", size)
            properties = dataset.id.get_create_plist()
            for code, *_ in map(properties.get_filter, range(properties.get_nfilters())):
                if not h5py.h5z.filter_avail(code):
                    raise InputError(
                        f"{path!r} is compressed with HDF5 filter {code}, which is not installed. "
                        "Install the package hdf5plugin, or save the file with gzip compression."
                    )
            values = np.asarray(dataset[()])
            if fields := _complex_fields(values.dtype):
                joined = np.empty(values.shape, complex)
                joined.real, joined.imag = values[fields[0]], values[fields[1]]
                return joined
            return values


class ArraysByPath(Mapping[str, Any]):
    """A file's arrays, each read when `np.asarray` asks for it. "PATH@units" gives that attribute."""

    def __init__(self, file: Hdf5File, entries: list[Entry]) -> None:
        self._found: dict[str, Any] = {}
        for path, _, refusal in entries:
            if found := refusal or file.array(path):
                self._found[path] = found
                if not refusal and isinstance(units := file.attribute(path, "units"), str):
                    self._found[f"{path}@units"] = units

    def __getitem__(self, path: str) -> Any:
        if isinstance(found := self._found[path], LeavesTheFile):
            raise found
        return found

    def __contains__(self, path: object) -> bool:
        return path in self._found

    def __iter__(self) -> Iterator[str]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)


def _complex_fields(dtype: np.dtype) -> tuple[str, ...] | None:
    names = dtype.names or ()
    is_pair = tuple(name.lower() for name in names) in _COMPLEX_FIELDS
    return names if is_pair and all(dtype[name].kind in "iuf" for name in names) else None


def _too_many() -> InputError:
    return InputError(f"The file holds more than the limit of {MAX_ARRAYS:,} names. Save only the arrays needed.")
