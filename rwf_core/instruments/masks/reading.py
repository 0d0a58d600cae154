"""From stored masks and patterns to one stack of each."""

import re

import numpy as np

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ...files.names import Role
from ..common.choices import Choices, Parameter
from ..common.inventory import Candidate, sized
from .coded_diffraction import CodedDiffraction

_MANY_MASKS = 32
_FAR_MORE_EVEN = 0.01  # a ratio of spreads that chance does not give
STACKING = Parameter(
    "stacking",
    "Masks are counted along",
    "NumPy users stack masks along the first axis, and MATLAB users along the last.",
    {"first": "The first axis", "last": "The last axis", "single": "No axis: one 2-D mask"},
    is_folded=True,
)


def read_masks(
    masks: Candidate, y: Array, is_column_major: bool, choices: Choices, notes: list[str]
) -> tuple[CodedDiffraction, Array]:
    values, shape = checks.finite(str(masks), masks.values), masks.shape
    if _holds_phases(masks):
        values = np.exp(1j * values)
        notes.append(f"{masks} was taken for phases in radians, going by its name.")
    if y.ndim == 1:
        y = y.reshape(shape, order="F" if is_column_major else "C")
    stacking = choices[STACKING] or _stacking(masks, y)
    if stacking == "single" and values.ndim == 3:
        raise InputError(f"stacking = 'single' means one 2-D mask, but {masks} has three axes. Give 'first' or 'last'.")
    stack = values[None] if stacking == "single" else np.moveaxis(values, 0 if stacking == "first" else -1, 0)
    if stacking == "single" or (y.shape == shape and stacking == "first"):
        patterns = y
    else:
        patterns = np.moveaxis(y, -1 if y.shape == shape or y.shape[0] != len(stack) else 0, 0)
    if y.ndim == 2 and values.ndim == 3 and len(patterns) == len(stack):  # each pattern is a row or a column
        patterns = patterns.reshape(stack.shape, order="F" if is_column_major else "C")
    if patterns.shape != stack.shape[stacking == "single" :]:
        raise InputError(
            f"With stacking = {stacking!r}, patterns of shape {y.shape} do not fit {masks}. Try the other."
        )
    count = "one mask" if len(stack) == 1 else f"{len(stack)} masks"
    along = ", stacked along its last axis" if stacking == "last" else ""
    notes.append(f"{masks} was taken for {count} of {sized(stack.shape[1:])}{along}.")
    A = CodedDiffraction(stack, centered=bool(choices.centered))
    return A, np.ascontiguousarray(patterns).reshape(stack.shape)


def _holds_phases(masks: Candidate) -> bool:
    """A "phase mask" of ±1 holds the factors themselves."""
    if masks.stored.kind != "f" or not re.search("phase|angle", masks.label.rpartition(":")[2], re.IGNORECASE):
        return False
    return bool(np.pi / 2 <= np.abs(masks.values).max() <= 2 * np.pi + 1e-6)


def _unevenness(power: Array, axis: int) -> tuple[float, float]:
    """The spread of the slices' energies: their deviation, and their median one, which a wild frame does not move."""
    energies = np.moveaxis(power, axis, 0).reshape(power.shape[axis], -1).sum(axis=1) / power.shape[-1 - axis]
    return float(energies.std()), float(np.median(np.abs(energies - np.median(energies))))


def _stacking(masks: Candidate, y: Array) -> str:
    """Which axis counts the masks."""
    shape = masks.shape
    if y.shape != shape:
        is_first = y.shape == (*shape[1:], shape[0]) if y.ndim == len(shape) else shape[0] in y.shape
        return ("first" if shape[0] <= shape[1] else "last") if len(shape) == 2 else "first" if is_first else "last"
    # By Parseval's theorem, masks of one modulus give patterns of one energy.
    power = np.nan_to_num(y / (np.max(np.abs(y), where=np.isfinite(y), initial=0) or 1)) ** 2
    first, last = (_unevenness(power, axis) for axis in (0, -1))
    for stacking, own, other in (("first", first, last), ("last", last, first)):
        if own[0] < _FAR_MORE_EVEN * other[0] and own[1] <= other[1]:
            return stacking
    may_be_one = masks.role is Role.MASK or min(shape) >= _MANY_MASKS or len(masks.stored.shape) == 3  # a stack of one
    if len(shape) == 2 and may_be_one and max(shape) < 4 * min(shape):
        return "single"
    if (
        len(shape) == 3
        and (shape[0] == shape[1]) != (shape[1] == shape[2])
        and (shape[1] == shape[2]) != masks.stored.column_major
    ):
        return "first" if shape[1] == shape[2] else "last"  # square pictures, in the format's own order
    if shape[0] == shape[-1]:
        return "last" if masks.stored.column_major else "first"
    return "first" if shape[0] < shape[-1] else "last"
