"""Do the frames agree with the geometry that a scan states?"""

import math

import numpy as np

from ...arrays import Array
from ...notes import Note
from ..common.choices import Length, Parameter, ParameterNeeded
from .motion import INVERTED, UPRIGHT, Motion, mean_intensity, neighbors, shadow_motion
from .ptychography import Ptychography

_EVENLY_LIT = 0.93  # mean over root mean square of a frame's magnitudes; speckle has 0.89, and a far field much less
_PARALLEL = 0.05  # a magnification this close to 1 cannot be told from 1
_SAME_SCALE = 1.15
_TOO_WIDE = 1.4  # windows; scattering makes a beam that just fits look wider
WRONG_WAY = "orientation"  # the code of a note

FOCUS_DISTANCE = Parameter(
    "focus_distance",
    "Focus distance",
    "For a near-field scan: from the focus to the sample. It is negative if the sample comes first, "
    "inf for a parallel beam, and 0 for a far-field scan.",
    length=Length("mm", "millimeters", 1e-3),
    link="focus",
)


def measured_frames(y: Array) -> Array:
    return np.flatnonzero([(frame > 0).any() for frame in y])


def check_far_field(y: Array, positions: Array, wavelength: float, distance: float, detector_pixel: Array) -> None:
    """Ask for the focus distance if the far-field model cannot have made these frames."""
    used = measured_frames(y)
    window = wavelength * distance / detector_pixel  # the widest beam whose far field the detector resolves
    sample = np.unique(np.linspace(0, len(used) - 1, 32).astype(int))
    steps = np.abs(positions[used][neighbors(positions[used], sample)] - positions[used[sample]])
    motion = shadow_motion(y, used, positions, detector_pixel)
    # An astigmatic beam mirrors the shadow in the far field too, so a mirrored one is a weaker sign.
    too_wide = _TOO_WIDE * window * (1 if motion and motion.is_along_the_axes else 2)
    if motion and np.any(_beam_width(y) * detector_pixel / motion.magnification > too_wide):
        sign = "each frame shows the sample's shadow, which moves with the scan"
    elif np.median([np.nanmean(frame) / np.nanmean(frame**2) ** 0.5 for frame in y[used[sample]]]) > _EVENLY_LIT:
        sign = "the light fills each frame evenly"
    elif np.median((steps / window).max(axis=1)) > 1:
        sign = "in the far field, its positions would be too far apart to overlap"
    else:
        return
    estimate = _focus_distance(motion, distance) if motion and motion.orientation == UPRIGHT else None
    raise ParameterNeeded(
        f"This scan looks like near field: {sign}.",
        "How far is the sample from the focus of the beam?",
        FOCUS_DISTANCE,
        estimates={FOCUS_DISTANCE.name: estimate} if estimate else None,
    )


def geometry_fault(A: Ptychography, y: Array) -> Note | None:
    """A sentence, if the sample's shadow does not move as the geometry says."""
    motion = shadow_motion(y, measured_frames(y), A.positions, A.detector_pixel)
    if motion is None:
        return None
    wrong_way = "The sample's shadow moves as if the positions were {}. Check their signs, and the detector's axes."
    if not motion.is_along_the_axes:
        return Note(wrong_way.format(motion.orientation), WRONG_WAY)
    if A.focus_distance is None:
        return None  # any magnification is a defocus of the probe
    ratio = motion.signed_magnification / (1 + A.distance / A.focus_distance)
    if ratio < 0:
        return Note(wrong_way.format(INVERTED), WRONG_WAY)
    if 1 / _SAME_SCALE < ratio < _SAME_SCALE:
        return None
    return Note(
        f"The sample's shadow moves {ratio:.2g} times as far as the geometry says. That suggests "
        f"{_in_words(_focus_distance(motion, A.distance))}, unless the positions or the detector's distance are wrong.",
        "magnification",
    )


def _beam_width(y: Array) -> float:
    """In pixels, the side of an even square with the same sum and sum of squares as the mean frame."""
    flat = mean_intensity(y)
    return float(flat.sum() / np.linalg.norm(flat))


def _focus_distance(motion: Motion, distance: float) -> float:
    excess = motion.signed_magnification - 1
    return distance / excess if abs(excess) > _PARALLEL else math.inf


def _in_words(focus_distance: float) -> str:
    return "a parallel beam" if focus_distance == math.inf else f"a focus distance of about {focus_distance:.2g} m"
