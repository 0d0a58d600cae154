"""Ptychographic scans in the CXI format (Maia, "The Coherent X-ray Imaging Data Bank")."""

import io
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import scipy.constants
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ..common.detector import flagged
from .geometry import FRAME_SIDES
from .geometry_checks import check_far_field
from .ptychography import Ptychography

_DETECTOR, _SOURCE = "instrument_1/detector_1/", "instrument_1/source_1/"
_FRAMES = (_DETECTOR + "data", "data_1/data")
_TRANSLATIONS = ("sample_1/geometry_1/translation", "data_1/translation", _DETECTOR + "translation")
_ENTRY = re.compile(rf"(entry_\d{{1,9}}/)(?:{'|'.join(_TRANSLATIONS)}|{_DETECTOR}data)")
_GOOD_PIXEL = (0, 0x1000, 0x10000, 0x11000)  # a mask's bits "has signal" and "inside the support" mark no fault
_USUAL_AXES = np.array([[0.0, -1, 0], [-1, 0, 0]])  # rows run down, and columns to the right as the beam sees them

_HC = scipy.constants.h * scipy.constants.c
_METERS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "µm": 1e-6, "μm": 1e-6, "micron": 1e-6, "microns": 1e-6}
_METERS |= {"nm": 1e-9, "pm": 1e-12, "a": 1e-10, "å": 1e-10, "angstrom": 1e-10, "angstroms": 1e-10}
_METERS |= dict.fromkeys(("meter", "meters", "metre", "metres"), 1.0)
_JOULES = {"j": 1.0, "joule": 1.0, "joules": 1.0, "ev": scipy.constants.eV, "kev": 1e3 * scipy.constants.eV}


@dataclass(frozen=True, eq=False)
class StoredScan:
    A: Ptychography
    y: Array  # magnitudes, with NaN at bad pixels
    notes: tuple[str, ...]


def is_scan(names: Iterable[str]) -> bool:
    return any(map(_ENTRY.fullmatch, names))


def read_scan(
    arrays: Mapping[str, ArrayLike], focus_distance: float | None = None, *, magnitudes: bool = False
) -> StoredScan:
    """`arrays` holds a file's datasets by path, and their units under PATH@units.

    A `focus_distance` of 0 insists on the far field. With `magnitudes`, the frames are not taken as intensities.
    """
    entry = _Entry(arrays)
    with np.errstate(all="ignore"):  # whatever overflows is refused as not finite
        y = entry.frames(magnitudes)
        axes, pixel = entry.detector_axes()
        # Moving the sample one way moves the beam over it the other way.
        positions = -entry.translations(len(y)) @ axes.T
        wavelength, distance = entry.wavelength(), entry.distance()
        if focus_distance is None and min(y.shape[1:]) >= FRAME_SIDES[0]:
            check_far_field(y, checks.finite("The positions", positions), wavelength, distance, pixel)
        A = Ptychography(
            positions,
            y.shape[1:],
            wavelength=wavelength,
            distance=distance,
            detector_pixel=pixel,
            focus_distance=focus_distance,
        )
    return StoredScan(A, y, (_summary(A, magnitudes), *entry.notes))


def _summary(A: Ptychography, magnitudes: bool) -> str:
    pixel = " × ".join(dict.fromkeys(f"{1e9 * side:.4g}" for side in A.pixel_size))
    return (
        f"Read {len(A.positions):,} frames of {A.frame_shape[0]} × {A.frame_shape[1]} "
        f"{'magnitudes' if magnitudes else 'intensities'} as a {'near' if A.is_near_field else 'far'}-field scan, "
        f"at a wavelength of {1e9 * A.wavelength:.4g} nm and {A.distance:.4g} m from the sample. "
        f"A pixel of the object is {pixel} nm."
    )


