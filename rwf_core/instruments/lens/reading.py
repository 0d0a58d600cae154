"""From a user's files to a stack through focus."""

import math
import re
from typing import Any

import numpy as np

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ...files.names import Role
from ..common.choices import Choices, Parameter, ParameterNeeded
from ..common.detector import flagged, leave_out_bad_pixels
from ..common.faults import DETECTOR_FAULTS, Fault, mend
from ..common.given_files import GivenFiles
from ..common.instrument import Instrument, Measurements
from ..common.inventory import Candidate, find, listed
from ..common.lengths import NANOMETERS, WAVELENGTH
from ..common.roles import ChoiceNeeded, Pairing
from .focal_stack import FocalStack
from .optics import FRAME_SIDES

APERTURE = Parameter("numerical_aperture", "Numerical aperture", "For a telescope, 1 over twice the f-number.")
PIXEL = Parameter(
    "pixel", "Pixel", "Its size at the star: for a microscope, the camera's over the magnification.", length=NANOMETERS
)
STEP = Parameter(
    "focus_step", "Focus step", "From one plane to the next; its sign sets that of the even modes.", length=NANOMETERS
)
PLANE = Parameter(
    "focus_plane", "Plane in focus", "Counted from 1. Without it, the middle of the stack.", is_folded=True
)
INDEX = Parameter("index", "Refractive index", "Of a lens's immersion medium. Without it, 1 for air.", is_folded=True)
OBSTRUCTION = Parameter(
    "obstruction", "Central obstruction", "Its diameter, as a share of the pupil's.", is_folded=True
)
PARAMETERS = (WAVELENGTH, APERTURE, PIXEL, STEP, PLANE, INDEX, OBSTRUCTION, DETECTOR_FAULTS)

_CROPPED_SIDES = (128, 256)  # the least and the most that is kept of a large frame
_STAR_WIDTHS, _BLUR_WIDTHS = 48, 1.2  # what a crop should span
_SHARPENS = 2.0  # by at least this factor a star's peak grows toward the focus
_STAYS = 0.1  # of the frame; the middle of the light moves less than this


def claims(files: GivenFiles, choices: Choices) -> bool:
    if any(_value(each, files, choices) is not None for each in (APERTURE, STEP)):
        return True
    arrays = [each for each in files.candidates if not each.stored.is_fallback]
    is_lone_stack = len(arrays) == 1 and len(arrays[0].shape) == 3 and arrays[0].stored.kind in "iuf"
    return is_lone_stack and _looks_like_a_star(_planes_first(arrays[0]))


