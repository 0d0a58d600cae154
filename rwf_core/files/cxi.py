"""The CXI format, by its specification (Maia, "The Coherent X-ray Imaging Data Bank", and github.com/cxidb/CXI)."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from .. import checks
from ..arrays import Array
from ..checks import InputError
from .names import Role
from .stored import Contents, Stored

DETECTOR, SOURCE = "instrument_1/detector_1/", "instrument_1/source_1/"
DATA = ("data_1/data", DETECTOR + "data", "image_1/data")
TRANSLATIONS = ("sample_1/geometry_1/translation", "data_1/translation", DETECTOR + "translation")
_ENTRY = re.compile(rf"(entry_\d{{1,9}}/)(?:{'|'.join((*DATA, *TRANSLATIONS))})")

_FAULT_BITS = 0x1 | 0x2 | 0x4 | 0x8 | 0x10 | 0x80 | 0x200 | 0x400  # invalid, saturated, hot, dead, shadowed, and so on
_OTHER_STANDARD_BITS = 0x1000 | 0x10000  # "has signal" and "inside the support"
_ROLES = {"intensity": Role.INTENSITIES, "unphased amplitude": Role.MAGNITUDES}
_NO_MODEL = {
    "module_identifier": "The frames are stored module by module. Assemble each into one picture first.",
    "orientation": "The sample turns between the frames, as in tomography. Save the frames of one angle.",
    "z": "It is a 3-D volume, for which there is no model here. PyNX and Hawk phase volumes.",
}
_WOULD_MATTER = re.compile(
    r"(instrument_1/detector_1|data_1|image_1)/(data_white|flatfield|data_error|errors|monitor|image_center)"
    r"|sample_1/geometry_1/orientation|(instrument_1/detector|data)_([2-9]|\d\d+)/data"
)


def is_cxi(arrays: Mapping[str, Any]) -> bool:
    return any(map(_ENTRY.fullmatch, arrays))


class CxiEntry:
    """The first entry of a file. `arrays` holds numbers and text by path, and attributes under PATH@NAME."""

    def __init__(self, arrays: Mapping[str, Any]) -> None:
        found = {match[1] for match in map(_ENTRY.fullmatch, arrays) if match}
        entries = sorted(found, key=lambda name: (len(name), name)) or ["entry_1/"]
        self.arrays, self._root = arrays, entries[0]
        self.notes: list[str] = []
        if len(entries) > 1:
            self.notes.append(f"The file has {len(entries)} entries, and only {self._root[:-1]} was read.")
        self.path = self.needed("frames", *DATA)
        self.shape: tuple[int, ...] = _shape(arrays[self.path])
        # data_1/data is usually a second name, and the fields that describe it lie beside the first.
        self._groups = [name.removesuffix("data") for name in DATA if self._is_the_data(self.find(name))]

    def find(self, *names: str) -> str | None:
        return next((self._root + name for name in names if self._root + name in self.arrays), None)

    def needed(self, what: str, *names: str) -> str:
        if path := self.find(*names):
            return path
        for name in names:  # a group on the way may be a link that leads nowhere
            for group in PurePosixPath(self._root + name).parents:
                self.arrays.get(str(group))
        raise InputError(f"The file gives no {what}. Add {' or '.join(self._root + name for name in names)}.")

    def text(self, path: str | None) -> str:
        value = self.arrays[path] if path and path in self.arrays else ""
        return value.strip("\0 ") if isinstance(value, str) else ""

    @property
    def is_single(self) -> bool:
        """One pattern, and not frames from several places."""
        moves = self.find(*TRANSLATIONS)
        return sum(side > 1 for side in self.shape) <= 2 and not (moves and math.prod(_shape(self.arrays[moves])) > 3)

    def role(self) -> Role:
        """A detector records intensities, unless `data_type` says otherwise."""
        kind, space = (self.text(self._beside(name)).lower() for name in ("data_type", "data_space"))
        if space == "real" or (kind and kind not in _ROLES):
            what = f"of the type {kind[:30]!r}" if space != "real" else "in real space"
            raise InputError(f"{self.path} is a picture {what}, and not a measurement. Give the diffraction pattern.")
        return _ROLES.get(kind, Role.INTENSITIES)

    def is_centered(self) -> bool | None:
        path = self._beside("is_fft_shifted")
        return None if path is None else not checks.real(path, self.arrays[path]).any()

    def frames(self) -> Array:
        """As stored, but with the rows and the columns on the last two axes."""
        axes = [name.strip().lower() for name in self.text(self.path + "@axes").split(":") if name]
        if refusal := next((_NO_MODEL[name] for name in axes if name in _NO_MODEL), None):
            raise InputError(f"{self.path} has the axes {':'.join(axes)[:60]!r}. {refusal}")
        values = np.asarray(self.arrays[self.path])
        if len(axes) == values.ndim and {"y", "x"} <= set(axes):
            return np.moveaxis(values, (axes.index("y"), axes.index("x")), (-2, -1))
        return values

    def dark(self, shape: tuple[int, ...]) -> Array | None:
        """It belongs to the detector's raw frames. PyNX calls it `dark`."""
        path, raw = self.find(DETECTOR + "data_dark", DETECTOR + "dark"), self.find(DETECTOR + "data")
        if not path:
            return None
        if raw and DETECTOR not in self._groups and not self._is_a_copy_of(raw):
            self.notes.append(f"{path} was not subtracted, since it belongs to the raw frames.")
            return None
        return self._per_pixel(path, shape).mean(axis=0)

    def bad_pixels(self, shape: tuple[int, ...]) -> Array | None:
        """For frames of `shape`: one map, or one for each frame."""
        path = self._beside("mask") or self.find(DETECTOR + "mask")
        if not path:
            return None
        flags = self._per_pixel(path, shape, per_frame=True)
        with np.errstate(invalid="ignore"):
            bits = flags.astype(np.int64)
        bad = (bits & _FAULT_BITS != 0) | (bits != flags)
        if own := np.bitwise_or.reduce(bits[~bad] & ~_OTHER_STANDARD_BITS):
            self.notes.append(f"The bits {own:#x} of {path} have no standard meaning, so their pixels were kept.")
        return bad

    def remarks(self) -> list[str]:
        """The notes so far, and what else the file holds that could change the result."""
        notes = list(self.notes)
        if (raw := self.find(DETECTOR + "data")) and DETECTOR not in self._groups:
            notes.append(f"The frames are those of {self.path}, the file's main data, and not those of {raw}.")
        inside = (path.removeprefix(self._root) for path in self.arrays if path.startswith(self._root))
        if unused := [name for name in inside if _WOULD_MATTER.fullmatch(name)]:
            notes.append(f"Not used, though it could change the result: {', '.join(unused[:8])}.")
        return notes

    def _is_the_data(self, path: str | None) -> bool:
        return path is not None and self.arrays.get(path + "@is", path) == self.arrays.get(self.path + "@is", self.path)

    def _is_a_copy_of(self, raw: str) -> bool:
        with suppress(InputError):  # the raw frames may lie in a file that was not given
            return _shape(self.arrays[raw]) == self.shape and np.array_equal(self.arrays[raw], self.arrays[self.path])
        return False

    def _beside(self, name: str) -> str | None:
        return self.find(*(group + name for group in self._groups))

    def _per_pixel(self, path: str, shape: tuple[int, ...], per_frame: bool = False) -> Array:
        """One or more pictures in the shape of a frame. With `per_frame`, more than one means one for each frame."""
        values = np.asarray(self.arrays[path])
        if values.shape[-2:] == shape[1:] and values.size and values.dtype.kind in "biuf":
            values = values.reshape(-1, *shape[1:])
            if not per_frame or len(values) in (1, shape[0]):
                return values
        raise InputError(f"{path} holds {values.dtype} in shape {values.shape}. It must be real, in shape {shape[1:]}.")


def _shape(value: Any) -> tuple[int, ...]:
    return value.shape if isinstance(value, Stored) else np.shape(value)


def with_pattern_declared(contents: Contents) -> Contents:
    """Of a file with one pattern, only that is left, with its dark frame and its bad pixels, each in its role."""
    entry = CxiEntry(contents.by_path)
    if not entry.is_single or not isinstance(stored := contents.by_path[entry.path], Stored):
        return contents
    role, values = entry.role(), entry.frames().squeeze()
    pattern = replace(stored, shape=values.shape, read=lambda: values, role=role, is_centered=entry.is_centered())
    maps = {"dark": (Role.DARK, entry.dark), "mask": (Role.BAD_PIXELS, entry.bad_pixels)} if values.ndim == 2 else {}
    arrays = [
        Stored(name, found.shape, found.dtype.kind, found.copy, role=role)
        for name, (role, read) in maps.items()
        if (found := read((1, *values.shape))) is not None
    ]
    others = [each for each in contents.arrays if not re.match(r"entry_\d", each.name)]
    return replace(contents, arrays=[pattern, *arrays, *others], notes=entry.remarks(), by_path={})
