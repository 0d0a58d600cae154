"""MATLAB's .mat files up to version 7. Version 7.3 is HDF5.

SciPy decodes the arrays. It trusts the sizes and type codes that a file declares, and a damaged file can crash it,
so it is only handed single arrays whose layout was checked here.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from typing import Any, BinaryIO

import numpy as np

from ..checks import InputError
from .limits import MAX_ARRAYS, MAX_DEPTH, Allowance, unpacked_size
from .numpy_files import checked_sparse
from .stored import Contents, Stored, damage_reported, quietly

_HEADER = 128
_INT8, _MATRIX, _COMPRESSED = 1, 14, 15
_ITEM_SIZES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}
_CELL, _STRUCT, _TEXT, _SPARSE, _FUNCTION = 1, 2, 4, 5, 16
_KINDS = {_SPARSE: "f", 6: "f", 7: "f"} | dict(zip(range(8, 16), "iuiuiuiu", strict=True))
_IS_COMPLEX, _IS_LOGICAL = 0x800, 0x200
_LEVEL_4_SIZES = (8, 4, 4, 2, 2, 1)

Element = tuple[int, memoryview]  # a type code, and the data


def is_level_5(head: bytes) -> bool:
    return head[124:_HEADER] in (b"\0\x01IM", b"\x01\0MI")


def read_level_5(stream: BinaryIO, size: int, allowance: Allowance) -> Contents:
    reader = _Level5(stream.read(_HEADER), allowance)
    with damage_reported("The file"):
        while len(tag := stream.read(8)) == 8:
            code, length = struct.unpack(f"{reader.order}II", tag)
            if length > size - stream.tell():
                raise ValueError("a variable runs past the end")
            if code == _COMPRESSED:
                reader.add(reader.unpacked(stream.read(length)), None, 0)
            elif code == _MATRIX:
                reader.add(memoryview(stream.read(length)), None, 0)
            else:
                raise ValueError(f"type {code} where a variable should be")
    return reader.contents


class _Level5:
    def __init__(self, header: bytes, allowance: Allowance) -> None:
        self.contents = Contents("MATLAB")
        self.order = "<" if header.endswith(b"IM") else ">"
        self._header = b"MATLAB 5.0 MAT-file".ljust(124) + header[124:]
        self._allowance, self._variables, self._count = allowance, Allowance(allowance.limits), 0

    def unpacked(self, packed: bytes) -> memoryview:
        inflater = zlib.decompressobj()
        _, length = struct.unpack(f"{self.order}II", inflater.decompress(packed, 8))
        self._variables.take("A compressed variable", length)
        data = inflater.decompress(inflater.unconsumed_tail, length + 8)
        if not inflater.eof:  # the checksum comes last
            raise ValueError("a compressed variable does not end")
        return memoryview(data)[:length]

    def add(self, body: memoryview, path: str | None, depth: int) -> None:
        """One variable, or one field or cell of another, which gives it its `path`."""
        self._count += 1
        if self._count > MAX_ARRAYS:
            raise InputError(f"The file holds more than the limit of {MAX_ARRAYS:,} arrays. Save only those needed.")
        if not body or depth > MAX_DEPTH:
            return
        elements = self._elements(body)
        flags, dimensions, name = next(elements), next(elements), next(elements)
        bits = self._integers(flags)[0]
        if (group := bits & 0xFF) not in (_CELL, _STRUCT, *_KINDS):
            if group not in (_TEXT, _FUNCTION):  # such an object gives its name where others give their shape
                label = path or _text(dimensions[1] if dimensions[0] == _INT8 else name[1])
                self.contents.unread[label] = f"{label!r} is a MATLAB object, such as a table. Save a plain array."
            return
        path, shape = path or _text(name[1]), self._integers(dimensions)
        if not 2 <= len(shape) <= 32 or min(shape) < 0:
            raise ValueError("a variable has no proper shape")
        if not path:  # MATLAB's own storage for objects
            return
        if group == _CELL:
            for place, (_, cell) in enumerate(elements, 1):
                self.add(cell, f"{path}{{{place}}}", depth + 1)
        elif group == _STRUCT:
            width, names = self._integers(next(elements))[0], next(elements)[1]
            for place, (_, value) in enumerate(elements):
                index, field = divmod(place, len(names) // width)
                owner = path if math.prod(shape) == 1 else f"{path}({index + 1})"
                self.add(value, f"{owner}.{_text(names[field * width :][:width])}", depth + 1)
        else:
            kind = "c" if bits & _IS_COMPLEX else "b" if bits & _IS_LOGICAL else _KINDS[group]
            read = partial(self._read, path, shape, bits, body)
            self.contents.arrays.append(Stored(path, shape, kind, read, True, group == _SPARSE))

    def _read(self, path: str, shape: tuple[int, ...], bits: int, body: memoryview) -> Any:
        is_sparse, is_complex = bits & 0xFF == _SPARSE, bool(bits & _IS_COMPLEX)
        size = 2 * len(body) if is_sparse else unpacked_size(shape, is_complex)
        self._allowance.take(f"{path!r}, of shape {shape},", size)
        with damage_reported(repr(path)):
            elements = self._elements(body)
            flags, dimensions, _ = next(elements), next(elements), next(elements)
            parts = [next(elements) for _ in range(1 + is_complex + 2 * is_sparse)]
            for code, data in parts:
                if code not in _ITEM_SIZES or not (is_sparse or len(data) == math.prod(shape) * _ITEM_SIZES[code]):
                    raise ValueError("its values do not match its shape")
            if len(flags[1]) != 8:
                raise ValueError("its flags are not readable")
            pieces = [
                piece
                for code, data in (flags, dimensions, (_INT8, memoryview(b"v")), *parts)
                for piece in (self._tag(code, len(data)), data, bytes(-len(data) % 8))
            ]
            return _decoded(b"".join([self._header, self._tag(_MATRIX, sum(map(len, pieces))), *pieces]))

    def _tag(self, code: int, length: int) -> bytes:
        return struct.pack(f"{self.order}II", code, length)

    def _elements(self, body: memoryview) -> Iterator[Element]:
        while len(body) >= 8:
            code, length = struct.unpack_from(f"{self.order}II", body)
            if code >> 16:  # up to four bytes share the tag
                yield code & 0xFFFF, body[4:8][: code >> 16]
                body = body[8:]
                continue
            if 8 + length > len(body):
                raise ValueError("an array runs past its variable")
            yield code, body[8 : 8 + length]
            body = body[8 + length + -length % 8 :]

    def _integers(self, element: Element) -> tuple[int, ...]:
        return tuple(np.frombuffer(element[1][:256], f"{self.order}i4").tolist())


def is_level_4(head: bytes) -> bool:
    return _level_4_header(head) is not None


def read_level_4(stream: BinaryIO, size: int, allowance: Allowance) -> Contents:
    contents = Contents("MATLAB")
    for _ in range(MAX_ARRAYS):
        if not (head := stream.read(20)):
            break
        with damage_reported("The file"):
            if not (header := _level_4_header(head)):
                raise ValueError("a variable has no proper header")
            code, rows, columns, is_complex, name_length = header
            is_text, is_sparse = code % 10 == 1, code % 10 == 2
            length = rows * columns * _LEVEL_4_SIZES[code // 10 % 10] * (2 if is_complex and not is_sparse else 1)
            if name_length + length > size - stream.tell():
                raise ValueError("a variable runs past the end")
            name = stream.read(name_length)
            allowance.take(repr(_text(name)), unpacked_size((rows, columns), bool(is_complex)))
            data = stream.read(length)
            if not is_text:
                values = _decoded(head + name + data)
                read = partial(lambda same: same, values)
                contents.arrays.append(Stored(_text(name), values.shape, values.dtype.kind, read, True, is_sparse))
    return contents


def _level_4_header(head: bytes) -> tuple[int, ...] | None:
    for order, machine in (("<", 0), (">", 10)):
        code, _, _, is_complex, name_length = header = struct.unpack(f"{order}5I", head[:20].ljust(20, b"\xff"))
        is_known = code // 100 == machine and code // 10 % 10 < len(_LEVEL_4_SIZES) and code % 10 <= 2
        if is_known and is_complex <= 1 and 1 < name_length < 256:
            return header
    return None


def _decoded(file: bytes) -> Any:
    """The only variable of a .mat file."""
    import scipy.io
    import scipy.sparse

    with quietly():
        *_, values = (value for name, value in scipy.io.loadmat(io.BytesIO(file)).items() if name[:2] != "__")
    if isinstance(values, str):  # SciPy's way to report a variable that it could not read
        raise ValueError(values)
    return checked_sparse(values) if scipy.sparse.issparse(values) else values


def _text(data: memoryview | bytes) -> str:
    return bytes(data[:256]).split(b"\0")[0].decode("utf-8", "replace")
