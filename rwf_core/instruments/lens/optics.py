"""From a round pupil to the field in each plane of a stack."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Array
from ...checks import InputError
from . import zernike

FRAME_SIDES = (8, 1024)
MAX_PIXELS = 2**24  # in the whole stack
PUPIL_SIDES = (32, 512)
_WIDEST_BAND = 2.0  # cycles per pixel across the pupil: a pixel then covers the whole core of the star
# The model's field repeats. Its period is this many frames, so that a neighbor's wings hardly reach the frame.
_FRAMES_PER_PERIOD = 1.5


class Optics:
    """See `FocalStack` for the arguments."""

    def __init__(
        self,
        defocus: ArrayLike,
        frame_shape: tuple[int, int],
        *,
        wavelength: float,
        numerical_aperture: float,
        pixel: float,
        index: float = 1.0,
        obstruction: float = 0.0,
    ) -> None:
        self.defocus = np.atleast_1d(checks.real("defocus", defocus)).copy()
        if self.defocus.ndim != 1 or checks.real("frame_shape", frame_shape).shape != (2,):
            raise InputError("Give defocus as one distance for each plane, and frame_shape as (rows, columns).")
        rows, columns = (checks.integer("A side of frame_shape", side, *FRAME_SIDES) for side in frame_shape)
        self.frame_shape, self.data_shape = (rows, columns), (len(self.defocus), rows, columns)
        if math.prod(self.data_shape) > MAX_PIXELS:
            raise InputError(f"A stack of {self.data_shape} is past the limit of {MAX_PIXELS:,} pixels. Crop it.")
        self.wavelength, self.pixel = checks.positive("wavelength", wavelength), checks.positive("pixel", pixel)
        self.numerical_aperture = checks.positive("numerical_aperture", numerical_aperture)
        self.index, self.obstruction = checks.positive("index", index), checks.nonnegative("obstruction", obstruction)
        if self.numerical_aperture >= self.index:
            raise InputError(
                f"numerical_aperture = {numerical_aperture:g} is not below index = {index:g}. "
                "Give the refractive index of the immersion medium, such as 1.33 for water or 1.515 for oil."
            )
        if self.obstruction > 0.8:
            raise InputError(f"obstruction = {obstruction:g} is too large. Give a share of the diameter, up to 0.8.")
        self.band = 2 * self.numerical_aperture * self.pixel / self.wavelength  # the pupil's width in cycles per pixel
        if not 1 / max(rows, columns) < self.band <= _WIDEST_BAND:
            raise InputError(
                f"With pixel = {pixel:g}, a star in focus would be {1 / self.band:.3g} pixels wide. Give every length "
                "in meters, and the pixel as it appears at the star: the camera's, over the magnification."
            )
        tangent = math.tan(math.asin(self.numerical_aperture / self.index))
        self.blur_radius = float(np.abs(self.defocus).max()) * tangent / self.pixel  # of the widest image, in pixels
        period = max(_FRAMES_PER_PERIOD * max(rows, columns), max(rows, columns) / 2 + 2 * self.blur_radius)
        if not self.band * period <= PUPIL_SIDES[1]:
            raise InputError(
                f"Frames of {rows} × {columns}, with a star spread over {2 * self.blur_radius:.3g} pixels, are past "
                f"the limit of {PUPIL_SIDES[1]} points across the pupil. Crop them, and give the defocus in meters."
            )
        side = max(PUPIL_SIDES[0], 2 * math.ceil(self.band * period / 2))
        self.pupil_shape, self.period = (side, side), side / self.band
        self.places = (np.arange(side) - (side - 1) / 2) * 2 / side  # of the pupil's rows and columns, in its radii
        self.radius = np.hypot(*np.ix_(self.places, self.places))
        self.aperture: Array = np.clip((1 - self.radius) * side / 2 + 0.5, 0, 1)  # a cell on the rim is partly open
        if self.obstruction:
            self.aperture *= np.clip((self.radius - self.obstruction) * side / 2 + 0.5, 0, 1)
        self.lit = self.aperture > 0

    @cached_property
    def modes(self) -> Array:
        return self.first_modes(zernike.MODES)

    def first_modes(self, count: int) -> Array:
        """Zernike's, at the lit cells of the pupil."""
        down, across = np.meshgrid(self.places, self.places, indexing="ij")
        return zernike.modes(down[self.lit], across[self.lit], count)

    @cached_property
    def axial_phase(self) -> Array:
        """The radians that one meter of defocus adds to each cell, less their mean."""
        sines = np.minimum(self.radius, 1) * self.numerical_aperture / self.index
        phase = -2 * np.pi * self.index / self.wavelength * sines**2 / (1 + np.sqrt(1 - sines**2))
        return phase - np.average(phase, weights=self.aperture)

    @cached_property
    def defocusing(self) -> Array:
        """For each plane, the mask that its defocus lays on the pupil."""
        return self.lit * np.exp(1j * self.defocus[:, None, None] * self.axial_phase)

    def transform(self, dtype: type = complex, fineness: int = 1) -> "Transform":
        """To `fineness` points along each side of a pixel. The axis meets pixel (rows // 2, columns // 2)."""
        pixels = ((np.arange(fineness * side) + 0.5) / fineness - 0.5 - side // 2 for side in self.frame_shape)
        down, across = (np.exp(1j * np.pi * self.band * np.outer(at, self.places)).astype(dtype) for at in pixels)
        return Transform(down, across)

    def on_pupil(self, values: Array, outside: float = 0.0) -> Array:
        """From one value for each lit cell to a picture."""
        picture = np.full(self.pupil_shape, outside, values.dtype)
        picture[self.lit] = values
        return picture


class Transform:
    """Σ P(k) exp(2πi k·r) as two matrix products, which allow any sampling and cost no more than a padded FFT."""

    def __init__(self, down: Array, across: Array) -> None:
        self._down, self._across = down, across.T.copy()
        self._up, self._back = down.conj().T.copy(), across.conj()

    def forward(self, pupils: Array) -> Array:
        return self._down @ pupils @ self._across

    def back(self, fields: Array) -> Array:
        return self._up @ (fields @ self._back)