class _Entry:
    """The first entry of a file. Each method reads one quantity in SI units, and notes what it had to assume."""

    def __init__(self, arrays: Mapping[str, ArrayLike]) -> None:
        found = {match[1] for match in map(_ENTRY.fullmatch, arrays) if match}
        entries = sorted(found, key=lambda name: (len(name), name)) or ["entry_1/"]
        self._arrays, self._names, self._root = arrays, set(arrays), entries[0]
        self.notes: list[str] = []
        if len(entries) > 1:
            self.notes.append(f"The file has {len(entries)} entries, and only {self._root[:-1]} was read.")

    def frames(self, magnitudes: bool) -> Array:
        path = self._needed("frames", *_FRAMES)
        frames = np.asarray(self._arrays[path])
        if frames.ndim not in (3, 4) or frames.dtype.kind not in "iuf" or not frames.size:
            raise InputError(
                f"{path} holds {frames.dtype} in shape {frames.shape}. A scan needs real (frames, rows, columns)."
            )
        y = frames.reshape(-1, *frames.shape[-2:]).astype(float)
        y[
            flagged(
                frames.reshape(y.shape), y, frames.dtype.kind == "i" and self._find(_DETECTOR + "data_dark") is None
            )
        ] = np.nan
        if dark := self._find(_DETECTOR + "data_dark"):
            y -= self._per_pixel(dark, y.shape).mean(axis=0)
            self.notes.append("The dark frame was subtracted.")
        if mask := self._find(_DETECTOR + "mask"):
            flags = self._per_pixel(mask, y.shape, per_frame=True)
            np.copyto(y, np.nan, where=~np.isin(flags, _GOOD_PIXEL))
        if not (y > 0).any():
            raise InputError(f"{path} holds no light outside the masked pixels. In a CXI mask, 0 marks a good pixel.")
        np.maximum(y, 0, out=y)
        return y if magnitudes else np.sqrt(y, out=y)

    def detector_axes(self) -> tuple[Array, Array]:
        """The unit vectors along which a frame's row and column indices grow, and the pixel's size along each."""
        path = self._find(_DETECTOR + "basis_vectors")
        if path is None:
            self.notes.append("The file has no basis_vectors, so rows were taken to run along −y, and columns −x.")
            return _USUAL_AXES, self._pixel_sizes()
        basis = self._quantity(path, _METERS)
        basis = basis.T if basis.shape == (3, 2) else basis
        if basis.shape != (2, 3):
            raise InputError(f"{path} has shape {basis.shape}. It must hold two vectors of (x, y, z).")
        lengths = np.linalg.norm(basis, axis=1)
        axes = basis / lengths[:, None]
        if not (np.isfinite(lengths).all() and abs(axes[0] @ axes[1]) < 0.05):
            raise InputError(f"{path} = {basis.tolist()} is not two perpendicular vectors. Correct it.")
        if np.abs(axes[:, 2]).max() > 0.1:
            self.notes.append("The detector is tilted against the beam, which the model leaves out.")
        if np.allclose(lengths, 1):  # directions only
            lengths = self._pixel_sizes()[:: 1 if abs(axes[0, 1]) >= abs(axes[0, 0]) else -1]
        return axes, lengths

    def translations(self, count: int) -> Array:
        path = self._needed("positions", *_TRANSLATIONS)
        moves = self._quantity(path, _METERS)
        if moves.ndim == 3:
            moves = moves.reshape(-1, moves.shape[-1])
        if moves.shape not in ((count, 2), (count, 3)):
            moves = moves.T
        if moves.shape not in ((count, 2), (count, 3)):
            raise InputError(f"{path} has shape {moves.T.shape}, but {count} frames need shape ({count}, 3).")
        if not np.ptp(moves[:, :2], axis=0).any():
            raise InputError(f"{path} holds one position only. A scan needs frames from overlapping places.")
        return np.pad(moves, ((0, 0), (0, 3 - moves.shape[1])))

    def wavelength(self) -> float:
        if path := self._find(_SOURCE + "wavelength"):
            return self._scalar(path, _METERS)
        path = self._needed("wavelength or energy", _SOURCE + "wavelength", _SOURCE + "energy")
        energy = self._scalar(path, _JOULES)
        if energy > 1e-6 and path + "@units" not in self._names:  # far too much for a photon, in joules
            unit = "eV" if energy >= 100 else "keV"
            self.notes.append(f"The energy, {energy:.6g}, has no unit and cannot be joules. It was taken as {unit}.")
            energy *= _JOULES[unit.lower()]
        return _HC / energy

    def distance(self) -> float:
        if not self._find(_DETECTOR + "distance") and (path := self._find(_DETECTOR + "corner_position")):
            return checks.positive(f"The z of {path}", float(self._quantity(path, _METERS).flat[-1]))
        return self._scalar(self._needed("detector distance", _DETECTOR + "distance"), _METERS)

    def _pixel_sizes(self) -> Array:
        """(y, x). If only one is given, the pixels are square."""
        names = [_DETECTOR + "y_pixel_size", _DETECTOR + "x_pixel_size"]
        return np.array([self._scalar(self._needed("pixel size", *order), _METERS) for order in (names, names[::-1])])

    def _find(self, *names: str) -> str | None:
        return next((self._root + name for name in names if self._root + name in self._names), None)

    def _needed(self, what: str, *names: str) -> str:
        if path := self._find(*names):
            return path
        raise InputError(f"The scan gives no {what}. Add {' or '.join(self._root + name for name in names)}.")

    def _quantity(self, path: str, units: Mapping[str, float]) -> Array:
        values = checks.real(path, self._arrays[path])
        unit = str(self._arrays[path + "@units"]).strip() if path + "@units" in self._names else ""
        if unit and unit.lower() not in units:
            raise InputError(f"{path} is in the unit {unit[:20]!r}, which is not known. Use {next(iter(units))!r}.")
        return values * units.get(unit.lower(), 1.0)

    def _scalar(self, path: str, units: Mapping[str, float]) -> float:
        """Some files repeat a constant for every frame."""
        values = self._quantity(path, units)
        value = checks.positive(path, float(values.mean()))
        if np.ptp(values) > 0.01 * value:
            raise InputError(f"{path} varies from {values.min():.4g} to {values.max():.4g}. A scan needs one value.")
        return value

    def _per_pixel(self, path: str, shape: tuple[int, ...], per_frame: bool = False) -> Array:
        """One or more pictures in the shape of a frame. With `per_frame`, more than one means one for each frame."""
        values = np.asarray(self._arrays[path])
        if values.shape[-2:] == shape[1:] and values.size and values.dtype.kind in "biuf":
            values = values.reshape(-1, *shape[1:])
            if not per_frame or len(values) in (1, shape[0]):
                return values
        raise InputError(f"{path} holds {values.dtype} in shape {values.shape}. It must be real, in shape {shape[1:]}.")


