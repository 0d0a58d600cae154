"""A stack as the solvers see it: one block for each plane, whose defocus is its mask."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from ...arrays import Array
from ...notes import Note, fault
from ...operators.base import Batching, Block, Feature, Lighting, Map, MappedBlock, Operator
from .optics import Optics

_IN_FOCUS = 0.3  # radians rms; with less defocus than this, a wavefront's twin fits nearly as well


class LensOperator(Operator):
    """What lies beyond a frame counts as not measured, so a projection leaves the estimate's own field there."""

    description = "a stack through focus"
    offers = frozenset({Feature.ROWS})
    mixes_at_random = False

    def __init__(self, optics: Optics, measured: Array | None = None) -> None:
        shape = optics.data_shape
        self.optics, self._transform = optics, optics.transform()
        self.measured = np.broadcast_to(True, shape) if measured is None else measured.reshape(shape)
        ends = [0, *np.count_nonzero(self.measured, axis=(1, 2)).cumsum().tolist()]
        self._rows = {plane: slice(*rows) for plane, rows in enumerate(pairwise(ends)) if rows[0] < rows[1]}
        self.planes = list(self._rows)  # those that were measured
        self.m, self.n, self.gain = ends[-1], optics.aperture.size, optics.period
        self.signal_shape, self.data_shape = optics.pupil_shape, shape if measured is None else (self.m,)
        self._plane_power = (optics.period * math.ceil(optics.band)) ** 2  # the largest eigenvalue of A_S* A_S
        steepness = self._plane_power * len(self.planes) / self.m
        self.lighting = Lighting(steepness=steepness, batch_peak=self._plane_power / self.n)
        self.blocks = self._blocks(1.0)

    def _blocks(self, scale: float) -> list[Block]:
        def block(plane: int) -> Block:
            mask, measured = self.optics.defocusing[plane], self.measured[plane]

            def forward(z: Array) -> Array:
                return self._transform.forward(mask * z.reshape(mask.shape))[measured]

            def back(r: Array) -> Array:
                field = np.zeros(measured.shape, complex)
                field[measured] = scale * r
                return (mask.conj() * self._transform.back(field)).ravel()

            return MappedBlock(self._rows[plane], forward, back)

        return list(map(block, self.planes))

    def passes(self, batching: Batching) -> Iterator[Iterable[Block]]:
        batches = self._blocks(1 / self._plane_power if batching.pseudoinverse else 1.0)
        while True:
            yield [batches[i] for i in batching.order(len(batches))]

    def restricted_to(self, measured: Array) -> Operator:
        both = self.measured.copy()
        both[self.measured] = measured
        return LensOperator(self.optics, both)

    def confined(self, z: Array) -> Array:
        return z * self.optics.lit.ravel()

    def mean_modulus(self) -> float:
        return 1.0

    def normal_solver(self, real: bool) -> Map:
        return lambda g: g / (self._plane_power * len(self.planes))

    def notes(self, y: Array, z: Array, residual: float) -> list[Note]:
        optics, notes = self.optics, []
        if optics.band > 0.5:
            finest = optics.pixel / optics.band / 2
            pixels = f"The pixels are too coarse for this aperture: they should be at most {finest:.3g} m"
            if optics.band > 1:
                notes.append(fault(f"{pixels}, and these are over twice that. Magnify more.", "coarse-pixels"))
            else:
                notes.append(
                    Note(f"{pixels}. Auto allows for that, but the finer modes are less sure.", "coarse-pixels")
                )
        if np.ptp(optics.defocus[self.planes]) * optics.axial_phase[optics.lit].std() < _IN_FOCUS:
            notes.append(
                fault(
                    "One plane cannot tell the sign of the even modes, such as defocus, astigmatism and spherical "
                    "aberration: W(r) and −W(−r) about its focus give the same image. Add a plane at another defocus.",
                    "even-signs",
                )
            )
        return notes