def _looks_like_a_star(frames: Array) -> bool:
    """Its light stays in one place and in every plane, and gathers toward one of them."""
    if min(frames.shape[1:]) < FRAME_SIDES[0]:
        return False
    some = np.nan_to_num(frames[:: -(-len(frames) // 32)].astype(float))
    light = some - np.quantile(some, 0.1, axis=(1, 2), keepdims=True)
    peaks, totals = light.max(axis=(1, 2)), light.sum(axis=(1, 2))
    if not (totals.min() > totals.max() / 3 > 0 and peaks.max() > _SHARPENS * peaks.min()):
        return False
    middles = [[np.average(at, weights=frame**2) for at in np.indices(frame.shape)] for frame in light]
    return bool(np.ptp(middles, axis=0).max() < _STAYS * min(frames.shape[1:]) and peaks.max() > 20 * light.mean())


def _value(parameter: Parameter, files: GivenFiles, choices: Choices) -> Any:
    """As the user says, or else a single number of that name in the files."""
    if choices[parameter] is not None:
        return choices[parameter]
    for array in (array for contents in files.contents.values() for array in contents.arrays):
        if re.split("[/.]", array.name)[-1] == parameter.name and math.prod(array.shape) == 1 and array.kind in "iuf":
            return float(np.ravel(array.read())[0])
    return None


def _planes_first(stack: Candidate) -> Array:
    shape = stack.shape
    if len(shape) == 2:
        return stack.values[None]
    is_last = shape[0] == shape[1] != shape[2] or (stack.stored.column_major and shape[1] != shape[2])
    return np.moveaxis(stack.values, -1, 0) if is_last else stack.values


def _the_stack(files: GivenFiles, choices: Choices) -> Candidate:
    found = [find(files.candidates, "y", choices.y)] if choices.y else files.candidates
    found = [each for each in found if len(each.shape) in (2, 3) and each.stored.kind in "iuf"]
    found = [each for each in found if len(each.shape) == 3] or [each for each in found if not each.is_binary]
    if len(found) > 1:
        found = [each for each in found if each.role in (Role.INTENSITIES, Role.MAGNITUDES)] or found
    if len(found) != 1:
        raise ChoiceNeeded(
            f"A lens needs one stack of real frames, and the files hold: {listed(found or files.candidates)}. "
            "Choose it by name, or save the planes as one array."
        )
    return found[0]


def read(instrument: Instrument, files: GivenFiles, choices: Choices) -> Measurements:
    stack, notes = _the_stack(files, choices), files.notes()
    stored = _planes_first(stack)
    given = {each.name: _value(each, files, choices) for each in PARAMETERS[:-1]}
    needed = [
        each for each in (WAVELENGTH, APERTURE, PIXEL, STEP)[: 4 if len(stored) > 1 else 3] if given[each.name] is None
    ]
    if needed:
        reason = (
            f"{stack} was taken for pictures of a point through focus, and the files do not say how they were made."
        )
        raise ParameterNeeded(reason, "Through which optics?", *needed)
    step, plane = given.pop(STEP.name) or 0.0, given.pop(PLANE.name)
    if len(stored) > 1 and not (step and math.isfinite(step)):
        raise InputError(f"focus_step = {step:g} is not allowed. Give the meters from one plane to the next.")
    plane = (len(stored) + 1) / 2 if plane is None else plane
    defocus = checks.finite("focus_plane", np.arange(1, len(stored) + 1) - plane) * step
    optics = {name: value for name, value in given.items() if value is not None}

    are_intensities = choices.intensities
    if are_intensities is None:
        are_intensities = not stack.label.lower().startswith(("mag", "amp", "mod"))
    y = _magnitudes(stored, are_intensities)
    notes.append(
        f"{stack} was taken for the {'intensities' if are_intensities else 'magnitudes'} of a point in "
        f"{len(y)} plane{'s' * (len(y) > 1)}, with plane {plane:g} in focus."
    )
    leave_out_bad_pixels(y, Pairing(Role.SUPPORT, None, stack), files.candidates, choices, notes)
    # The recipe fits an offset, and planes are unlike each other by right.
    y = mend(y, choices, notes, (Fault.GAPS, Fault.HOT_PIXELS, Fault.SATURATION))
    if not np.fmax.reduce(y, axis=None) > np.fmin.reduce(y, axis=None):
        raise InputError(f"{stack} is blank, so there is no star to fit. Check the file.")
    y = _around_the_star(y, defocus, optics, notes)
    A = FocalStack(defocus, y.shape[1:], **optics)
    notes.append(
        f"The wavelength is {1e9 * A.wavelength:.4g} nm, the aperture {A.numerical_aperture:.3g}, a pixel "
        f"{1e9 * A.pixel:,.0f} nm and a focus step {1e9 * step:,.0f} nm."
    )
    return Measurements(A, y, instrument, A.pupil_shape, (*notes, *files.unread))


def _magnitudes(stored: Array, are_intensities: bool) -> Array:
    values = stored.astype(float)
    values[flagged(stored, values, are_counts=False)] = np.nan
    if not are_intensities:
        return values
    # Clipping what a subtracted background left below zero would add light. The recipe fits this lift instead.
    lift = -min(float(np.nanquantile(values, 1e-4)), 0) if np.isfinite(values).any() else 0
    return np.sqrt(np.maximum(values + lift, 0))


def _around_the_star(y: Array, defocus: Array, optics: dict[str, float], notes: list[str]) -> Array:
    import scipy.ndimage

    shape = tuple(min(side, _CROPPED_SIDES[0]) for side in y.shape[1:])
    if shape == y.shape[1:]:
        return y
    small = FocalStack(defocus, (shape[0], shape[1]), **optics)
    side = np.clip(max(_STAR_WIDTHS / small.band, 2 * _BLUR_WIDTHS * small.blur_radius), *_CROPPED_SIDES)
    sides = np.minimum(y.shape[1:], 2 * math.ceil(side / 2))
    light = np.nansum(y**2, axis=0)
    middle = np.unravel_index(scipy.ndimage.gaussian_filter(light, 3).argmax(), light.shape)
    top, left = np.clip(middle - sides // 2, 0, y.shape[1:] - sides)
    if (sides < y.shape[1:]).any():
        notes.append(
            f"The frames were cut to {sides[0]}×{sides[1]} pixels around the star, from row {top} and column {left}."
        )
    return y[:, top : top + sides[0], left : left + sides[1]].copy()
