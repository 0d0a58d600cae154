"""From a pair of arrays to the A and y that `solve` takes."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse

from .. import checks
from ..arrays import Array
from ..checks import InputError
from ..operators import CodedDiffraction
from .choices import Choices
from .inventory import Candidate, sized
from .names import Role

_MANY_MASKS = 32
_VECTORS_IN_A_RUN = 8  # of the signal's size


@dataclass(frozen=True)
class Model:
    A: Any
    y: Array
    signal_shape: tuple[int, ...]
    constraint: str | None = None


def matrix_model(matrix: Candidate, y: Array, is_column_major: bool, notes: list[str]) -> Model:
    y = y.ravel("F" if is_column_major else "C")
    if matrix.stored.is_sparse:
        matrix.allowance.check(f"A signal for {matrix}", 16 * _VECTORS_IN_A_RUN * sum(matrix.shape))
        A = scipy.sparse.csr_array(matrix.as_stored, dtype=complex if matrix.stored.kind == "c" else float)
        if not np.isfinite(A.data).all():
            raise InputError(f"{matrix} holds NaN or infinity. Remove or replace such entries.")
    else:
        A = checks.finite(str(matrix), matrix.values)
    sentence = f"{matrix} was taken for the matrix"
    if A.ndim == 3:
        is_last = A.shape[-1] == y.size and (A.shape[0] != y.size or matrix.stored.column_major)
        A = (np.moveaxis(A, -1, 0) if is_last else A).reshape(y.size, -1, order="F" if is_column_major else "C")
        sentence += ", with each picture in it flattened into a row. The result is flattened likewise"
    if A.shape[0] != y.size:
        A = A.T
        sentence += ", and transposed, to have one row for each measurement"
        if matrix.stored.kind == "c":
            sentence += ". If y is |A′x| with the conjugate transpose, conjugate the result"
    notes.append(f"{sentence}.")
    return Model(A, y, (A.shape[1],))


def masks_model(masks: Candidate, y: Array, is_column_major: bool, choices: Choices, notes: list[str]) -> Model:
    values, shape = checks.finite(str(masks), masks.values), masks.shape
    if _holds_phases(masks):
        values = np.exp(1j * values)
        notes.append(f"{masks} was taken for phases in radians, going by its name.")
    if y.ndim == 1:
        y = y.reshape(shape, order="F" if is_column_major else "C")
    stacking = choices.stacking or _stacking(masks, y)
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
    return Model(A, np.ascontiguousarray(patterns).reshape(stack.shape), stack.shape[1:])


def _holds_phases(masks: Candidate) -> bool:
    """A "phase mask" of ±1 holds the factors themselves."""
    if masks.stored.kind != "f" or not re.search("phase|angle", masks.label.rpartition(":")[2], re.IGNORECASE):
        return False
    return bool(np.pi / 2 <= np.abs(masks.values).max() <= 2 * np.pi + 1e-6)


def _stacking(masks: Candidate, y: Array) -> str:
    """Which axis counts the masks."""
    shape = masks.shape
    if y.shape != shape:
        is_first = y.shape == (*shape[1:], shape[0]) if y.ndim == len(shape) else shape[0] in y.shape
        return ("first" if shape[0] <= shape[1] else "last") if len(shape) == 2 else "first" if is_first else "last"
    # By Parseval's theorem, masks of one modulus give patterns of one energy.
    power = np.nan_to_num(y / (np.max(np.abs(y), where=np.isfinite(y), initial=0) or 1)) ** 2
    first, last = (
        np.moveaxis(power, axis, 0).reshape(shape[axis], -1).sum(axis=1).std() / shape[-1 - axis] for axis in (0, -1)
    )
    if min(first, last) < 0.01 * max(first, last):
        return "first" if first < last else "last"
    if len(shape) == 2 and (masks.role is Role.MASK or min(shape) >= _MANY_MASKS) and max(shape) < 4 * min(shape):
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
