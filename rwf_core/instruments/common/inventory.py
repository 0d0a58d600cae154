"""The arrays of all the files, each under one label, with the role that its name suggests."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from ...checks import InputError
from ...files.formats import blamed_on
from ...files.joining import with_members_joined, with_parts_joined
from ...files.limits import Allowance, unpacked_size
from ...files.names import PLAINLY, Naming, Role, role_named
from ...files.stored import Contents, Stored

_LISTED = 12


@dataclass(frozen=True, eq=False)
class Candidate:
    label: str
    file: str
    stored: Stored
    naming: Naming | None
    is_named_by_file: bool
    allowance: Allowance

    @property
    def shape(self) -> tuple[int, ...]:
        """Without axes of length 1, so that a row or a column is a vector."""
        return tuple(int(side) for side in self.stored.shape if side != 1)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def role(self) -> Role | None:
        return self.naming.role if self.naming else None

    def without_file_name(self) -> "Candidate":
        """The same array, as if its file's name said nothing."""
        if not self.is_named_by_file:
            return self
        stored = replace(self.stored, read=lambda: self.as_stored)
        return replace(self, stored=stored, naming=None, is_named_by_file=False)

    @cached_property
    def as_stored(self) -> Any:
        with blamed_on(self.file):
            return self.stored.read()

    @cached_property
    def values(self) -> Array:
        if not self.stored.is_sparse:
            return self.as_stored.reshape(self.shape)
        self.allowance.take(repr(self.label), unpacked_size(self.shape, self.stored.kind == "c"))
        return self.as_stored.toarray().reshape(self.shape)

    @cached_property
    def is_binary(self) -> bool:
        """Zero and at most one other value."""
        if self.stored.kind in "bc":
            return self.stored.kind == "b"
        return bool(np.all((self.values == 0) | (self.values == self.values.max())))

    def __str__(self) -> str:
        traits = [sized(self.shape), *["complex"] * (self.stored.kind == "c"), *["sparse"] * self.stored.is_sparse]
        return f"{self.label!r} ({', '.join(traits)})"


def sized(shape: tuple[int, ...]) -> str:
    return f"{shape[0]} values" if len(shape) == 1 else "×".join(map(str, shape))


def listed(candidates: Iterable[object]) -> str:
    names = list(map(str, candidates))
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED} more" if len(names) > _LISTED else "")


def candidates_in(files: list[tuple[str, Contents]], allowance: Allowance) -> list[Candidate]:
    """Scalars and empty arrays are left out."""
    arrays = [
        (file, array)
        for file, contents in files
        for array in with_parts_joined(with_members_joined(contents.arrays))
        if math.prod(array.shape) > 1
    ]
    uses = Counter(array.name for _, array in arrays)
    per_file = Counter(file for file, array in arrays if not array.is_fallback)
    tables = {file for file, contents in files if contents.format == "text"}
    candidates = []
    for file, array in arrays:
        name = array.name
        if not name or name.startswith("("):
            label = f"{file} {name}".strip()
        else:
            label = name if uses[name] == 1 else f"{file}:{name}"
        naming = role_named(name if file in tables else re.split(r"[/.]", name)[-1])
        if naming and naming.role in (Role.MATRIX, Role.MASKS) and max(array.shape) == math.prod(array.shape):
            naming = None
        by_file = role_named(file.partition(".")[0]) if per_file[file] == 1 else None
        # A bare header such as "y" or "data" says less than a file called intensities.csv.
        says_more = by_file and by_file.role is Role.INTENSITIES and naming and naming.role is Role.MAGNITUDES
        if array.role:
            candidates.append(Candidate(label, file, array, Naming(array.role, PLAINLY), False, allowance))
        elif by_file and (not naming or (says_more and naming.strength == 1)):
            candidates.append(Candidate(label, file, array, by_file, True, allowance))
        else:
            candidates.append(Candidate(label, file, array, naming, False, allowance))
    return candidates


def find(candidates: list[Candidate], argument: str, name: object) -> Candidate:
    """By its label, or else by the end of it, or by its file."""
    if not isinstance(name, str):
        raise InputError(f"{argument} must be the name of an array in the files. They hold: {listed(candidates)}.")
    for matches in (
        lambda each: each.label == name,
        lambda each: name.lstrip("/") in (each.stored.name, f"{each.file}:{each.stored.name}"),
        lambda each: re.split(r"[/.]", each.stored.name)[-1] == name,
        lambda each: each.file == name and not each.stored.is_fallback,
    ):
        if len(found := list(filter(matches, candidates))) == 1:
            return found[0]
    raise InputError(f"{argument} = {name[:80]!r} does not name one array. Choose from: {listed(candidates)}.")
