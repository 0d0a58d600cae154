"""An array in a file, whose shape is known before it is read."""

import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, cast

import numpy as np

from ..arrays import Array
from ..checks import InputError
from .names import Role


@dataclass(frozen=True, eq=False)
class Stored:
    name: str  # its path within the file; empty if the file is just this array
    shape: tuple[int, ...]
    kind: str  # NumPy's letter: b, i, u, f or c
    read: Callable[[], Any] = field(repr=False)  # an array, or a sparse matrix
    column_major: bool = False  # from MATLAB, where frames are stacked along the last axis
    is_sparse: bool = False
    is_picture: bool = False  # from a TIFF or a PNG
    is_fallback: bool = False  # a less likely reading of the same data, tried only if nothing else fits
    unit: str = ""  # as the file states it
    role: Role | None = None  # where the format itself says what the array is
    is_centered: bool | None = None  # and whether its zero frequency is in the middle

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self.read(), dtype)


@dataclass
class Contents:
    """What a reader found in one file."""

    format: str
    arrays: list[Stored] = field(default_factory=list)
    unread: dict[str, str] = field(default_factory=dict)  # name -> a sentence on why it was left alone
    missing: dict[str, str] = field(default_factory=dict)  # those of `unread` that lie in a file that is not here
    is_part: bool = False  # another file links to its data
    notes: list[str] = field(default_factory=list)
    by_path: Mapping[str, Any] = field(default_factory=dict)  # of an HDF5 file: scalars and second names too

    @property
    def is_picture(self) -> bool:
        return any(array.is_picture for array in self.arrays)


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Libraries raise all sorts of errors over a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        detail = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(f"{what} is damaged or cut short ({detail}). Save or copy it again.") from error


@contextmanager
def quietly() -> Iterator[None]:
    """Without this thread's warnings. `catch_warnings` swaps all filters, which two threads can leave swapped."""
    threads, filters = {threading.get_ident()}, cast(list, warnings.filters)
    filters.insert(
        0, own := ("ignore", SimpleNamespace(match=lambda _: threading.get_ident() in threads), Warning, None, 0)
    )
    try:
        yield
    finally:
        threads.clear()  # a copy of the filters may live on
        with suppress(ValueError):
            filters.remove(own)


def in_memory(name: str, values: Array, **more: Any) -> Stored:
    return Stored(name, values.shape, values.dtype.kind, lambda: values, **more)
