"""Ptychographic scans in the CXI format: their geometry, in SI units."""

import io
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.constants

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ...files.cxi import DETECTOR, SOURCE, TRANSLATIONS, CxiEntry
from ...files.names import Role
from ..common.choices import NONE, Choices
from ..common.lengths import METERS
from .frames import GEOMETRY, StoredScan, magnitudes_of, scan_of, summary
from .ptychography import Ptychography

_USUAL_AXES = np.array([[0.0, -1, 0], [-1, 0, 0]])  # rows run down, and columns to the right as the beam sees them
_HC = scipy.constants.h * scipy.constants.c
_JOULES = {"j": 1.0, "joule": 1.0, "joules": 1.0, "ev": scipy.constants.eV, "kev": 1e3 * scipy.constants.eV}
# The beam and the monochromator come before the source, whose energy is often that of the storage ring.
_BEAMS = ("instrument_1/beam_1/incident_", "instrument_1/beam_1/", "sample_1/beam_1/incident_")
_WAVELENGTHS = tuple(group + "wavelength" for group in (SOURCE, *_BEAMS))
_ENERGIES = tuple(group + "energy" for group in (*_BEAMS, "instrument_1/monochromator_1/", SOURCE))


def read_scan(
    arrays: Mapping[str, Any], focus_distance: float | None = None, choices: Choices | None = None
) -> StoredScan:
    """See `CxiEntry` for `arrays`. A `focus_distance` of 0 insists on the far field."""
    entry = _ScanEntry(arrays)
    choices = Choices.of(**(choices.given if choices else {}) | {"focus_distance": focus_distance})
    if choices.intensities is None:
        choices = replace(choices, intensities=entry.role() is Role.INTENSITIES)
    if choices.centered is None:
        choices = replace(choices, centered=entry.is_centered())
    wavelength, distance, side = (choices[each] and checks.positive(each.name, choices[each]) for each in GEOMETRY)
    if given := [each.label.lower() for each in GEOMETRY if choices[each]]:
        entry.notes.append(f"As chosen, and not from the file: the {' and the '.join(given)}.")
    with np.errstate(all="ignore"):  # whatever overflows is refused as not finite
        y = entry.magnitudes(choices)
        axes, pixel = entry.detector_axes(side)
        # Moving the sample one way moves the beam over it the other way.
        positions = -entry.translations(len(y)) @ axes.T
        A = scan_of(y, positions, wavelength or entry.wavelength(), distance or entry.distance(), pixel, choices, None)
    return StoredScan(A, y, (summary(A, choices), *entry.remarks()))


