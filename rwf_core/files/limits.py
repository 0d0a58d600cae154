"""How much a file of measurements may hold. Every size is checked before memory is taken."""

import math
from dataclasses import dataclass

from ..checks import InputError

MAX_ARRAYS = 10_000  # names in one file
MAX_DEPTH = 32  # of structs and cells


@dataclass(frozen=True)
class Limits:
    file_bytes: int = 8 * 10**9
    text_bytes: int = 10**9
    unpacked_bytes: int = 4 * 10**9  # of the arrays that are read, in double precision


class Allowance:
    """What is left of the limit on unpacked arrays, while one set of files is read."""

    def __init__(self, limits: Limits | None = None) -> None:
        self.limits = limits or Limits()
        self._taken = 0

    def check(self, what: str, size: int) -> None:
        if self._taken + size > self.limits.unpacked_bytes:
            raise InputError(
                f"{what} would bring the unpacked arrays to {in_bytes(self._taken + size)}, past the limit of "
                f"{in_bytes(self.limits.unpacked_bytes)}. Crop or bin the data, or save only the arrays needed."
            )

    def take(self, what: str, size: int) -> None:
        self.check(what, size)
        self._taken += size


def unpacked_size(shape: tuple[int, ...], is_complex: bool) -> int:
    return math.prod(map(int, shape)) * (16 if is_complex else 8)


def in_bytes(size: int) -> str:
    size = min(size, 10**300)
    return f"{size / 1e9:.3g} GB" if size >= 10**9 else f"{size / 1e6:.3g} MB"
