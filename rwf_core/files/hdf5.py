"""HDF5 files, read in another process, never beyond the files given, and with every size checked first."""

import io
import math
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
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

    file: int
    path: str  # such as "entry_1/data_1/data"
    first_path: str  # the same for all names of one thing
    outside: str = ""  # why it cannot be followed, if it cannot
    attributes: dict[str, Any] = field(default_factory=dict)
    shape: tuple[int, ...] = ()
    kind: str = ""
    text: str = ""
    item_bytes: int = 0
    chunk_size: int = 0
    lacking_filters: Sequence[int] = ()
    borrowed: Collection[tuple[int, str]] = ()  # the datasets of other files that it stands for

    @property
    def refusal(self) -> str:
        return f"{self.path!r} {self.outside}."


def is_hdf5(stream: BinaryIO) -> bool:
    """The signature may follow a block of the writer's own, such as MATLAB's header."""
    for offset in (0, *(512 << doubling for doubling in range(12))):
        stream.seek(offset)
        if stream.read(len(_SIGNATURE)) == _SIGNATURE:
            return True
    return False


_idle: list[Child] = []  # one is kept for the next files, which saves its start
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


class Hdf5Files:
    """Files that may refer to one another, by their names. Every fault of one is an `InputError`."""

    def __init__(self, streams: list[tuple[str, BinaryIO]], allowance: Allowance) -> None:
        self._streams, self._allowance = streams, allowance
        self._child: Child | None = None
        self._is_used = False  # by earlier files
        self._walked: list[int] = []

    def close(self) -> None:
        if not self._child:
            return
        with suppress(Exception):
            if self._child.is_ready and not _idle:
                self._child.call("hdf5_worker:use", [])
                _idle.append(self._child)
                return
        self._child.end()

    def entries(self, file: int) -> list[Entry]:
        """Every group and dataset, under each of its names, from the top down."""
        entries = self._call("The file", "walk", file, MAX_ARRAYS + 1)
        self._walked.append(file)
        if len(entries) > MAX_ARRAYS:
            raise InputError(
                f"The file holds more than the limit of {MAX_ARRAYS:,} names. Save only the arrays needed."
            )
        return [Entry(**entry, file=file) for entry in entries]

    def array(self, entry: Entry | None) -> Stored | None:
        """Its numbers, not yet read. None if there are none."""
        if entry and entry.outside:
            raise InputError(entry.refusal)
        return Stored(entry.path, entry.shape, entry.kind, partial(self._read, entry)) if entry and entry.kind else None

    def _read(self, entry: Entry) -> Array:
        shape, name = entry.shape, repr(entry.path)
        size = max(unpacked_size(shape, entry.kind == "c"), math.prod(shape) * entry.item_bytes)
        self._allowance.check(f"A chunk of {name}", chunk := entry.chunk_size * entry.item_bytes)
        self._allowance.take(f"{name}, of shape {shape},", size)
        if entry.lacking_filters:
            raise InputError(
                f"{name} is compressed with HDF5 filter {entry.lacking_filters[0]}, which is not installed. "
                "Save the file with gzip compression."
            )
        return self._call(name, "read", entry.file, entry.path, size + chunk)

    def _call(self, what: str, function: str, *arguments: object) -> Any:
        with damage_reported(what):
            try:
                return (self._child or self._start(reuses=True)).call(f"hdf5_worker:{function}", *arguments)
            except ChildLost:
                if not self._is_used:  # otherwise an earlier file may have harmed it
                    raise
                return self._start(reuses=False).call(f"hdf5_worker:{function}", *arguments)
            except MemoryError as error:  # the child's own limit
                raise ValueError("it unpacks to more than it declares") from error

    def _start(self, reuses: bool) -> Child:
        self._is_used = False
        with suppress(IndexError):
            if reuses:
                self._child, self._is_used = _idle.pop(), True
        if not (self._child and self._is_used):
            self._child = Child(["hdf5_worker"], folder=str(Path(__file__).parent))
        self._child.call("hdf5_worker:use", [(name, _path_or_bytes(stream)) for name, stream in self._streams])
        for file in self._walked:
            self._child.call("hdf5_worker:walk", file, MAX_ARRAYS + 1)
        return self._child


def _path_or_bytes(stream: BinaryIO) -> str | bytes:
    """An upload's name is no path."""
    with suppress(OSError, AttributeError, TypeError):
        if os.path.samestat(os.fstat(stream.fileno()), os.stat(stream.name)) and isinstance(stream, io.BufferedReader):
            return os.path.realpath(os.fsdecode(stream.name))
    stream.seek(0)
    return stream.read()


class ArraysByPath(Mapping[str, Any]):
    """A file's texts, and its arrays, each read when `np.asarray` asks for it.

    "PATH@NAME" gives an attribute, and "PATH@is" is the same for all names of one thing.
    """

    def __init__(self, files: Hdf5Files, entries: list[Entry]) -> None:
        self._files = files
        self._values: dict[str, Any] = {
            entry.path: entry.text or entry for entry in entries if entry.kind or entry.outside or entry.text
        }
        for entry in entries:
            self._values |= {
                f"{entry.path}@{name}": value for name, value in {**entry.attributes, "is": entry.first_path}.items()
            }

    def __getitem__(self, path: str) -> Any:
        value = self._values[path]
        return self._files.array(value) if isinstance(value, Entry) else value

    def __contains__(self, path: object) -> bool:
        return path in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
