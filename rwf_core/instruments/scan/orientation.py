"""A scan's positions, mirrored or swapped. Stages and cameras often disagree on which way is which."""

from ...arrays import Array
from . import motion as scan_motion
from .ptychography import Ptychography

# A choice's name, and the words by which the verdict names that orientation.
ORIENTATIONS = {
    "mirror-x": "mirrored left to right",
    "mirror-y": "mirrored top to bottom",
    "mirror-both": "mirrored both ways",
    "swap": "swapped, x for y",
    "swap-mirror-x": "swapped, then mirrored left to right",
    "swap-mirror-y": "swapped, then mirrored top to bottom",
    "swap-mirror-both": "swapped, then mirrored both ways",
}


def reoriented(A: Ptychography, orientation: str) -> Ptychography:
    return with_positions(A, A.positions @ scan_motion.ORIENTATIONS[ORIENTATIONS[orientation]].T, A._probe)


def with_positions(A: Ptychography, positions: Array, probe: Array | None = None) -> Ptychography:
    return Ptychography(
        positions,
        A.frame_shape,
        wavelength=A.wavelength,
        distance=A.distance,
        detector_pixel=A.detector_pixel,
        focus_distance=A.focus_distance,
        probe=probe,
    )
