"""One plain Fourier transform as the solvers see it."""

import numpy as np
import scipy.fft

from ...arrays import Array, norm
from ...notes import Note, fault
from ...operators.base import Feature, Gram, Lighting, Map, MappedBlock, Operator
from ...operators.normal_equations import iterative_normal_solver
from ...system import System
from .projections import FourierProjections
from .symmetries import registered

_SPREAD = 0.4  # of the array; an object that is oversampled twice each way covers a quarter


class FourierOperator(Operator):
    """The plain sum Σ x exp(−2πi q·t), whose entries have modulus 1 on the support. The rest of x is no unknown."""

    description = "a Fourier transform without masks"
    offers = frozenset({Feature.SUPPORT, Feature.EIGENVECTORS})
    mixes_at_random = False

    def __init__(self, support: Array, frequencies: Array) -> None:
        """`frequencies` holds each measurement's index in the flattened, uncentered transform."""
        self.support, self._frequencies = support, frequencies
        self.found_support: Array | None = None  # set by an algorithm that narrows the support
        self.m, self.n = frequencies.size, support.size
        self.is_tight = self.m == self.n
        self.signal_shape, self.data_shape = support.shape, support.shape if self.is_tight else (self.m,)
        self.gain, self.lighting = self.n**0.5, Lighting(steepness=self.n / self.m)
        self.blocks = [MappedBlock(slice(None), self._forward, self._adjoint)]

    def on_grid(self, values: Array) -> Array:
        """One value per measurement, laid out as the uncentered transform, with 0 where none was made."""
        grid = np.zeros(self.n, values.dtype)
        grid[self._frequencies] = values
        return grid.reshape(self.signal_shape)

    def _forward(self, z: Array) -> Array:
        return scipy.fft.fftn(self.support * z.reshape(self.signal_shape)).ravel()[self._frequencies]

    def _adjoint(self, r: Array) -> Array:
        return (self.support * scipy.fft.ifftn(self.on_grid(r), norm="forward")).ravel()

    def projections(self, system: System) -> FourierProjections:
        return FourierProjections(system)

    def confined(self, z: Array) -> Array:
        return z * self.support.ravel()

    def mean_modulus(self) -> float:
        return 1.0

    def restricted_to(self, measured: Array) -> Operator:
        return FourierOperator(self.support, self._frequencies[measured])

    def normal_solver(self, real: bool) -> Map:
        return (lambda g: g / self.m) if self.is_tight else iterative_normal_solver(self, real)

    def gram(self, real: bool) -> Gram:
        whole = FourierOperator(self.support, np.arange(self.n))
        return Gram(whole, float(self.n) * self.support.ravel(), np.asarray, np.asarray, self._frequencies)

    def distance(self, z: Array, x: Array) -> float:
        truth = x.reshape(self.signal_shape)
        return norm(registered(z.reshape(self.signal_shape), truth) - truth)

    def notes(self, y: Array, z: Array, residual: float) -> list[Note]:
        support = self.support if self.found_support is None else self.found_support
        pixels, notes = int(support.sum()), []
        # Each pixel of a complex object is two unknowns; a real object's pattern holds each magnitude twice.
        if self.m <= 2 * pixels:
            which = "The support" if self.found_support is None else "The support that was found"
            notes.append(
                fault(
                    f"{which} is too large for a unique answer: it has {pixels:,} pixels, for {self.m:,} measurements. "
                    "Many objects fit such data. It takes more than two measurements per pixel, and four are usual: "
                    "give a tighter support, or sample the pattern more finely.",
                    "large-support",
                )
            )
        elif self.found_support is not None and pixels > _SPREAD * self.n:
            notes.append(
                fault(
                    f"The support that was found covers {pixels / self.n:.0%} of the array. With noise, a support that "
                    "spreads fits better than the true one, so a close fit says little. Give a support.",
                    "large-support",
                )
            )
        if sum(side > 1 for side in self.signal_shape) == 1:
            notes.append(
                fault(
                    "In one dimension, many different signals usually share the same Fourier magnitudes, "
                    "however finely they are sampled. A close fit need not be the signal.",
                    "one-dimension",
                )
            )
        return notes
