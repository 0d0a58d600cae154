"""One plain Fourier transform of an object that is zero outside a support."""

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ...operators.base import Operator, OperatorSource
from .operator import FourierOperator
from .recipe import RESTARTS
from .spectrum import HIO_ON_A_PATTERN


class OversampledFourier(OperatorSource):
    """The operator A x = FFT(x), orthonormal, for an x that is zero outside `support`.

    `support` is True where the object may be. It has the shape of x and of y, in one or two dimensions.
    If it is True everywhere, the support counts as unknown, and `solve` looks for it.
    With `centered`, the zero frequency is in the middle of y, where `np.fft.fftshift` puts it.
    """

    def __init__(self, support: ArrayLike, *, centered: bool = False) -> None:
        values = checks.real("support", support, "Give True where the object may be, and False elsewhere.")
        if values.ndim not in (1, 2):
            raise InputError(f"support has shape {values.shape}. Give an array of the pattern's shape, in 1-D or 2-D.")
        if not values.any():
            raise InputError("support is empty, so the object could only be zero. Set it to True where the object is.")
        if values.min() < 0 or np.ptp(values[values > 0]):
            raise InputError(
                f"support holds values from {values.min():g} to {values.max():g}, and is no mask. "
                "Give True where the object may be, and False elsewhere."
            )
        self._support, self._centered = values > 0, checks.flag("centered", centered)

    @property
    def support(self) -> Array:
        """A copy of the support."""
        return self._support.copy()

    @property
    def centered(self) -> bool:
        return self._centered

    def forward(self, x: ArrayLike) -> Array:
        """The complex field at the detector. What lies outside the support is ignored. Also written `A @ x`."""
        field = scipy.fft.fftn(self._support * self._shaped("x", x), norm="ortho")
        return scipy.fft.fftshift(field) if self._centered else field

    __matmul__ = forward

    def adjoint(self, u: ArrayLike) -> Array:
        """A* u = support · IFFT(u)."""
        field = self._shaped("u", u)
        return self._support * scipy.fft.ifftn(scipy.fft.ifftshift(field) if self._centered else field, norm="ortho")

    def __repr__(self) -> str:
        return f"OversampledFourier(<support of shape {self._support.shape}>, centered={self._centered})"

    def _shaped(self, name: str, values: ArrayLike) -> Array:
        return checks.flattened(name, checks.numbers(name, values), self._support.shape).reshape(self._support.shape)

    def _operator(self) -> Operator:
        frequencies = np.arange(self._support.size).reshape(self._support.shape)
        operator = FourierOperator(
            self._support, (np.fft.fftshift(frequencies) if self._centered else frequencies).ravel()
        )
        operator.recipes = {"auto": RESTARTS, "hio": HIO_ON_A_PATTERN}
        return operator
