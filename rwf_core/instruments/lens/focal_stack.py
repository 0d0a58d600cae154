"""Images of a point at known defocus: the public operator."""

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ...operators.base import Operator, OperatorSource
from .operator import LensOperator
from .optics import Optics
from .recipe import RECIPES
from .wavefront import coefficients_of, pupil_of
from .zernike import MODES


class FocalStack(Optics, OperatorSource):
    """Plane j is y_j = |IFFT(P exp(2πi z_j k_z))|, for a pupil P = a exp(2πi W / wavelength). `solve` finds P.

    All lengths are in meters. The axis meets each frame at pixel (rows // 2, columns // 2).

    Args:
        defocus: z_j, one distance from the focus for each plane.
        frame_shape: (rows, columns) of one frame. y has shape (planes, rows, columns).
        wavelength: In vacuum.
        numerical_aperture: For a telescope, 1 / (2 · f-number).
        pixel: Its size where the defocus is measured: for a microscope, the camera's over the magnification.
        index: The refractive index there.
        obstruction: The diameter of a central obstruction, as a share of the pupil's.
    """

    def forward(self, x: ArrayLike) -> Array:
        """The complex fields in the planes, for a pupil x of `pupil_shape`. Also written `A @ x`."""
        return self.transform().forward(self.defocusing * self._pupil(x)) / self.period

    __matmul__ = forward

    def adjoint(self, u: ArrayLike) -> Array:
        fields = checks.flattened("u", checks.numbers("u", u), self.data_shape).reshape(self.data_shape)
        return np.sum(self.defocusing.conj() * self.transform().back(fields), axis=0) / self.period

    def pupil(self, zernike: ArrayLike) -> Array:
        """An evenly lit pupil with these coefficients: Noll's mode j at index j − 1, rms, in meters."""
        coefficients = checks.real("zernike", zernike)
        if coefficients.ndim != 1 or coefficients.size > MODES:
            raise InputError(f"zernike has shape {coefficients.shape}. Give up to {MODES} coefficients in a row.")
        return pupil_of(self, coefficients)

    def zernike(self, x: ArrayLike) -> Array:
        """The coefficients of a pupil's phase, as `pupil` takes them."""
        return coefficients_of(self, checks.finite("x", self._pupil(x)))

    def __repr__(self) -> str:
        return f"FocalStack(<{len(self.defocus)} planes of shape {self.frame_shape}>)"

    def _pupil(self, x: ArrayLike) -> Array:
        return checks.flattened("x", checks.numbers("x", x), self.pupil_shape).reshape(self.pupil_shape)

    def _operator(self) -> Operator:
        operator = LensOperator(self)
        operator.recipes = RECIPES
        return operator
