"""Open a file of measurements, and tell its format by its content."""

import gzip
import io
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from ..checks import InputError
from .hdf5 import Hdf5Files, is_hdf5
from .hdf5_arrays import read_hdf5
from .limits import Allowance, in_bytes
from .matlab import is_level_4, is_level_5, read_level_4, read_level_5
from .numpy_files import NPY_MAGIC, read_npy, read_npz
from .pictures import PNG_MAGIC, TO_IMAGE_PAGE, is_photograph, read_png, read_tiff
from .stored import Contents, damage_reported
from .text import read_text
from .tiff import is_tiff

FORMAT_NAMES = "NumPy (.npz, .npy), MATLAB (.mat), HDF5, CXI, TIFF, PNG, or CSV and other text"
_RECORDINGS = (b"fLaC\0", b"OggS\0", b"ID3\x03", b"ID3\x04", b"\xff\xfb", b"\xff\xf3")
_MAX_BESIDE_PICTURES = 8  # a table or a MATLAB file is held in memory

Source = str | os.PathLike[str] | bytes | BinaryIO


def name_of(source: Any, place: int) -> str:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return (isinstance(name, str | os.PathLike) and Path(name).name) or f"file {place}"


@contextmanager
def blamed_on(name: str) -> Iterator[None]:
    """Put the file's name before the message of a fault."""
    try:
        yield
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise


def open_files(sources: Sequence[tuple[str, Source]], allowance: Allowance, stack: ExitStack) -> dict[str, Contents]:
    """By their names. Arrays are read on demand, for as long as `stack` is open."""
    contents: dict[str, Any] = {}
    linked: dict[str, tuple[str, BinaryIO]] = {}  # HDF5 files are read last, since they may refer to one another
    for place, (name, source) in enumerate(sources, 1):
        label = f"{name} ({place})" if name in contents else name
        with blamed_on(name):
            contents[label] = _read(stream := _stream(source, stack), allowance)
        if contents[label] is None:
            linked[label] = name, stream
        if sum(bool(each and not each.is_picture) for each in contents.values()) > _MAX_BESIDE_PICTURES:
            raise InputError(
                f"More than {_MAX_BESIDE_PICTURES} files are not pictures or HDF5. Save the arrays in one."
            )
    files, entries = stack.enter_context(closing(Hdf5Files(list(linked.values()), allowance))), []
    for file, (name, _) in enumerate(linked.values()):
        with blamed_on(name):
            entries.append(files.entries(file))
    borrowed = {each for own in entries for entry in own for each in entry.borrowed}
    for file, (label, (name, stream)) in enumerate(linked.items()):
        lent = [path.lstrip("/") for lender, path in borrowed if lender == file and path]
        stream.seek(0)
        with blamed_on(name):
            contents[label] = read_hdf5(files, entries[file], lent, stream.read(10) == b"MATLAB 7.3")
    return contents


def _read(stream: BinaryIO, allowance: Allowance) -> Contents | None:
    """None for HDF5."""
    size = stream.seek(0, os.SEEK_END)
    if not size:
        raise InputError("The file is empty. Save or copy it again.")
    _check_size(size, allowance.limits.file_bytes, "The file")
    stream.seek(0)
    head = stream.read(128)
    stream.seek(0)
    if head.startswith(NPY_MAGIC):
        return read_npy(stream, size, allowance)
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_npz(stream, allowance)
    if is_tiff(head):
        return read_tiff(stream, allowance)
    if head.startswith(PNG_MAGIC):
        return read_png(stream, allowance)
    if is_level_5(head):
        return read_level_5(stream, size, allowance)
    if is_hdf5(stream):
        return None
    stream.seek(0)
    if is_level_4(head):
        return read_level_4(stream, size, allowance)
    if head[0] == 0x80 and head[1:2] in b"\x02\x03\x04\x05":
        raise InputError("The file is a Python pickle, which can run code and is never opened. Save it with np.savez.")
    if head.startswith(_RECORDINGS) or head[8:16] == b"WAVEfmt ":
        raise InputError("The file is a recording, which still has its phases. Use the Sound page, or rwf-lab sound.")
    if is_photograph(head):
        raise InputError(f"The file is in a format for photographs, which keeps no detector's counts. {TO_IMAGE_PAGE}")
    return _read_as_text(stream, head, size, allowance)


def _stream(source: Source, stack: ExitStack) -> BinaryIO:
    if isinstance(source, bytes | bytearray | memoryview):
        return io.BytesIO(source)
    if isinstance(source, str | os.PathLike):
        try:
            if os.path.exists(source) and not os.path.isfile(source):
                raise InputError("This is a folder or a device. Give a file.")
            return stack.enter_context(open(source, "rb"))
        except InputError:
            raise
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise InputError(f"The file cannot be opened ({reason}). Check the path.") from error
    if not isinstance(source, io.IOBase) or isinstance(source, io.TextIOBase) or source.closed or not source.seekable():
        raise InputError(f"A {type(source).__name__} cannot be read. Give a path, bytes, or a file opened with 'rb'.")
    return source


def _read_as_text(stream: BinaryIO, head: bytes, size: int, allowance: Allowance) -> Contents:
    limit = allowance.limits.text_bytes
    if head.startswith(b"\x1f\x8b"):  # np.savetxt compresses when the name ends in .gz
        with damage_reported("The file"), gzip.GzipFile(fileobj=stream) as unpacked:
            size = 0
            while size <= limit and (piece := unpacked.read(2**20)):
                size += len(piece)
            _check_size(size, limit, "The unpacked text")
            unpacked.seek(0)
            data = unpacked.read()
    else:
        _check_size(size, limit, "The file is in no binary format that is known here, and as text it")
        data = stream.read()
    if (contents := read_text(data, allowance)) is None:
        raise InputError(f"The file is in no format that is known here. Give {FORMAT_NAMES}.")
    return contents


def _check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(f"{what} is past the limit of {in_bytes(limit)}. Save only the arrays needed, as .npz.")
