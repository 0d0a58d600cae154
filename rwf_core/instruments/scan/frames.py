"""What every way of storing a scan shares: from its frames to magnitudes, and from its geometry to the operator."""

from dataclasses import dataclass, replace

import numpy as np

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ..common.appearance import nearness_to_corner
from ..common.choices import Choices, Length, Parameter
from ..common.detector import flagged
from ..common.lengths import MICROMETERS, WAVELENGTH
from .geometry import FRAME_SIDES
from .geometry_checks import FOCUS_DISTANCE, check_far_field
from .ptychography import Ptychography

GEOMETRY = (
    replace(WAVELENGTH, is_folded=True),
    Parameter(
        "distance",
        "Detector distance",
        "For a scan: from the sample to the detector.",
        length=Length("m", "meters", 1.0),
        is_folded=True,
    ),
    Parameter(
        "detector_pixel",
        "Detector pixel",
        "For a scan: the side of one pixel of the detector.",
        length=MICROMETERS,
        is_folded=True,
    ),
)
_IN_THE_CORNER = 0.3  # of `nearness_to_corner`: a far field has over 0.7 or under -0.7, and a near field 0 or less


@dataclass(frozen=True, eq=False)
class StoredScan:
    A: Ptychography
    y: Array  # magnitudes, with NaN at bad pixels
    notes: tuple[str, ...]


def magnitudes_of(
    frames: Array, dark: Array | None, bad: Array | None, choices: Choices, notes: list[str], name: str
) -> Array:
    """Of a stack as the detector stored it, with the zero frequency mid-frame."""
    y = frames.astype(float)
    y[flagged(frames, y, dark is None and np.array_equal(y, np.rint(y), equal_nan=True))] = np.nan
    if dark is not None:
        y -= dark
        notes.append("The dark frame was subtracted.")
    if bad is not None:
        np.copyto(y, np.nan, where=bad)
    if not (y > 0).any():
        raise InputError(f"{name} holds no light outside the masked pixels. In a CXI mask, 0 marks a good pixel.")
    np.maximum(y, 0, out=y)
    if choices.intensities is not False:
        np.sqrt(y, out=y)
    is_centered = choices.centered
    if is_centered is None and not choices[FOCUS_DISTANCE]:
        is_centered = nearness_to_corner(np.nansum(y, axis=0) ** 2) < _IN_THE_CORNER
    if is_centered is False:
        notes.append("The zero frequency was in the corner of each frame, and was moved to the middle.")
        return np.fft.fftshift(y, axes=(1, 2))
    return y


def scan_of(
    y: Array, positions: Array, wavelength: float, distance: float, pixel: Array, choices: Choices, probe: Array | None
) -> Ptychography:
    """It asks for the focus distance if the frames are not those of a far field."""
    if choices[FOCUS_DISTANCE] is None and min(y.shape[1:]) >= FRAME_SIDES[0]:
        check_far_field(y, checks.finite("The positions", positions), wavelength, distance, pixel)
    return Ptychography(
        positions,
        y.shape[1:],
        wavelength=wavelength,
        distance=distance,
        detector_pixel=pixel,
        focus_distance=choices[FOCUS_DISTANCE],
        probe=probe,
    )


def is_in_pixels(A: Ptychography) -> bool:
    """A scan without a geometry has an object pixel of 1, and no length of it means meters."""
    return bool(np.allclose(A.pixel_size, 1))


def summary(A: Ptychography, choices: Choices) -> str:
    read = (
        f"Read {len(A.positions):,} frames of {A.frame_shape[0]} × {A.frame_shape[1]} "
        f"{'magnitudes' if choices.intensities is False else 'intensities'} "
        f"as a {'near' if A.is_near_field else 'far'}-field scan"
    )
    if is_in_pixels(A):
        return f"{read}. It has no geometry, so its lengths are in pixels of the object."
    pixel = " × ".join(dict.fromkeys(f"{1e9 * side:.4g}" for side in A.pixel_size))
    return (
        f"{read}, at a wavelength of {1e9 * A.wavelength:.4g} nm and {A.distance:.4g} m from the sample. "
        f"A pixel of the object is {pixel} nm."
    )
