"""HDF5 files, read in another process, never beyond the file, and with every size checked first."""

import io
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from ..arrays import Array
from ..checks import InputError
from ..child import Child, ChildLost
from .limits import MAX_ARRAYS, Allowance, unpacked_size
from .stored import Stored, damage_reported

_SIGNATURE = b"\x89HDF\r\n\x1a\n"


@dataclass(frozen=True)
class Entry:
    """A group or a dataset. Only one that holds numbers has a `kind`."""

    path: str
    first_path: str  # the same for all names of one thing
    outside: str = ""  # how it leaves the file, if it does
    attributes: dict[str, Any] = field(default_factory=dict)
    shape: Sequence[int] = ()
    kind: str = ""
    text: str = ""
    item_bytes: int = 0
    chunk_size: int = 0
    lacking_filters: Sequence[int] = ()

    @property
    def refusal(self) -> str:
        return f"{self.path!r} is {self.outside}, which is never followed. Save a copy with the data inside the file."


def is_hdf5(stream: BinaryIO) -> bool:
    """The signature may follow a block of the writer's own, such as MATLAB's header."""
    for offset in (0, *(512 << doubling for doubling in range(12))):
        stream.seek(offset)
        if stream.read(len(_SIGNATURE)) == _SIGNATURE:
            return True
    return False


def _new_child() -> Child:
    return Child(["hdf5_worker"], folder=str(Path(__file__).parent))


_idle: list[Child] = []  # one is kept for the next file, which saves its start
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


@contextmanager
def open_hdf5(stream: BinaryIO, allowance: Allowance | None = None) -> Iterator["Hdf5File"]:
    file = Hdf5File(stream, allowance or Allowance())
    try:
        file.open()
        yield file
    finally:
        file.close()


class Hdf5File:
    """Paths look like "entry_1/data_1/data". Every fault of the file is an `InputError`."""

    def __init__(self, stream: BinaryIO, allowance: Allowance) -> None:
        self._stream, self._allowance = stream, allowance
        self._entries: dict[str, Entry] = {}
        try:
            self._worker, self._is_used = _idle.pop(), True
        except IndexError:
            self._worker, self._is_used = _new_child(), False

    def open(self) -> None:
        with damage_reported("The file"):
            try:
                entries = self._send_file()
            except ChildLost:
                entries = self._start_afresh()
        if len(entries) > MAX_ARRAYS:
            raise InputError(
                f"The file holds more than the limit of {MAX_ARRAYS:,} names. Save only the arrays needed."
            )
        self._entries = {entry["path"]: Entry(**entry) for entry in entries}

    def close(self) -> None:
        with suppress(Exception):
            if self._worker.is_ready and not _idle:
                self._worker.call("hdf5_worker:close")
                _idle.append(self._worker)
                return
        self._worker.end()

    def walk(self) -> Iterator[Entry]:
        """Every group and dataset, under each of its names, from the top down."""
        return iter(self._entries.values())

    def array(self, path: str) -> Stored | None:
        """The numbers at `path`, not yet read. None if there are none."""
        entry = self._entries.get(path)
        if entry and entry.outside:
            raise InputError(entry.refusal)
        return (
            Stored(path, tuple(entry.shape), entry.kind, partial(self._read, entry)) if entry and entry.kind else None
        )

    def _read(self, entry: Entry) -> Array:
        shape, name = tuple(entry.shape), repr(entry.path)
        size = max(unpacked_size(shape, entry.kind == "c"), math.prod(shape) * entry.item_bytes)
        self._allowance.check(f"A chunk of {name}", chunk := entry.chunk_size * entry.item_bytes)
        self._allowance.take(f"{name}, of shape {shape},", size)
        if entry.lacking_filters:
            raise InputError(
                f"{name} is compressed with HDF5 filter {entry.lacking_filters[0]}, which is not installed. "
                "Install the package hdf5plugin, or save the file with gzip compression."
            )
        request = "hdf5_worker:read", entry.path, size + chunk
        with damage_reported(name):
            try:
                return self._worker.call(*request)
            except ChildLost:
                self._start_afresh()
                return self._worker.call(*request)

    def _start_afresh(self) -> list[dict[str, Any]]:
        """A worker that has died may have been harmed by an earlier file."""
        if not self._is_used:
            raise ChildLost("the HDF5 library gave up on it")
        self._worker, self._is_used = _new_child(), False
        return self._send_file()

    def _send_file(self) -> list[dict[str, Any]]:
        self._stream.seek(0)
        return self._worker.call("hdf5_worker:open_file", _path_of(self._stream) or self._stream.read(), MAX_ARRAYS + 1)


def _path_of(stream: BinaryIO) -> str:
    """Empty unless the stream is a file on disk. An upload's name is no path."""
    with suppress(OSError, AttributeError, TypeError):
        if os.path.samestat(os.fstat(stream.fileno()), os.stat(stream.name)) and isinstance(stream, io.BufferedReader):
            return os.path.realpath(os.fsdecode(stream.name))
    return ""


class ArraysByPath(Mapping[str, Any]):
    """A file's texts, and its arrays, each read when `np.asarray` asks for it.

    "PATH@NAME" gives an attribute, and "PATH@is" is the same for all names of one thing.
    """

    def __init__(self, file: Hdf5File, entries: list[Entry]) -> None:
        self._file = file
        self._values: dict[str, Any] = {
            entry.path: entry.text for entry in entries if entry.kind or entry.outside or entry.text
        }
        for entry in entries:
            self._values |= {
                f"{entry.path}@{name}": value for name, value in {**entry.attributes, "is": entry.first_path}.items()
            }

    def __getitem__(self, path: str) -> Any:
        return self._values[path] or self._file.array(path)

    def __contains__(self, path: object) -> bool:
        return path in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
