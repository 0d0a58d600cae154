"""The one error that bad input raises, and the checks that raise it."""

import math
import reprlib
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np

from .arrays import Array


class InputError(ValueError):
    """Bad input. The message names the argument, its value and the cure."""


def choice(name: str, value: Any, valid: Collection[Any]) -> Any:
    if not isinstance(value, str | None) or value not in valid:
        names = ", ".join(map(str, valid))
        raise InputError(f"{name} = {reprlib.repr(value)} is not known. Choose one of: {names}.")
    return value


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} = {reprlib.repr(value)} is not allowed. Give True or False.")
    return bool(value)


def integer(name: str, value: Any, low: int, high: float = math.inf) -> int:
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole or not low <= value <= high:
        span = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
        raise InputError(f"{name} = {reprlib.repr(value)} is not allowed. Give a whole number {span}.")
    return int(value)


def positive(name: str, value: Any) -> float:
    if not _is_finite_number(value) or value <= 0:
        raise InputError(f"{name} = {reprlib.repr(value)} is not allowed. Give a finite, positive number.")
    return float(value)


def nonnegative(name: str, value: Any) -> float:
    if not _is_finite_number(value) or value < 0:
        raise InputError(f"{name} = {reprlib.repr(value)} is not allowed. Give a finite number, 0 or more.")
    return float(value)


def _is_finite_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def numbers(name: str, value: Any) -> Array:
    """`value` as a non-empty float64 or complex128 array, copied only if it is not one already."""
    try:
        array = np.asarray(value)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} is not an array of numbers. Give rows of equal length.") from error
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} = {reprlib.repr(value)} does not hold numbers. Give a numeric array.")
    if array.size == 0:
        raise InputError(f"{name} is empty (shape {array.shape}). Give at least one value.")
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def finite(name: str, value: Any) -> Array:
    array = numbers(name, value)
    good = np.isfinite(array)
    if not good.all():
        place = tuple(int(i) for i in np.unravel_index(good.argmin(), array.shape))
        raise InputError(
            f"{name} holds NaN or infinity ({array[place]} at index {place}). Remove or replace such entries."
        )
    return array


def real(name: str, value: Any, cure: str = "Give real numbers.") -> Array:
    array = finite(name, value)
    if np.iscomplexobj(array):
        raise InputError(f"{name} is complex. {cure}")
    return array


def flattened(name: str, array: Array, shape: tuple[int, ...]) -> Array:
    """`array` as a vector, if it has `shape` or is already a vector, row or column of that size."""
    squeezed = array.squeeze().shape
    if squeezed not in (tuple(side for side in shape if side != 1), (math.prod(shape),)):
        raise InputError(f"{name} has shape {array.shape}, which does not match. Give it shape {shape}.")
    return array.reshape(-1)
