"""The arrays of an HDF5 file: a plain one, a CXI scan, or MATLAB's version 7.3."""

from dataclasses import replace
from typing import Any

import scipy.sparse

from .cxi import is_cxi, with_pattern_declared
from .hawk import is_hawk, with_picture_declared
from .hdf5 import ArraysByPath, Hdf5File
from .numpy_files import checked_sparse
from .stored import Contents, Stored, damage_reported

_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


def read_hdf5(file: Hdf5File, has_matlab_header: bool) -> Contents:
    entries = list(file.walk())
    contents = Contents("MATLAB" if has_matlab_header else "HDF5", by_path=ArraysByPath(file, entries))
    inside_sparse: tuple[str, ...] = ()
    for entry in entries:
        path, matlab_class = entry.path, entry.attributes.get("MATLAB_class")
        if entry.outside:
            contents.unread[path] = entry.refusal
        elif path != entry.first_path or path.startswith(inside_sparse):
            continue
        elif isinstance(rows := entry.attributes.get("MATLAB_sparse"), float):
            inside_sparse += (f"{path}/",)
            contents.arrays += _sparse(file, path, rows)
        elif matlab_class is None and not has_matlab_header:
            contents.arrays += filter(None, [file.array(path)])
        elif matlab_class is None or str(matlab_class).startswith(_MATLAB_NUMBERS):
            if (array := file.array(path)) and not entry.attributes.get("MATLAB_empty"):
                contents.arrays.append(_in_matlab_order(array))
        elif matlab_class not in ("struct", "char", "string", "function_handle"):
            contents.unread[path] = f"{path!r} is a MATLAB {matlab_class!r:.30}. Save a plain array, or save with -v7."
    if is_cxi(contents.by_path):
        return with_pattern_declared(contents)
    return with_picture_declared(contents) if is_hawk(contents) else contents


def _in_matlab_order(array: Stored) -> Stored:
    name = array.name.replace("/", ".")
    return replace(array, name=name, shape=array.shape[::-1], read=lambda: array.read().T, column_major=True)


def _sparse(file: Hdf5File, path: str, rows: float) -> list[Stored]:
    data, row_of, starts = (file.array(f"{path}/{part}") for part in ("data", "ir", "jc"))
    if not (data and row_of and starts):  # all zeros
        return []
    with damage_reported(repr(path)):
        shape = int(rows), max(starts.shape) - 1

    def read() -> Any:
        with damage_reported(repr(path)):
            indices = (part.read().ravel().astype("int64") for part in (row_of, starts))
            return checked_sparse(scipy.sparse.csc_array((data.read().ravel(), *indices), shape))

    return [Stored(path.replace("/", "."), shape, data.kind, read, column_major=True, is_sparse=True)]
