"""The cells of a text table: where lines divide, and how numbers are spelled."""

import csv
import re
from collections.abc import Iterable
from contextlib import suppress

from .. import tables
from ..checks import InputError

BLANKS = " "  # as a delimiter: any run of spaces and tabs

_MISSING = {"", "na", "n/a", "#n/a", "#nv", "null", "none", "missing", "-", "--", "—", "–"}
_REAL = r"(?:[\d.,]+(?:e[-+]?\d+)?|nan|inf)"
_COMPLEX = re.compile(rf"(?:([-+]?{_REAL})(?=[-+]))?([-+]?)({_REAL})?\*?(?:i|j|im)")
_PAIR = re.compile(r"\(([^,()]+),([^,()]+)\)")  # how Octave, C++ and Fortran write complex numbers
_SPACED_SIGN = re.compile(r"(?<=[\d.]) +([-+]) +(?=[\d.,eE+-]+ ?\*?[ijI])")
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")
_COMMA_IS_DECIMAL = re.compile(r"(?<!\d)0,\d|\d{4},\d|,\d{1,2}(?!\d)|,\d{4}|\.\d{3},\d|,\d+[eE][-+]?\d")


def split(line: str, delimiter: str | None) -> list[str]:
    """With a delimiter of None, the line is one cell."""
    if "[" in line or "]" in line:
        line = line.replace("[", "").replace("]", "")
    if delimiter == BLANKS:
        line = _SPACED_SIGN.sub(r"\1", line.replace("\t", " ")).strip()
    if delimiter is None:
        cells = [line.strip().removeprefix('"').removesuffix('"')]
    elif '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(delimiter)
    if delimiter == BLANKS:
        return [cell for cell in cells if cell]
    return [cell.strip() for cell in cells]


def value(cell: str, mark: str) -> float | complex:
    """NaN for a cell that says its value is missing. Raises ValueError."""
    with suppress(ValueError):
        if mark == "." and "_" not in cell:
            return complex(cell[:-1] + "j") if cell[-2:-1].isdigit() and cell[-1] in "ij" else float(cell)
    text = cell.strip().lower().replace("−", "-").lstrip("'").rstrip("'").removeprefix('="').removesuffix('"')
    if text in _MISSING:
        return float("nan")
    if pair := _PAIR.fullmatch(text):
        return complex(float(pair[1]), float(pair[2]))
    text = re.sub(r"(?<=[\d.])(d|\*\^)(?=[-+]?\d+$)", "e", text)  # Fortran's and Mathematica's exponents
    if parts := _COMPLEX.fullmatch("".join(text.removeprefix("(").removesuffix(")").split()).replace("+-", "-")):
        real, sign, imaginary = parts.groups()
        if real or imaginary:  # a lone i is a column's name
            return complex(tables.number(real or "0", mark), tables.number(sign + (imaginary or "1"), mark))
    return tables.number(text, mark)


def is_value(cell: str, marks: str = ".,") -> bool:
    for mark in marks:
        with suppress(ValueError):
            value(cell, mark)
            return True
    return False


def delimiter_among(lines: list[str]) -> str | None:
    """The delimiter that makes numbers of most of these lines' cells."""

    def share_of_numbers(delimiter: str | None) -> float:
        cells = [
            cell for line in lines for cell in split(line[:2000], delimiter)[: -1 if line[2000:] else None] if cell
        ]
        return sum(map(is_value, cells)) / max(1, len(cells))

    present = [mark for mark in (*"\t;|,", BLANKS) if any(mark in line.strip(" ") for line in lines)]
    if "," in present and _are_lone_decimal_commas(lines):
        present.remove(",")
    return max([*present, None], key=share_of_numbers)


def _are_lone_decimal_commas(lines: list[str]) -> bool:
    """One column, which has no delimiter to show that its commas are not delimiters."""
    numbers = [line.strip() for line in lines if is_value(line.strip()) or re.fullmatch(r"[-+\d.,]+", line.strip())]
    if 2 * len(numbers) <= len(lines) or not all(map(is_value, numbers)) or not any("," in cell for cell in numbers):
        return False
    wholes = [cell.partition(",")[0] for cell in numbers]
    is_numbered = wholes[0].isdecimal() and wholes == [str(int(wholes[0][:18]) + step) for step in range(len(wholes))]
    return not (is_numbered and len(numbers) > 2) and (len(numbers) > 1 or numbers[0].count(",") == 1)


def mark_among(cells: Iterable[tuple[int, str]]) -> str:
    """The decimal mark of a table, from its (line number, cell) that hold a comma or a point."""
    unclear, has_points = None, False
    for line, cell in cells:
        if "," not in cell:
            has_points = has_points or is_value(cell, ".")
        elif _PAIR.fullmatch(cell) or not is_value(cell):
            continue
        elif _COMMA_IS_DECIMAL.search(cell) or not is_value(cell, "."):
            return ","
        elif _THOUSANDS_OR_DECIMALS.fullmatch(cell):
            unclear = unclear or (line, cell)
        else:
            return "."
    if unclear and not has_points:
        raise InputError(
            f"Line {unclear[0]}: the comma in {unclear[1]!r} could mark decimals or thousands. "
            "Save the numbers with decimal points, and without thousands separators."
        )
    return "."
