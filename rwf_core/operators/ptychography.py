"""A ptychographic scan: its geometry, and the frames that an object and a probe give."""

import math
from collections.abc import Mapping
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Array
from ..checks import InputError
from .base import Operator, OperatorSource
from .scan_alignment import ramp_of
from .scan_model import MAX_CORRECTION, ScanModel, ScanOperator
from .scan_optics import REACH, FarField, NearField, Windows, fresnel_factor

MAX_OBJECT_PIXELS = 2**26
FRAME_SIDES = (8, 4096)


class Ptychography(OperatorSource):
    """Frame j is y_j = |D(P · O[window j])|. `solve` finds the object O, and the probe P with it.

    All lengths are in meters.

    Args:
        positions: Shape (frames, 2). Where the beam meets the sample, along a frame's rows and its columns.
        frame_shape: (rows, columns) of one frame. y has shape (frames, rows, columns).
        wavelength: Of the light.
        distance: From the sample to the detector.
        detector_pixel: Its size, or its (height, width).
        focus_distance: From the focus to the sample, for the near field: negative if the sample comes first, and
            infinite for a parallel beam. None or 0 means the far field, with the zero frequency mid-frame.
        probe: A guess to start from, in the shape of a frame. Its scale does not matter.
    """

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

    def forward(self, x: ArrayLike, probe: ArrayLike) -> Array:
        """The complex fields at the detector, in the shape of y. x has `object_shape`."""
        model, picture = ScanModel.plain(self, self._frame_like("probe", probe)), self._object(x)
        return np.stack([model.fields(picture, frame)[0] for frame in range(len(self.positions))])

    def predict(self, x: ArrayLike, extras: Mapping[str, Array], frame: int) -> Array:
        """The magnitudes of one frame, from a result's `x` and `extras`."""
        frame = checks.integer("frame", frame, 0, len(self.positions) - 1)
        return ScanModel.from_extras(self, extras).magnitudes(self._object(x), frame)

    def view(self, x: ArrayLike, extras: Mapping[str, Array]) -> tuple[Array, tuple[int, int]]:
        """The well-lit part of a result's `x`, without its arbitrary phase offset and ramp, and its corner in `x`."""
        lit = ScanModel.from_extras(self, extras).well_lit()
        rows, columns = np.flatnonzero(lit.any(axis=1)), np.flatnonzero(lit.any(axis=0))
        box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        picture = self._object(x)[box]
        return picture * ramp_of(picture * lit[box]).conj(), (int(rows[0]), int(columns[0]))

    def __repr__(self) -> str:
        field = "near" if self.is_near_field else "far"
        return f"Ptychography(<{len(self.positions)} {field}-field frames of shape {self.frame_shape}>)"

    def _operator(self) -> Operator:
        return ScanOperator(self)

    def _object(self, x: ArrayLike) -> Array:
        return checks.flattened("x", checks.numbers("x", x), self.object_shape).reshape(self.object_shape)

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
