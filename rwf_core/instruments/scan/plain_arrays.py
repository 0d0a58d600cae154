"""A scan as plain arrays: a stack of frames, their positions, and perhaps a probe."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ...files.names import Y_ROLES, Role
from ..common.appearance import could_be_magnitudes, is_axis, is_evenly_spaced
from ..common.choices import NONE, Choices, Parameter, ParameterNeeded
from ..common.given_files import GivenFiles
from ..common.inventory import Candidate, find, listed
from ..common.lengths import METERS
from ..common.roles import ChoiceNeeded
from .frames import GEOMETRY, StoredScan, magnitudes_of, scan_of, summary
from .geometry import FRAME_SIDES
from .geometry_checks import FOCUS_DISTANCE

POSITION_UNIT = Parameter(
    "position_unit",
    "Unit of the positions",
    "For a scan in plain arrays. Positions that span less than 1 are taken for meters, and others for pixels.",
    {"pixels": "Pixels of the object", "m": "Meters", "mm": "Millimeters", "um": "Micrometers", "nm": "Nanometers"},
    is_folded=True,
)
_COORDINATE = re.compile(
    r"(?:pos\w*?|scan|stage|motor|sample)?[_ .]?([xy])[_ .]?(?:pos\w*?)?(?:[_ ]*[(\[]?(\w+)[)\]]?)?"
)
_PLACES = re.compile(r"(?<![a-z])(pos|scan|translation|coord|shift|xy|yx)")
_PROBE = re.compile("probe|illumination")
_ACROSS_AND_DOWN = {"col": "x", "cols": "x", "column": "x", "row": "y", "rows": "y"}
_NOMINAL_PIXEL = 1024.0  # of the detector, in pixels of the object; a far-field fit does not depend on it


@dataclass(frozen=True)
class _Found:
    frames: Candidate
    is_last: bool  # the frames are counted along the last axis
    places: tuple[Candidate, ...]  # one table, or y and x


def is_plain_scan(files: GivenFiles, choices: Choices) -> bool:
    """Positions that are named as such make it one, even if their number is wrong."""
    arrays = files.candidates
    if any(
        each.role in (Role.MATRIX, Role.MASKS) and len(each.shape) == 3 and not each.is_named_by_file for each in arrays
    ):
        return False
    stacks = [each for each in arrays if len(each.shape) == 3 and each.role in (None, *Y_ROLES)]
    tables = [each for each in arrays if len(each.shape) == 2 and min(each.shape) <= 3 and _PLACES.search(_name(each))]
    return bool(_scans_in(arrays, choices) or (len(stacks) == 1 and tables and stacks[0].stored.kind in "iuf"))


def read_plain_scan(files: GivenFiles, choices: Choices) -> StoredScan:
    scans = _scans_in(files.candidates, choices)
    if not scans:
        raise InputError(
            f"A scan needs a stack of frames, and a position for each. There is {listed(files.candidates)}."
        )
    if len(scans) > 1:
        raise ChoiceNeeded(f"The frames could be any of {listed(each.frames for each in scans)}. Choose by name.")
    (found,), notes = scans, files.notes()
    frames = np.moveaxis(found.frames.values, -1, 0) if found.is_last else found.frames.values
    frames = frames.reshape(-1, *frames.shape[-2:])
    if choices.intensities is None and found.frames.naming and found.frames.naming.strength > 1:
        choices = replace(choices, intensities=not re.search("(?i)mag|amp|mod", found.frames.label))
    notes.append(f"{found.frames} was taken for the frames.")
    others = [each for each in files.candidates if each not in (found.frames, *found.places)]
    bad, marks = _bad_pixels(others, frames.shape, choices, notes)
    probe, probes = _probe(others, frames.shape[1:], notes)
    y = magnitudes_of(frames, None, bad, choices, notes, str(found.frames))
    A = scan_of(y, *_geometry(found, y.shape, choices, notes), choices, probe)
    if unused := [each for each in others if each not in (*marks, *probes) and not each.stored.is_fallback]:
        notes.append(f"Not used: {listed(unused)}.")
    return StoredScan(A, y, (summary(A, choices), *notes))


def _scans_in(candidates: list[Candidate], choices: Choices) -> list[_Found]:
    stacks = [find(candidates, "y", choices.y)] if choices.y else [e for e in candidates if e.role in (None, *Y_ROLES)]
    found = []
    for stack in (each for each in stacks if len(each.shape) in (3, 4) and each.stored.kind in "iuf"):
        for is_last in (True, False) if stack.stored.column_major else (False, True):
            sides = stack.shape[:2] if is_last else stack.shape[-2:]
            places = _places(candidates, stack.size // (sides[0] * sides[1]))
            is_stack = min(sides) >= FRAME_SIDES[0] and not (is_last and len(stack.shape) == 4)
            if places and is_stack and could_be_magnitudes(stack) and not stack.is_binary:
                found.append(_Found(stack, is_last, places))
                break
    return [each for each in found if each.frames.role] or found


def _name(array: Candidate) -> str:
    return re.split("[/.]", array.stored.name or array.file.partition(".")[0])[-1].lower().strip()[:40]


def _coordinate(vector: Candidate) -> tuple[str, str]:
    """Its letter and its unit, if its name is like "x", "pos_y" or "x (um)"."""
    name = _name(vector)
    match = _COORDINATE.fullmatch(_ACROSS_AND_DOWN.get(name, name))
    unit = match[2] or "" if match else ""
    return (match[1], unit) if match and unit in ("", "px", "pixels", *METERS) else ("", "")


def _places(candidates: list[Candidate], count: int) -> tuple[Candidate, ...]:
    real = [each for each in candidates if each.stored.kind in "iuf"]
    vectors = {_coordinate(each)[0]: each for each in real if each.shape == (count,)}
    if {"x", "y"} <= set(vectors) and not (is_axis(vectors["x"]) and is_axis(vectors["y"])):
        return vectors["y"], vectors["x"]
    tables = [each for each in real if each.shape in ((count, 2), (2, count), (count, 3), (3, count))]
    if named := [each for each in tables if _PLACES.search(_name(each))]:
        return (named[0],)
    # A table whose first column only counts holds one measurement for each picture of a matrix.
    unnamed = [each for each in tables if each.role is None and 2 in each.shape]
    return tuple(each for each in unnamed if len(unnamed) == 1 and not is_evenly_spaced(_table(each, count)[:, 0]))


def _table(places: Candidate, count: int) -> Array:
    return places.values if len(places.values) == count else places.values.T


def _geometry(
    found: _Found, shape: tuple[int, ...], choices: Choices, notes: list[str]
) -> tuple[Array, float, float, Array]:
    """The positions, the wavelength, the distance and the detector's pixel."""
    if len(found.places) == 2:
        positions, unit = np.column_stack([each.values for each in found.places]), _coordinate(found.places[0])[1]
    else:
        positions, unit = _table(found.places[0], shape[0]), ""
        positions = positions[:, 1::-1] if positions.shape[1] == 3 else positions  # (x, y, z)
    positions = checks.real(listed(found.places), positions)
    if not (span := np.ptp(positions, axis=0).max()):
        raise InputError(
            f"{listed(found.places)} holds one position only. A scan needs frames from overlapping places."
        )
    stated = found.places[0].stored.unit.strip().lower()
    unit = choices[POSITION_UNIT] or unit or (stated in METERS and stated) or ("m" if span < 1 else "pixels")
    order = "y down a frame and x across it" if found.places[0].size != 2 * shape[0] else "down, then across"
    notes.append(f"{listed(found.places)} gave the beam's positions ({order}), in {unit}.")
    wavelength, distance, side = (choices[each] for each in GEOMETRY)
    if lacking := [each for each in GEOMETRY if choices[each] is None]:
        if unit in METERS or choices[FOCUS_DISTANCE] or len(lacking) < len(GEOMETRY):
            raise ParameterNeeded("The arrays do not hold this scan's geometry.", "How was it recorded?", *lacking)
        # Each side of a frame spans the same angle, so that the object's pixels are 1 × 1.
        return positions, 1.0, _NOMINAL_PIXEL * shape[1], _NOMINAL_PIXEL * shape[1] / np.array(shape[1:])
    for each in GEOMETRY:
        checks.positive(each.name, choices[each])
    focus = choices[FOCUS_DISTANCE]
    pixel = side / (1 + np.divide(distance, focus)) if focus else wavelength * distance / (side * np.array(shape[1:]))
    return positions * METERS.get(unit, pixel), wavelength, distance, np.full(2, side)


