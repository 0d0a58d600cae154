"""The arrays of an HDF5 file: a plain one, a CXI scan, or MATLAB's version 7.3."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import scipy.sparse

from .cxi import is_cxi, with_pattern_declared
from .hawk import is_hawk, with_picture_declared
from .hdf5 import ArraysByPath, Entry, Hdf5Files
from .names import Role, role_named
from .numpy_files import checked_sparse
from .stored import Contents, Stored, damage_reported

_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")
_SPARSE = ("data", "ir", "jc")


def read_hdf5(files: Hdf5Files, entries: list[Entry], lent: Collection[str], has_matlab_header: bool) -> Contents:
    """The paths in `lent` are left to the file that links to them."""
    contents = Contents("MATLAB" if has_matlab_header else "HDF5", by_path=ArraysByPath(files, entries))
    by_path = {entry.path: entry for entry in entries}
    lent = {by_path[path].first_path for path in lent if path in by_path}
    inside_sparse: tuple[str, ...] = ()
    for entry in entries:
        path, matlab_class = entry.path, entry.attributes.get("MATLAB_class")
        if entry.outside:
            contents.unread[path] = contents.missing[path] = entry.refusal
        elif path != entry.first_path or path.startswith(inside_sparse) or path in lent:
            continue
        elif isinstance(rows := entry.attributes.get("MATLAB_sparse"), float):
            inside_sparse += (f"{path}/",)
            contents.arrays += _sparse(path, rows, *(files.array(by_path.get(f"{path}/{part}")) for part in _SPARSE))
        elif matlab_class is None and not has_matlab_header:
            if array := files.array(entry):
                unit = str(entry.attributes.get("units") or "")
                contents.arrays.append(replace(array, role=_role(entry, by_path), unit=unit))
        elif matlab_class is None or str(matlab_class).startswith(_MATLAB_NUMBERS):
            if (array := files.array(entry)) and not entry.attributes.get("MATLAB_empty"):
                contents.arrays.append(_in_matlab_order(array))
        elif matlab_class not in ("struct", "cell", "char", "string", "function_handle", "canonical empty"):
            contents.unread[path] = f"{path!r} is a MATLAB {matlab_class!r:.30}. Save a plain array, or save with -v7."
    contents.is_part = bool(lent)
    if is_cxi(contents.by_path):
        return with_pattern_declared(replace(contents, missing={}))  # its reader stops at what it cannot do without
    return with_picture_declared(contents) if is_hawk(contents) else contents


def _role(entry: Entry, by_path: dict[str, Entry]) -> Role | None:
    """What HDF5's dimension scales, or the attributes of a NeXus group, say of a dataset."""
    group, _, name = entry.path.rpartition("/")
    said = by_path[group].attributes if group in by_path else {}
    if entry.attributes.get("CLASS") == "DIMENSION_SCALE" or name in str(said.get("axes", "")).split(":"):
        return Role.OTHER
    return Role.INTENSITIES if said.get("signal") == name and entry.kind in "iu" and not role_named(name) else None


def _in_matlab_order(array: Stored) -> Stored:
    name = array.name.replace("/", ".")
    return replace(array, name=name, shape=array.shape[::-1], read=lambda: array.read().T, column_major=True)


def _sparse(path: str, rows: float, *parts: Stored | None) -> list[Stored]:
    data, row_of, starts = parts
    if not (data and row_of and starts):  # all zeros
        return []
    with damage_reported(repr(path)):
        shape = int(rows), max(starts.shape) - 1

    def read() -> Any:
        with damage_reported(repr(path)):
            indices = (part.read().ravel().astype("int64") for part in (row_of, starts))
            return checked_sparse(scipy.sparse.csc_array((data.read().ravel(), *indices), shape))

    return [Stored(path.replace("/", "."), shape, data.kind, read, column_major=True, is_sparse=True)]
