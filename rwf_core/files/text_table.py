"""The table in lines of text: its header, its columns of numbers, and what surrounds them."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..checks import InputError
from . import cells
from .limits import Allowance
from .names import role_named

_SAMPLE = 24  # lines that decide the delimiter, and which columns are labels
_SHEET_ERROR = r"#(N/A|NV|DIV/0!|NUM!|VALUE!|REF!|NAME\?)"
_COMMENT = re.compile(rf"""\s*"?((?!{_SHEET_ERROR})#|%|//|```|sep=)""")
_ROW_NUMBER_NAMES = {"", "#", "i", "k", "n", "id", "idx", "index", "no", "nr", "number", "pixel", "row", "unnamed: 0"}


class _Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Table:
    values: Array
    names: list[str]  # of the columns; empty without a header
    lines: list[int]  # of the rows
    title: str


def parse_table(lines: list[tuple[int, str]], notes: list[str], allowance: Allowance) -> Table:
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
    header = _header_among(above)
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
    table = Table(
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
            is_units = place > 0 and set(filled) == {"-"}
            if place + 1 < len(rows) and (is_units or _are_column_numbers(row.cells[:width])):
                place += 1
            while place and _is_faulty_data(rows[:place], columns):
                place -= 1
            return rows[:place], rows[place:]
    raise _no_table()


def _is_faulty_data(heading: list[_Row], columns: list[int]) -> bool:
    """The last line of a heading may be a first row with a fault, which must not vanish as if it were names."""
    last = heading[-1].cells
    if len(last) <= columns[-1]:
        return False
    if any(re.fullmatch(_SHEET_ERROR, last[column]) for column in columns):
        return True
    is_below_names = len(heading) > 1 and len(heading[-2].cells) == len(last)
    chosen = [last[column] for column in columns]
    is_like_data = _is_number(chosen[0]) or (any(map(_is_number, chosen)) and all(re.search(r"\d", c) for c in chosen))
    return is_below_names and (last == [""] or (is_like_data and not _are_column_numbers(last)))


def _header_among(heading: list[_Row]) -> list[str] | None:
    """The last line, unless it holds units and the names are above it."""
    if not heading:
        return None
    for row in heading[:-3:-1]:
        if len(row.cells) == len(heading[-1].cells) and any(map(role_named, row.cells)):
            return row.cells
    return heading[-1].cells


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


def _without_row_numbers(table: Table) -> Table:
    count, width = table.values.shape
    first = table.values[:, 0]
    is_named_so = table.names[0].lower() in _ROW_NUMBER_NAMES if table.names else width == 2
    if width > 1 and count > 2 and is_named_so and first[0] in (0, 1) and (first == first[0] + np.arange(count)).all():
        table.values, table.names = table.values[:, 1:], table.names[1:]
    return table


def _no_table() -> InputError:
    return InputError("The file is text, but holds no table of numbers. Give one row of numbers per line.")
