"""Find a detector's faults in its frames, mend them and say so, unless the user overrules it."""

from collections.abc import Callable, Collection
from enum import StrEnum

import numpy as np

from ...arrays import Array
from ...notes import Note
from . import fault_finders
from .choices import NONE, Choices, Parameter
from .offset import camera_offset, is_stray_light


class Fault(StrEnum):
    """In the order of mending, since each can hide those after it. The value is the code of its note."""

    GAPS = "gaps"
    HOT_PIXELS = "hot-pixels"
    WILD_FRAMES = "wild-frames"
    SATURATION = "saturation"
    OFFSET = "offset"


_SMALLEST_SIDE = 8  # pixels; less is no camera's frame

DETECTOR_FAULTS = Parameter(
    "detector_faults",
    "Detector faults",
    "Gaps, hot pixels, wild frames and saturated pixels are left out, and a camera's offset is subtracted. "
    "If one of them is true signal, keep it.",
    {"keep": "Keep the frames as they are"}
    | {f"keep-{each}": f"Mend all but the {each.replace('-', ' ')}" for each in Fault},
    link="faults",
    not_given=("mend", "Find and mend them"),
    is_folded=True,
)


def mend(
    y: Array,
    choices: Choices,
    notes: list[str],
    faults: Collection[Fault] = tuple(Fault),
    fits_background: bool = False,
) -> Array:
    """The magnitudes with NaN at faulty pixels, and without a camera's offset. Clean frames come back as they are.

    `y` is one frame or a stack along the first axis, and may be overwritten. Each fault adds a note.
    A model that `fits_background` is left its stray light, since it ends closer so than after a subtraction.
    """
    if y.ndim not in (2, 3) or min(y.shape[-2:]) < _SMALLEST_SIDE or not (y > 0).any():
        return y
    frames, kept = y if y.ndim == 3 else y[None], []
    with np.errstate(all="ignore"):
        for each in (each for each in _FINDERS if each in faults):
            find, describe = _FINDERS[each]
            found = np.broadcast_to(find(frames), frames.shape)
            if found.any() and (frames[~found] > 0).any():
                notes.append(_note(each, describe(frames, found), "left out", choices))
                kept += [(found, frames[found])] * _is_kept(each, choices)
                frames[found] = np.nan  # if it is kept, only while the other finders look
        offset = camera_offset(frames) if Fault.OFFSET in faults else 0
        if offset and fits_background and is_stray_light(frames, offset):
            offset = 0
    for found, values in kept:
        frames[found] = values
    if offset:
        finding = f"Even the darkest pixels read about {offset:.4g}, which looks like a camera's offset"
        notes.append(_note(Fault.OFFSET, finding, "subtracted", choices))
        for frame in () if _is_kept(Fault.OFFSET, choices) else frames:
            frame[...] = np.sqrt(np.maximum(frame**2 - offset, 0))
    return y


def _is_kept(fault: Fault, choices: Choices) -> bool:
    has_no_bad_pixels = choices.bad_pixels == NONE and fault not in (Fault.WILD_FRAMES, Fault.OFFSET)
    return has_no_bad_pixels or choices[DETECTOR_FAULTS] in ("keep", f"keep-{fault}")


def _note(fault: Fault, finding: str, remedy: str, choices: Choices) -> Note:
    if _is_kept(fault, choices):
        return Note(f"{finding}: kept, as chosen.", f"kept-{fault}")
    overrule = f"To overrule that, give {DETECTOR_FAULTS.flag} keep-{fault}."
    return Note(f"{finding}: {remedy}. {overrule}", fault.value, cure=overrule)


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def _on_gaps(frames: Array, found: Array) -> str:
    pixels = _counted(int(found.any(axis=0).sum()), "pixel")
    return f"Gaps in the detector, which hold its largest integer or never any light, cover {pixels}"


def _on_hot_pixels(frames: Array, found: Array) -> str:
    return f"Found {_counted(int(found.any(axis=0).sum()), 'hot pixel')}, far above the pixels around"


def _on_wild_frames(frames: Array, found: Array) -> str:
    wild = np.flatnonzero(found.any(axis=(1, 2)))
    listed = ", ".join(map(str, wild[:6])) + ", …" * (len(wild) > 6)
    return f"Found {_counted(len(wild), 'wild frame')} ({listed}, counting from 0), unlike all the others"


def _on_saturation(frames: Array, found: Array) -> str:
    return f"The detector is saturated at {frames[found].max() ** 2:,.6g}, in {_counted(int(found.sum()), 'value')}"


_FINDERS: dict[Fault, tuple[Callable[[Array], Array], Callable[[Array, Array], str]]] = {
    Fault.GAPS: (lambda y: fault_finders.gap_codes(y) | fault_finders.dead_pixels(y), _on_gaps),
    Fault.HOT_PIXELS: (fault_finders.hot_pixels, _on_hot_pixels),
    Fault.WILD_FRAMES: (fault_finders.wild_frames, _on_wild_frames),
    Fault.SATURATION: (fault_finders.plateau, _on_saturation),
}
