"""A ptychographic scan: the frames that an object and a probe give."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Array
from ...operators.base import Operator, OperatorSource
from .alignment import ramp_of
from .geometry import ScanGeometry
from .model import ScanModel, ScanOperator
from .recipe import PIE, SCAN_RECIPE


class Ptychography(ScanGeometry, OperatorSource):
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
        operator = ScanOperator(self)
        operator.recipes = {"auto": SCAN_RECIPE, "irwf": PIE}
        return operator

    def _object(self, x: ArrayLike) -> Array:
        return checks.flattened("x", checks.numbers("x", x), self.object_shape).reshape(self.object_shape)
