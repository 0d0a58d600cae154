"""Arrays in text, as spreadsheets, MATLAB, Octave, NumPy, pandas and R write them."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import tables
from ..arrays import Array
from ..checks import InputError
from . import cells
from .limits import MAX_ARRAYS, Allowance
from .names import Role, role_named
from .stored import Contents, damage_reported, in_memory

_SAMPLE = 24  # lines that decide the delimiter, and which columns are labels
_FEW_COLUMNS = 6
_BYTES_PER_CELL = 80  # as a Python string, before it is a number
_COMMENT = re.compile(r"""\s*"?(#(?!(N/A|NV|DIV/0!|NUM!|VALUE!|REF!|NAME\?))|%|//|sep=)""")
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_ROW_NUMBER_NAMES = {"", "#", "i", "k", "n", "id", "idx", "index", "no", "nr", "number", "pixel", "row", "unnamed: 0"}


class _Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class _Table:
    values: Array
    names: list[str]  # of the columns; empty without a header
    lines: list[int]  # of the rows
    title: str


def read_text(data: bytes, allowance: Allowance) -> Contents | None:
    """None if the data is not text."""
    text = tables.decode(data).rstrip("\0\x1a").replace("\ufeff", "")
    if _BINARY.search(text, 0, 100_000):
        return None
    allowance.check("The table", _BYTES_PER_CELL * max(map(text.count, ",;\t|\r\n ")))
    lines = list(enumerate(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1))
    contents = Contents("text")
    if re.search(r"^# name: .*\s+# type: ", text[:10_000], re.MULTILINE):
        _add_octave_variables(contents, lines, allowance)
    else:
        _add_table(contents, _parse(lines, contents.notes, allowance))
    return contents


def _parse(lines: list[tuple[int, str]], notes: list[str], allowance: Allowance) -> _Table:
    filled = [(number, line) for number, line in lines if line.strip(" \t,;|\xa0")]
    body = [
        (number, line.partition(" #")[0] if " # " in line else line)
        for number, line in filled
        if not _COMMENT.match(line)
    ]
    sample = [line for _, line in _middle(body) if any(map(str.isdigit, line[:200]))]
    delimiter = cells.delimiter_among(sample)
    rows = [_Row(number, cells.split(line, delimiter)) for number, line in body]
    columns, width = _numeric_columns(rows)
    above, rows = _without_heading(rows, columns, width)
    header = above[-1].cells if above else None
    if header is None and (comments := [line for number, line in filled if number < rows[0].line]):
        header = cells.split(comments[-1].lstrip("#%/ "), delimiter)  # np.savetxt writes its header as a comment
    rows = _without_footing([row for row in rows if row.cells != header], columns, notes)
    mark = _decimal_mark(rows, columns)
    if mark == ",":
        notes.append("Commas were read as decimal marks.")
    allowance.take("The table", 16 * len(rows) * len(columns))
    values = np.array([_numbers(row, columns, width, mark) for row in rows])
    if np.iscomplexobj(values) and not values.imag.any():
        values = values.real
    names = [""] * (width - len(header)) + header if header and len(header) >= width - 1 else []
    table = _Table(
        values, [names[i] for i in columns] if names else [], [row.line for row in rows], " ".join(header or ())
    )
    return _without_row_numbers(table)


def _decimal_mark(rows: list[_Row], columns: list[int]) -> str:
    if not any("," in "".join(row.cells) for row in rows):
        return "."
    found = ((row.line, cell) for row in rows for cell in row.cells[columns[0] : columns[-1] + 1])
    return cells.mark_among((line, cell) for line, cell in found if "," in cell or "." in cell)


