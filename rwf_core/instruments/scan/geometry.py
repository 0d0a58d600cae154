"""Where a scan's windows lie on the object, and how their light reaches the detector."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Array
from ...checks import InputError
from .optics import REACH, FarField, NearField, Windows, fresnel_factor

MAX_OBJECT_PIXELS = 2**26
MAX_CORRECTION = 8  # pixels by which a position may be refined
FRAME_SIDES = (8, 4096)


class ScanGeometry:
    """See `Ptychography` for the arguments."""

    def __init__(
        self,
        positions: ArrayLike,
        frame_shape: tuple[int, int],
        *,
        wavelength: float,
        distance: float,
        detector_pixel: ArrayLike,
        focus_distance: float | None = None,
        probe: ArrayLike | None = None,
    ) -> None:
        self.positions = checks.real("positions", positions).copy()
        if self.positions.ndim != 2 or self.positions.shape[1] != 2:
            raise InputError(f"positions has shape {self.positions.shape}. Give shape (frames, 2).")
        self.frame_shape = _frame_shape(frame_shape)
        self.wavelength = checks.positive("wavelength", wavelength)
        self.distance = checks.positive("distance", distance)
        self.detector_pixel = _pixel_pair(detector_pixel)
        self.focus_distance = _focus_distance(focus_distance, self.distance)
        self._probe = None if probe is None else self._frame_like("probe", probe).copy()
        if self._probe is not None and not self._probe.any():
            raise InputError("probe is all zeros, so no light passes. Give a non-zero probe, or None.")

        self._optics: FarField | NearField
        with np.errstate(all="ignore"):
            if self.focus_distance is None:
                self._optics = FarField()
                step = self.wavelength * self.distance / (self.detector_pixel * self.frame_shape)
            else:
                # The Fresnel scaling theorem. Before the focus M is negative: the detector sees the sample inverted.
                magnification = 1 + self.distance / self.focus_distance
                step = self.detector_pixel / magnification
                factor = fresnel_factor(self.frame_shape, step, self.wavelength, self.distance / magnification)
                self._optics = NearField(factor)
            offsets = self.positions / step
            offsets -= offsets.min(axis=0)
            span = offsets.max(axis=0)
            fits = np.prod(span + self.frame_shape) <= MAX_OBJECT_PIXELS
        self.pixel_size: Array = np.abs(step)
        if not (fits and 1e-30 < self.pixel_size.min() <= self.pixel_size.max() < 1e30):
            raise InputError(
                f"The positions span {span[0]:.3g} × {span[1]:.3g} object pixels of {self.pixel_size[0]:.3g} m, and "
                f"the limit is {MAX_OBJECT_PIXELS:,} pixels. Check that every length is in meters."
            )
        self._windows = Windows(self.frame_shape)
        self._corners = offsets + REACH + MAX_CORRECTION
        rows, columns = np.ceil(span - 1e-3).astype(int) + self._windows.area + 2 * MAX_CORRECTION
        self.object_shape = int(rows), int(columns)

    @property
    def is_near_field(self) -> bool:
        return self.focus_distance is not None

    def _frame_like(self, name: str, value: ArrayLike) -> Array:
        return checks.flattened(name, checks.finite(name, value), self.frame_shape).reshape(self.frame_shape)


def _frame_shape(value: tuple[int, int]) -> tuple[int, int]:
    if checks.real("frame_shape", value).shape != (2,):
        raise InputError(f"frame_shape = {value!r} is not allowed. Give (rows, columns).")
    rows, columns = (checks.integer("A side of frame_shape", side, *FRAME_SIDES) for side in value)
    return rows, columns


def _pixel_pair(value: ArrayLike) -> Array:
    sizes = checks.real("detector_pixel", value)
    if sizes.shape not in ((), (2,)) or sizes.min() <= 0:
        raise InputError(f"detector_pixel = {value!r} is not allowed. Give a positive size, or (height, width).")
    return np.broadcast_to(sizes, 2).copy()


def _focus_distance(value: float | None, distance: float) -> float | None:
    if value is None:
        return None
    if not isinstance(value, Real) or isinstance(value, bool) or math.isnan(value):
        raise InputError(f"focus_distance = {value!r} is not allowed. Give the meters from the focus to the sample.")
    if value == -distance:
        raise InputError(f"focus_distance = {value!r} puts the focus on the detector, where no image forms. Check it.")
    return float(value) or None
