"""A single diffraction pattern: its support, its center, and the pixels that measured nothing."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array
from ...checks import InputError
from ...notes import Note
from ..common.choices import NONE, Choices
from ..common.faults import mend
from ..common.instrument import Instrument, Measurements
from ..common.inventory import Candidate
from .centering import SMALLEST_SIDE, Center, find_center, looks_centered, looks_real, recentered
from .oversampled_fourier import OversampledFourier
from .parameters import BINNING, CANDIDATE, CENTER_COLUMN, CENTER_ROW, CROP, SUPPORT_SIZE
from .preparation import Prepared, prepare
from .shadows import beam_stop, blank_strips, one_sided_shadows

_SMALLEST_SHADOW = 20  # pixels


@dataclass(frozen=True, eq=False)
class MeasuredPattern(Measurements):
    """`y` is the whole frame, mended and centered."""

    prepared: Prepared | None = field(default=None, repr=False)  # for the search, if the support is unknown
    support_size: int | None = None
    candidate: int | None = None


def can_be_searched(support: Array) -> bool:
    return support.ndim == 2 and min(support.shape) >= SMALLEST_SIDE and bool(support.all())


def read_pattern(
    instrument: Instrument, support: Candidate | None, y: Array, choices: Choices, notes: list[str]
) -> MeasuredPattern:
    if not (y > 0).any():
        raise InputError("The pattern has no positive value, so there is nothing to recover. Check the file.")
    inside = _support(support, y.shape, choices, notes)
    centered = looks_centered(y / np.nanmax(y)) if choices.centered is None else choices.centered
    if choices.centered is None:
        notes.append(f"Its zero frequency looks to be {'in the middle' if centered else 'in the corner'}.")
    # A shadow's edge could pass for hot pixels, and an offset hides a shadow.
    frame = _without_shadows(y if centered else np.fft.fftshift(y), choices, notes)
    frame = _without_shadows(mend(frame, choices, notes), choices, notes)
    if y.ndim == 2 and min(y.shape) >= SMALLEST_SIDE:
        frame, center = _centered(frame, centered, choices, notes)
    else:
        center = Center((0.0,) * y.ndim, looks_real(frame / np.nanmax(frame)))
    notes.append(f"It {'has' if center.is_symmetric else 'lacks'} the symmetry of a real object's pattern.")
    prepared = prepare(frame, center, choices[CROP], choices[BINNING]) if can_be_searched(inside) else None
    notes += prepared.notes if prepared else _on_idle_choices(choices)
    frame = frame if center.may_be_tilt else recentered(frame, center.offset)
    return MeasuredPattern(
        OversampledFourier(inside, centered=centered),
        frame if centered else np.fft.ifftshift(frame),
        instrument,
        y.shape,
        constraint="nonnegative" if center.is_symmetric else None,
        prepared=prepared,
        support_size=choices[SUPPORT_SIZE],
        candidate=choices[CANDIDATE],
    )


def _support(support: Candidate | None, shape: tuple[int, ...], choices: Choices, notes: list[str]) -> Array:
    size, most = choices[SUPPORT_SIZE], int(np.prod(shape)) // 2
    if size is not None and not 1 <= size <= most:
        raise InputError(
            f"support_size = {size} is not allowed. Give from 1 to {most:,}, half of the pattern's pixels."
        )
    if support is None:
        notes.append("It is a single diffraction pattern without a support, so one is searched for.")
        return np.ones(shape, bool)
    padded = ", and padded to the pattern's size" if support.shape != shape else ""
    notes.append(f"{support} was taken for the support of a single diffraction pattern{padded}.")
    return np.pad(support.values, [(0, side - own) for side, own in zip(shape, support.shape, strict=True)])


def _without_shadows(frame: Array, choices: Choices, notes: list[str]) -> Array:
    if choices.bad_pixels == NONE:
        return frame
    if (strips := blank_strips(frame)).any():
        frame = np.where(strips, np.nan, frame)
        notes.append(Note(f"{strips.sum():,} zeros fill whole rows or columns: they count as missing.", "blank-strips"))
    if (shadow := beam_stop(frame)).sum() > 1:
        frame = np.where(shadow, np.nan, frame)
        taken = f"The {shadow.sum():,} dark pixels in its middle were taken for a beam stop: they count as missing."
        notes.append(Note(taken, "beam-stop"))
    return frame


def _centered(frame: Array, centered: bool, choices: Choices, notes: list[str]) -> tuple[Array, Center]:
    """The frame without any shadow that only its center reveals, and that center.

    The user counts rows and columns as they are stored.
    """
    origin = [side // 2 if centered else 0 for side in frame.shape]
    given = []
    for parameter, zero, side in zip((CENTER_ROW, CENTER_COLUMN), origin, frame.shape, strict=True):
        if (place := choices[parameter]) is not None and not -1 < place < side:
            raise InputError(f"{parameter.name} = {place:g} is outside the pattern. Give from 0 to {side - 1}.")
        given.append(None if place is None else (place - zero + side // 2) % side - side // 2)
    center = find_center(frame / np.nanmax(frame), tuple(given))
    if choices.bad_pixels != NONE and (shadows := one_sided_shadows(frame, center.offset)).sum() >= _SMALLEST_SHADOW:
        cleared = np.where(shadows, np.nan, frame)
        # A complex object's pattern is one-sided too, but all over.
        if (better := find_center(cleared / np.nanmax(cleared), tuple(given))).is_symmetric:
            frame, center = cleared, better
            taken = (
                f"{shadows.sum():,} pixels are far darker than their opposites, as in a shadow: they count as missing."
            )
            notes.append(Note(taken, "shadow"))
    if any(center.offset):
        row, column = (f"{round(zero + each, 2):g}" for zero, each in zip(origin, center.offset, strict=True))
        cure = "To overrule that, give --center-row and --center-column." * (None in given)
        finding = f"Its center is at row {row} and column {column}, counting from 0, and the pattern was moved by that."
        if center.may_be_tilt:
            finding = (
                f"If the object is real, the pattern's center is at row {row} and column {column}, counting from 0."
            )
        notes.append(Note(f"{finding} {cure}".strip(), "center", cure=cure))
    return frame, center


def _on_idle_choices(choices: Choices) -> list[Note]:
    idle = " and ".join(each.name for each in (SUPPORT_SIZE, CANDIDATE, CROP, BINNING) if choices[each] is not None)
    return [Note(f"No support is searched for, so the choice of {idle} had no effect.", "no-search")] * bool(idle)
