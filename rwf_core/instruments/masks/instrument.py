"""Coded diffraction with the user's own masks."""

from functools import cache

import numpy as np

from ...arrays import Array
from ...files.names import Role
from ...files.writing import mat_bytes
from ...notes import Note
from ...seeds import Stream, generator
from ..common.choices import Choices
from ..common.example_data import counts, shapes
from ..common.faults import DETECTOR_FAULTS, Fault, mend
from ..common.instrument import Example, Measurements, SampleFile
from ..common.paired import PairedInstrument
from ..common.roles import Pairing
from .coded_diffraction import CodedDiffraction
from .reading import STACKING, read_masks

_PEAKED = 30  # times its mean; the spectrum of a random mask reaches that once in 10¹³ pixels


def _masks() -> bytes:
    picture = shapes(48)
    masks = 1j ** generator(0, Stream.DESIGN).integers(4, size=(6, *picture.shape))
    field = CodedDiffraction(masks) @ ((1 - 0.5 * picture) * np.exp(1.5j * picture.T))
    stacks = {"masks": masks.astype(np.complex64), "intensities": counts(np.abs(field) ** 2, 500)}
    return mat_bytes({name: np.moveaxis(stack, 0, -1) for name, stack in stacks.items()})


_SAMPLE = SampleFile("masks.mat", "`masks` and `intensities`, stacked along the last axis as in MATLAB", cache(_masks))


def _visible_faults(A: CodedDiffraction) -> set[Fault]:
    """Behind masks that pass a plane wave, a spike may be the signal's. Unlike masks make unlike patterns."""
    faults, powers = set(Fault), []
    for mask in A.masks:
        spectrum = np.abs(np.fft.fft2(mask / (np.abs(mask).max() or 1))) ** 2
        powers.append(np.abs(mask).mean())
        if spectrum.max() > _PEAKED * spectrum.mean():
            faults -= {Fault.HOT_PIXELS, Fault.OFFSET}
    return faults if max(powers) <= 1.2 * min(powers) else faults - {Fault.WILD_FRAMES}


class Masks(PairedInstrument):
    name, label, role = "masks", "a set of masks", Role.MASKS
    operator_types = (CodedDiffraction,)
    samples = (_SAMPLE,)
    examples = {"masks": Example("Masks", "photon counts behind six masks", _SAMPLE)}
    parameters = (STACKING, DETECTOR_FAULTS)
    choices = (*PairedInstrument.choices, "centered")
    causes = (
        "Check that the patterns belong to these masks, in their order, whether they are centered, "
        "and whether they are magnitudes or intensities."
    )
    on_faith = (
        Note("that the masks are not all off by one pattern or shift, which the signal would take up", "masks"),
    )
    scale_hint = ", as for an FFT without norm='ortho'"

    def assemble(self, pairing: Pairing, y: Array, choices: Choices, notes: list[str]) -> Measurements:
        assert pairing.operator
        A, y = read_masks(pairing.operator, y, pairing.y.stored.column_major, choices, notes)
        return Measurements(A, mend(y, choices, notes, _visible_faults(A)) if y.ndim == 3 else y, self, y.shape[1:])

    def guesses(self, data: Measurements, known: Array, kept: Array) -> list[Array]:
        """Each pattern's own mean, and the other patterns' mean."""
        axes = tuple(range(1, known.ndim))
        return [known.sum(over, keepdims=True) / np.maximum(kept.sum(over, keepdims=True), 1) for over in (axes, 0)]