def _bad_pixels(
    others: list[Candidate], shape: tuple[int, ...], choices: Choices, notes: list[str]
) -> tuple[Array | None, list[Candidate]]:
    roles = (Role.BAD_PIXELS, Role.GOOD_PIXELS, Role.DETECTOR_MASK, Role.MASK)
    maps = [each for each in others if each.role in roles and each.shape in (shape, shape[1:])]
    if choices.bad_pixels:
        maps = [] if choices.bad_pixels == NONE else [find(others, "bad_pixels", choices.bad_pixels)]
    if not maps:
        return None, []
    if maps[0].shape not in (shape, shape[1:]):
        raise InputError(f"bad_pixels = {maps[0]} does not have the shape of the frames, or of one of them.")
    marked = maps[0].values != 0
    zero_is_bad = maps[0].role is Role.GOOD_PIXELS or (maps[0].role is not Role.BAD_PIXELS and marked.mean() > 0.5)
    notes.append(f"{maps[0]} was taken for a map of bad pixels, where it is {'zero' if zero_is_bad else 'not zero'}.")
    return marked != zero_is_bad, maps[:1]


def _probe(others: list[Candidate], shape: tuple[int, ...], notes: list[str]) -> tuple[Array | None, list[Candidate]]:
    for each in others:
        is_probe = _PROBE.search(_name(each)) or (each.role is None and each.stored.kind == "c")
        modes_come_last = each.stored.column_major and len(each.shape) == 3
        if is_probe and (each.shape[:2] if modes_come_last else each.shape[-2:]) == shape:
            notes.append(f"{each} is the probe to start from{', by its first mode' * (len(each.shape) > 2)}.")
            return each.values[..., 0] if modes_come_last else each.values.reshape(-1, *shape)[0], [each]
    return None, []