def _middle(items: list) -> list:
    first = max(0, (len(items) - _SAMPLE) // 2)
    return items[first : first + _SAMPLE]


def _numeric_columns(rows: list[_Row]) -> tuple[list[int], int]:
    """The columns that hold numbers, and how many cells a row has."""
    counts = Counter(len(row.cells) for row in _middle(rows) if any(map(_is_number, row.cells)))
    usual = max(counts, key=lambda count: (counts[count], count), default=0)
    sample = [row.cells for row in _middle(rows) if len(row.cells) == usual and any(map(_is_number, row.cells))]
    width = max((place + 1 for row in sample for place, cell in enumerate(row) if cell), default=0)
    if len(sample) == 1:  # one long row, in which only the first cell can be a label
        first = next(place for place, cell in enumerate(sample[0]) if _is_number(cell))
        return list(range(int(first > 0 and not cells.is_value(sample[0][0])), width)), width
    columns = [
        place
        for place in range(width)
        if any(row[place] for row in sample) and 2 * sum(cells.is_value(row[place]) for row in sample) >= len(sample)
    ]
    if not columns:
        raise _no_table()
    # Text amid numbers is a fault, which must be reported. Only the edges of a table hold labels.
    return [place for place in range(columns[0], columns[-1] + 1) if any(row[place] for row in sample)], width


def _is_number(cell: str) -> bool:
    return any(map(str.isdigit, cell)) and cells.is_value(cell)


def _without_heading(rows: list[_Row], columns: list[int], width: int) -> tuple[list[_Row], list[_Row]]:
    for place, row in enumerate(rows):
        filled = [row.cells[column] for column in columns if column < len(row.cells) and row.cells[column]]
        is_size_line = len(row.cells) < width and len(filled) <= 2 and not place
        if 2 * sum(map(cells.is_value, filled)) > len(filled) and not is_size_line:
            is_names = place + 1 < len(rows) and _are_column_numbers(row.cells[:width])
            return rows[: place + is_names], rows[place + is_names :]
    raise _no_table()


def _are_column_numbers(row: list[str]) -> bool:
    """The header that pandas writes for columns without names."""
    numbers = row[1:] if row and not row[0] else row
    return (len(row) > 2 or numbers != row) and numbers == list(map(str, range(len(numbers))))


def _without_footing(rows: list[_Row], columns: list[int], notes: list[str]) -> list[_Row]:
    end = len(rows)
    while end > 1 and (first := next(filter(None, rows[end - 1].cells[columns[0] :]), "text"))[0].isalpha():
        if cells.is_value(first) or not any(rows[end - 1].cells):
            break
        end -= 1
    if end < len(rows):
        notes.append(f"The text from line {rows[end].line} on was ignored.")
    return rows[:end]


def _numbers(row: _Row, columns: list[int], width: int, mark: str) -> Array:
    if len(row.cells) <= columns[-1] or any(row.cells[width:]):
        raise InputError(
            f"Line {row.line} has {len(row.cells)} cells, but the other lines have {width}. Give every line as many, "
            "and with decimal commas put semicolons between the cells."
        )
    chosen = row.cells if len(row.cells) == len(columns) else [row.cells[column] for column in columns]
    with suppress(ValueError):
        if mark == "." and "_" not in "".join(chosen):
            return np.array(chosen, float)
    values = []
    for column, cell in zip(columns, chosen, strict=True):
        try:
            values.append(cells.value(cell, mark))
        except ValueError:
            raise InputError(
                f"Line {row.line}, column {column + 1}: {cell[:30]!r} is not a number with the decimal mark {mark!r}. "
                "Correct it, or write NaN for a missing measurement."
            ) from None
    return np.array(values)


def _without_row_numbers(table: _Table) -> _Table:
    count, width = table.values.shape
    first = table.values[:, 0]
    is_named_so = table.names[0].lower() in _ROW_NUMBER_NAMES if table.names else width == 2
    if width > 1 and count > 2 and is_named_so and first[0] in (0, 1) and (first == first[0] + np.arange(count)).all():
        table.values, table.names = table.values[:, 1:], table.names[1:]
    return table


def _add_table(contents: Contents, table: _Table) -> None:
    values, names = table.values, table.names
    if values.shape[1] == 1:
        _add_column(contents, names[0] if names else table.title, values[:, 0], table.lines)
        return
    roles = (Role.MAGNITUDES, Role.INTENSITIES, Role.TRUTH, Role.BAD_PIXELS, Role.GOOD_PIXELS)
    apart = [place for place, name in enumerate(names) if (found := role_named(name)) and found.role in roles]
    if len(apart) > _FEW_COLUMNS or len(set(names)) < len(names) or len(values) == 1:
        apart = []
    rest = [place for place in range(values.shape[1]) if place not in apart]
    contents.arrays += [in_memory(names[place], _real_if_so(values[:, place])) for place in apart]
    if rest:
        title = table.title if not apart and role_named(table.title) and not names else ""
        contents.arrays.append(in_memory(title, values[:, rest] if apart else values))
    if 1 < len(rest) <= _FEW_COLUMNS and len(values) > 1:
        for place in rest:
            name = (names and names[place]) or f"column {place + 1}"
            contents.arrays.append(in_memory(name, _real_if_so(values[:, place]), is_fallback=True))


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


def _no_table() -> InputError:
    return InputError("The file is text, but holds no table of numbers. Give one row of numbers per line.")
