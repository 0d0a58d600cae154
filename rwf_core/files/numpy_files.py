""".npy and .npz files. Nothing is ever unpickled."""

import math
import zipfile
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import IO, Any

import scipy.sparse
from numpy.lib import format as npy

from ..arrays import Array
from ..checks import InputError
from .limits import MAX_ARRAYS, Allowance, unpacked_size
from .stored import Contents, Stored, damage_reported, quietly

NPY_MAGIC = npy.MAGIC_PREFIX

Opener = Callable[[], AbstractContextManager[IO[bytes]]]


def read_npy(stream: IO[bytes], size: int, allowance: Allowance) -> Contents:
    contents = Contents("NumPy")
    _add(contents, "", lambda: nullcontext(stream), size, allowance)
    return contents


def read_npz(stream: IO[bytes], allowance: Allowance) -> Contents:
    contents = Contents("NumPy")
    with damage_reported("The file"):
        archive = zipfile.ZipFile(stream)
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    if not members:
        raise InputError("The file is a workbook, or an archive without NumPy arrays. Save it as CSV, or unpack it.")
    if len(members) > MAX_ARRAYS:
        raise InputError(f"The file holds more than the limit of {MAX_ARRAYS:,} arrays. Save only those needed.")
    for member in members:
        name = member.filename.removesuffix(".npy")
        if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack without a bound
            _add(contents, name, partial(archive.open, member), member.file_size, allowance)
        else:
            contents.unread[name] = f"{name!r} is compressed in a way that NumPy does not write. Use np.savez."
    if "format.npy" in archive.namelist() and {"data", "shape"} <= {array.name for array in contents.arrays}:
        contents.arrays = [_sparse(archive, {array.name: array for array in contents.arrays})]
    return contents


def _add(contents: Contents, name: str, opener: Opener, size: int, allowance: Allowance) -> None:
    what = repr(name) if name else "The array"
    with damage_reported(what), opener() as stream, quietly():
        read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if min(shape, default=0) < 0:
            raise ValueError("a negative size")

    def read() -> Array:
        allowance.take(f"{what}, of shape {shape},", unpacked_size(shape, dtype.kind == "c"))
        with damage_reported(what), opener() as stream, quietly():
            if math.prod(shape) * dtype.itemsize > size:
                raise ValueError(f"too few values for shape {shape}")
            stream.seek(0)
            return npy.read_array(stream, allow_pickle=False)

    if dtype.hasobject:
        contents.unread[name] = (
            f"{what} holds pickled Python objects, which can run code and are never opened. "
            "Save plain arrays: np.savez(file, A=A, y=y)."
        )
    elif dtype.names:
        contents.unread[name] = f"{what} is a record array. Save its fields as plain arrays."
    elif dtype.kind in "biufc":
        contents.arrays.append(Stored(name, shape, dtype.kind, read))


def _sparse(archive: zipfile.ZipFile, parts: dict[str, Stored]) -> Stored:
    """What `scipy.sparse.save_npz` writes."""
    with damage_reported("The sparse matrix"):
        with archive.open("format.npy") as stream:
            layout = stream.read(1000).replace(b"\0", b"")[-3:].decode()
        rows, columns = map(int, parts["shape"].read())
    if layout not in ("csr", "csc", "coo"):
        raise InputError(f"The sparse matrix has the layout {layout!r}. Save it with .tocsr().")

    def read() -> Any:
        with damage_reported("The sparse matrix"):
            data = parts["data"].read()
            if layout == "coo":
                places = parts["coords"].read() if "coords" in parts else (parts["row"].read(), parts["col"].read())
                return scipy.sparse.coo_array((data, tuple(places)), (rows, columns))
            kind = scipy.sparse.csr_array if layout == "csr" else scipy.sparse.csc_array
            return checked_sparse(kind((data, parts["indices"].read(), parts["indptr"].read()), (rows, columns)))

    return Stored("", (rows, columns), parts["data"].kind, read, is_sparse=True)


def checked_sparse(matrix: Any) -> Any:
    """SciPy's compiled code trusts the indices, and would read outside the arrays. Raises ValueError."""
    if matrix.format != "coo":
        if (matrix.indptr[1:] < matrix.indptr[:-1]).any():
            raise ValueError("its index is out of order")
        matrix.check_format(full_check=True)
    return matrix
