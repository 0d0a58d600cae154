"""A scan's positions, mirrored or swapped. Stages and cameras often disagree on which way is which."""

from ..operators.ptychography import Ptychography

# name -> (are the axes swapped first?, the sign down, the sign across, in words)
_CHANGES = {
    "mirror-x": (False, 1, -1, "mirrored left to right"),
    "mirror-y": (False, -1, 1, "mirrored top to bottom"),
    "mirror-both": (False, -1, -1, "mirrored both ways"),
    "swap": (True, 1, 1, "swapped, x for y"),
    "swap-mirror-x": (True, 1, -1, "swapped, then mirrored left to right"),
    "swap-mirror-y": (True, -1, 1, "swapped, then mirrored top to bottom"),
    "swap-mirror-both": (True, -1, -1, "swapped, then mirrored both ways"),
}
ORIENTATIONS = {name: words for name, (*_, words) in _CHANGES.items()}


def reoriented(A: Ptychography, orientation: str) -> Ptychography:
    is_swapped, down, across, _ = _CHANGES[orientation]
    return Ptychography(
        A.positions[:, :: -1 if is_swapped else 1] * (down, across),
        A.frame_shape,
        wavelength=A.wavelength,
        distance=A.distance,
        detector_pixel=A.detector_pixel,
        focus_distance=A.focus_distance,
    )
