"""Arrays in text, as spreadsheets, MATLAB, Octave, NumPy, pandas and R write them."""

import re
from collections import Counter

import numpy as np

from .. import tables
from ..arrays import Array
from ..checks import InputError
from . import cells
from .limits import MAX_ARRAYS, Allowance
from .names import Role, role_named
from .stored import Contents, damage_reported, in_memory
from .text_table import Table, parse_table

_FEW_COLUMNS = 6
_BYTES_PER_CELL = 80  # as a Python string, before it is a number
_NUMBERED = re.compile(r"\D*(\d{1,9})")
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def read_text(data: bytes, allowance: Allowance) -> Contents | None:
    """None if the data is not text."""
    text = tables.decode(data).rstrip("\0\x1a").replace("\ufeff", "")
    if _BINARY.search(text, 0, 100_000):
        return None
    if text.startswith("%%MatrixMarket"):
        raise InputError("The file is in the Matrix Market format. Save it as .mat, or with scipy.sparse.save_npz.")
    allowance.check("The table", _BYTES_PER_CELL * max(map(text.count, ",;\t|\r\n ")))
    lines = list(enumerate(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1))
    contents = Contents("text")
    if re.search(r"^# name: .*\s+# type: ", text[:10_000], re.MULTILINE):
        _add_octave_variables(contents, lines, allowance)
    else:
        _add_table(contents, parse_table(lines, contents.notes, allowance))
    return contents


def _add_table(contents: Contents, table: Table) -> None:
    values, names = table.values, table.names
    if values.shape[1] == 1:
        _add_column(contents, names[0] if names else table.title, values[:, 0], table.lines)
        return
    roles = (Role.MAGNITUDES, Role.INTENSITIES, Role.TRUTH, Role.BAD_PIXELS, Role.GOOD_PIXELS)
    apart = [place for place, name in enumerate(names) if (found := role_named(name)) and found.role in roles]
    stems = Counter(name.rstrip("0123456789") for name in names if name[-1:].isdigit())
    apart = [place for place in apart if not _is_in_series(names[place], stems)]
    if len(apart) > _FEW_COLUMNS or len(set(names)) < len(names) or len(values) == 1:
        apart = []
    rest = [place for place in range(values.shape[1]) if place not in apart]
    contents.arrays += [in_memory(names[place], _real_if_so(values[:, place])) for place in apart]
    if rest:
        numbers = [int(match[1]) for place in rest if names and (match := _NUMBERED.fullmatch(names[place]))]
        if numbers != sorted(numbers):
            contents.notes.append("The numbers in the header are out of order. The columns keep the file's order.")
        title = table.title if not apart and role_named(table.title) and not names else ""
        contents.arrays.append(in_memory(title, values[:, rest] if apart else values))
    if 1 < len(rest) <= _FEW_COLUMNS and len(values) > 1:
        for place in rest:
            name = (names and names[place]) or f"column {place + 1}"
            contents.arrays.append(in_memory(name, _real_if_so(values[:, place]), is_fallback=True))


def _is_in_series(name: str, stems: Counter[str]) -> bool:
    """x1, x2, x3 and so on head the columns of a matrix."""
    stem = name.rstrip("0123456789")
    return stem != name and stem.lower().strip("_ ") == "x" and stems[stem] > 1


def _add_column(contents: Contents, name: str, column: Array, lines: list[int]) -> None:
    name = name[:60] if role_named(name) else ""
    contents.arrays.append(in_memory(name, column))
    if column[0] == 0:  # the header that pandas writes for a column without a name
        contents.arrays.append(in_memory(f"{name} (below its header, 0)".strip(), column[1:], is_fallback=True))
    if len(lines) < (span := lines[-1] - lines[0] + 1):
        spread = np.full(span, np.nan, column.dtype)
        spread[np.subtract(lines, lines[0])] = column
        contents.arrays.append(in_memory(f"{name} (empty lines as missing)".strip(), spread, is_fallback=True))


def _real_if_so(column: Array) -> Array:
    return column if column.imag.any() else column.real


def _add_octave_variables(contents: Contents, lines: list[tuple[int, str]], allowance: Allowance) -> None:
    """What Octave's `save` writes by default, even into a file named .mat."""
    starts = [place for place, (_, line) in enumerate(lines) if line.startswith("# name: ")][:MAX_ARRAYS]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        block = [line for _, line in lines[start:end] if line.strip()]
        facts = {key: fact for key, _, fact in (line[2:].partition(": ") for line in block if line.startswith("#"))}
        name, kind = facts.get("name", "").strip(), facts.get("type", "").strip()
        if not kind.endswith("matrix"):
            continue
        if kind.startswith("sparse") or "diagonal" in kind or "permutation" in kind:
            contents.unread[name] = f"{name!r} is a {kind} in Octave's text format. Save it with -v7."
            continue
        words = [word for line in block if not line.startswith("#") for word in line.split()]
        allowance.take(repr(name), 16 * len(words))
        with damage_reported(repr(name)):
            rank = int(facts.get("ndims", 0))
            shape = [int(side) for side in (words[:rank] if rank else (facts["rows"], facts["columns"]))]
            values = np.reshape([cells.value(word, ".") for word in words[rank:]], shape, order="F" if rank else "C")
        contents.arrays.append(in_memory(name, values, column_major=True))