def cxi_bytes(A: Ptychography, y: Array) -> bytes:
    """A file that `read_scan` reads back. The format has no place for the focus distance."""
    import h5py

    missing = np.isnan(y)
    mask = missing[0] if (missing == missing[0]).all() else missing
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        file["cxi_version"] = 160
        entry = file.create_group("entry_1")
        entry.create_dataset(_FRAMES[0], data=np.nan_to_num(y**2).astype(np.float32), compression="gzip")
        entry.create_dataset(_DETECTOR + "mask", data=mask.astype(np.uint32), compression="gzip")
        entry[_DETECTOR + "distance"] = A.distance
        entry[_DETECTOR + "y_pixel_size"], entry[_DETECTOR + "x_pixel_size"] = A.detector_pixel
        entry[_DETECTOR + "basis_vectors"] = _USUAL_AXES * A.detector_pixel[:, None]
        entry[_SOURCE + "wavelength"], entry[_SOURCE + "energy"] = A.wavelength, _HC / A.wavelength
        entry[_TRANSLATIONS[0]] = -A.positions @ _USUAL_AXES
        entry[_FRAMES[1]] = h5py.SoftLink(f"/entry_1/{_FRAMES[0]}")
        entry[_TRANSLATIONS[1]] = h5py.SoftLink(f"/entry_1/{_TRANSLATIONS[0]}")
    return buffer.getvalue()
