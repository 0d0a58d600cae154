"""Lists of numbers as people type them: 2,3,4 or first:last:step."""

import math
from collections.abc import Sequence
from contextlib import suppress

from ...checks import InputError

_MAX_VALUES = 1000


def parse_numbers(name: str, text: str) -> tuple[float, ...]:
    """Numbers and ranges first:last:step, separated by commas. A range includes its last value."""
    values: list[float] = []
    for part in text.split(","):
        try:
            numbers = [float(piece) for piece in part.split(":")]
        except ValueError:
            numbers = []
        if len(numbers) not in (1, 3) or not all(map(math.isfinite, numbers)):
            raise InputError(
                f"{name} = {part[:40]!r} is not understood. Write 2,3,4 or first:last:step, as in 2:6:0.5."
            )
        first, last, step = numbers if len(numbers) == 3 else (numbers[0], numbers[0], 1)
        if step <= 0 or last < first:
            raise InputError(f"{name} = {part[:40]!r} is an empty range. Give first ≤ last and a positive step.")
        if len(values) + (last - first) / step >= _MAX_VALUES:
            raise InputError(f"{name} has more than the limit of {_MAX_VALUES} values. Take a larger step.")
        values += [float(f"{first + i * step:.12g}") for i in range(int((last - first) / step + 1e-9) + 1)]
    return tuple(values)


def format_numbers(values: Sequence[float]) -> str:
    """Text that `parse_numbers` reads back, as a range where that is shorter."""
    listed = ",".join(f"{value:.12g}" for value in values)
    if len(values) > 4:
        span = f"{values[0]:.12g}:{values[-1]:.12g}:{values[1] - values[0]:.9g}"
        with suppress(InputError):
            if parse_numbers("values", span) == tuple(values):
                return span
    return listed