class _ScanEntry(CxiEntry):
    """Each method reads one quantity, and notes what it had to assume."""

    def magnitudes(self, choices: Choices) -> Array:
        frames = self.frames()
        if frames.ndim not in (3, 4) or frames.dtype.kind not in "iuf" or not frames.size:
            raise InputError(
                f"{self.path} holds {frames.dtype} in shape {frames.shape}. A scan needs real (frames, rows, columns)."
            )
        frames = frames.reshape(-1, *frames.shape[-2:])
        bad = None if choices.bad_pixels == NONE else self.bad_pixels(frames.shape)
        return magnitudes_of(frames, self.dark(frames.shape), bad, choices, self.notes, self.path)

    def detector_axes(self, side: float | None) -> tuple[Array, Array]:
        """The unit vectors along which a frame's row and column indices grow, and the pixel's size along each."""
        path, given = self.find(DETECTOR + "basis_vectors"), np.full(2, side)
        if path is None:
            self.notes.append("The file has no basis_vectors, so rows were taken to run along −y, and columns −x.")
            return _USUAL_AXES, given if side else self._pixel_sizes()
        basis = self._quantity(path, METERS)
        basis = basis[0] if basis.ndim == 3 and basis.size and (basis == basis[0]).all() else basis
        basis = basis.T if basis.shape == (3, 2) else basis
        if basis.shape != (2, 3):
            raise InputError(f"{path} has shape {basis.shape}. It must hold two vectors of (x, y, z).")
        lengths = np.linalg.norm(basis, axis=1)
        axes = basis / lengths[:, None]
        if not (np.isfinite(lengths).all() and abs(axes[0] @ axes[1]) < 0.05):
            raise InputError(f"{path} = {basis.tolist()} is not two perpendicular vectors. Correct it.")
        if np.abs(axes[:, 2]).max() > 0.1:
            self.notes.append("The detector is tilted against the beam, which the model leaves out.")
        if not side and np.allclose(lengths, 1):  # directions only
            lengths = self._pixel_sizes()[:: 1 if abs(axes[0, 1]) >= abs(axes[0, 0]) else -1]
        return axes, given if side else lengths

    def translations(self, count: int) -> Array:
        path = self.needed("positions", *TRANSLATIONS)
        moves = self._quantity(path, METERS)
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
        if path := self.find(*_WAVELENGTHS):
            return self._scalar(path, METERS)
        path = self.find(*_ENERGIES) or self.needed("wavelength or energy", SOURCE + "wavelength", SOURCE + "energy")
        if (source := self.find(SOURCE + "energy")) not in (None, path):
            self.notes.append(f"The wavelength comes from {path}, and not from {source}.")
        if self.text(path + "@units").lower() in ("gev", "mev"):
            raise InputError(f"{path} is the energy of the storage ring, and not of the photons. Give wavelength.")
        energy = self._scalar(path, _JOULES)
        if energy > 1e-6 and not self.text(path + "@units"):  # far too much for a photon, in joules
            unit = "eV" if energy >= 100 else "keV"
            self.notes.append(f"The energy, {energy:.6g}, has no unit and cannot be joules. It was taken as {unit}.")
            energy *= _JOULES[unit.lower()]
        return _HC / energy

    def distance(self) -> float:
        if not self.find(DETECTOR + "distance") and (path := self.find(DETECTOR + "corner_position")):
            return checks.positive(f"The z of {path}", float(self._quantity(path, METERS).flat[-1]))
        return self._scalar(self.needed("detector distance", DETECTOR + "distance"), METERS)

    def _pixel_sizes(self) -> Array:
        """(y, x). If only one is given, the pixels are square."""
        names = [DETECTOR + "y_pixel_size", DETECTOR + "x_pixel_size"]
        return np.array([self._scalar(self.needed("pixel size", *order), METERS) for order in (names, names[::-1])])

    def _quantity(self, path: str, units: Mapping[str, float]) -> Array:
        values, unit = checks.real(path, self.arrays[path]), self.text(path + "@units")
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


def cxi_bytes(A: Ptychography, y: Array) -> bytes:
    """A file that `read_scan` reads back. The format has no place for the focus distance."""
    import h5py

    missing, basis = np.isnan(y), _USUAL_AXES * A.detector_pixel[:, None]
    mask = missing[0] if (missing == missing[0]).all() else missing
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        file["cxi_version"], file["number_of_entries"] = 160, 1
        entry = file.create_group("entry_1")
        frames = entry.create_dataset(DETECTOR + "data", data=np.nan_to_num(y**2).astype("f4"), compression="gzip")
        frames.attrs["axes"] = "translation:y:x"
        entry.create_dataset(DETECTOR + "mask", data=mask.astype(np.uint32), compression="gzip")
        entry[DETECTOR + "distance"], entry[DETECTOR + "basis_vectors"] = A.distance, basis
        entry[DETECTOR + "corner_position"] = (0, 0, A.distance) - (np.array(y.shape[1:]) // 2 + 0.5) @ basis
        entry[DETECTOR + "y_pixel_size"], entry[DETECTOR + "x_pixel_size"] = A.detector_pixel
        entry[SOURCE + "wavelength"], entry[SOURCE + "energy"] = A.wavelength, _HC / A.wavelength
        entry[TRANSLATIONS[0]] = -A.positions @ _USUAL_AXES
        entry["data_1/data"] = h5py.SoftLink(frames.name)
        for path in TRANSLATIONS[1:]:  # an axis must lie beside each name of its data
            entry[path] = h5py.SoftLink(f"/entry_1/{TRANSLATIONS[0]}")
    return buffer.getvalue()
