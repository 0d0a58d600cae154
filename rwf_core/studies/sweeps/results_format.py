"""The sweep result file: CSV with one row per trial and algorithm. docs/sweeps.md describes it."""

import csv
import io
import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import fields
from functools import cache
from typing import Any

from ... import tables
from ...algorithms import ALGORITHMS
from ...checks import InputError
from ...problems.models import MODELS
from ...problems.noise import NOISE_MODELS
from ...solving.results import Status
from .sweep import STARTS, TARGETS
from .trials import Row

FORMAT_VERSION = 3
MAX_BYTES = 50_000_000
_FORMAT_2 = ("format_version", *(field.name for field in fields(Row) if field.name != "sparsity"))
# Format 1 lacks `version`. Format 3 adds `sparsity`, ahead of the cells by which a whole line is recognized.
_COLUMNS_OF = {1: _FORMAT_2[:-1], 2: _FORMAT_2, 3: (*_FORMAT_2[:-2], "sparsity", *_FORMAT_2[-2:])}
COLUMNS = _COLUMNS_OF[FORMAT_VERSION]
HEADERS = {version: ",".join(columns) + "\n" for version, columns in _COLUMNS_OF.items()}
_FORMAT_1_RELEASE = "1.0.0"  # the only one that wrote it

_NAMES: dict[str, Collection[str]] = {
    "experiment": TARGETS,
    "model": MODELS,
    "noise": ("none", *NOISE_MODELS),
    "algorithm": ALGORITHMS,
    "init": STARTS,
    "status": tuple(Status),
}
_WHOLE = ("format_version", "n", "max_passes", "trial", "seed", "passes", "sparsity")
_DECIMAL = ("ratio", "noise_level", "step", "alpha_l", "alpha_u", "error", "noise_floor", "seconds")
_WORD_FOR_NONE = {"noise": "none", "step": "default", "sparsity": "none"}
_DIGITS = re.compile(r"\d{1,15}")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FINGERPRINT = re.compile(r"s[0-9a-f]{12}")
_VERSION = re.compile(r"\d{1,4}(\.\d{1,4}){1,2}([a-z.+][a-z0-9.+]{0,30}[a-z0-9])?")


def format_for(sparsity: int | None) -> int:
    """Only a sparse sweep takes format 3, so that the others stay readable for release 2."""
    return 2 if sparsity is None else 3


def format_row(row: Row, version: int) -> str:
    """No cell needs quoting: each is a number or one of our own names."""
    cells = {"format_version": version, **vars(row), "success": int(row.success)}
    cells["version"] = f"v{row.version}"  # a spreadsheet would take 2.1.3 for a date
    texts = (_WORD_FOR_NONE[name] if cells[name] is None else str(cells[name]) for name in _COLUMNS_OF[version])
    return ",".join(texts) + "\n"


def to_csv(rows: Iterable[Row]) -> str:
    rows = list(rows)
    version = max((format_for(row.sparsity) for row in rows), default=2)
    return HEADERS[version] + "".join(format_row(row, version) for row in rows)


def parse(data: bytes) -> tuple[list[Row], list[str]]:
    """The rows of a result file, as we wrote it or as a spreadsheet saved it; and notes for its owner."""
    if len(data) > MAX_BYTES:
        raise InputError(f"The file is past the limit of {MAX_BYTES // 10**6} MB. Split it up.")
    return parse_any_size(data)


def parse_any_size(data: bytes, strict: bool = False) -> tuple[list[Row], list[str]]:
    """`strict` refuses lines that hold no trial, which rewriting the file would lose."""
    text = tables.decode(data)
    if not text.strip():
        raise InputError("The file is empty. Choose a sweep result file.")
    records, notes = list(_records(text)), []
    if records and not text.endswith(("\n", "\r")) and _is_cut_short(records[-1][1]):
        notes.append(f"Line {records.pop()[0]} is incomplete, as after an interrupted sweep, and was left out.")
    if not strict and (remarks := [line for line, cells in records if _is_remark(cells)]):
        lines = f"Line {remarks[0]}" + (f" and {len(remarks) - 1} more hold" if remarks[1:] else " holds")
        notes.append(f"{lines} no trial, like a row of totals, and will not count.")
        records = [(line, cells) for line, cells in records if not _is_remark(cells)]
    if not records:
        raise InputError("The file has a header but no results. Run the sweep first.")
    mark = tables.decimal_mark(cells.get("error", "") for _, cells in records)
    rows = [_row(line, cells, mark) for line, cells in records]
    unique = list({(row.sweep, row.key, row.recipe_version): row for row in rows}.values())
    if len(unique) < len(rows):
        notes.append(f"{len(rows) - len(unique)} repeated rows were counted once.")
    return unique, notes


def _records(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """(line number, cells by column) for each filled line under the header."""
    header = re.search(r"[^\r\n]*format[_ ]version[^\r\n]*", text[:100_000], re.IGNORECASE)
    if not header:
        raise InputError("The file is not a sweep result: it has no format_version column. Use `rwf-lab sweep`.")
    lines_above = len(text[: header.start()].splitlines())
    delimiter = tables.delimiter_of(header[0])
    reader = csv.reader(io.StringIO(text[header.start() :], newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        names = _column_names(next(reader))
        for cells in reader:
            if "format_version" in cells[:1]:  # files were joined, perhaps of different formats
                names = _column_names(cells)
            record = dict(zip(names, (cell.strip().lower() for cell in cells), strict=False))
            if any(cell.strip() for cell in cells[len(names) :]):
                raise InputError(
                    f"Line {lines_above + reader.line_num} has more cells than the header. "
                    "If it has decimal commas, save it with semicolons between the cells."
                )
            if any(record.values()) and record.get("format_version") != "format_version":
                _check_columns(names, record)
                yield lines_above + reader.line_num, record
    except csv.Error as error:
        raise InputError(f"Line {lines_above + reader.line_num} is not valid CSV. Save the file again.") from error


def _column_names(header: list[str]) -> list[str]:
    names = [name.strip().lower().replace(" ", "_") for name in header]
    _check_no_twins(names, _FORMAT_2)
    return names


def _check_no_twins(names: list[str], ours: Iterable[str]) -> None:
    for name in ours:
        if names.count(name) > 1:
            raise InputError(f"The file has two columns named {name}. Remove one.")


def _check_columns(names: list[str], record: dict[str, str]) -> None:
    version = record.get("format_version", "")
    if version.isdecimal() and len(version) < 6 and int(version) > FORMAT_VERSION:
        raise InputError(f"The file has format version {version}, which is newer than this program. Update RWF Lab.")
    if version == "3":
        _check_no_twins(names, ["sparsity"])
    if missing := [name for name in _COLUMNS_OF[int(version) if version in ("2", "3") else 1] if name not in names]:
        file = "The file has format version 3, but" if version == "3" else "The file"
        raise InputError(f"{file} lacks these columns: {', '.join(missing)}. Keep every column when saving.")


def _is_cut_short(cells: dict[str, str]) -> bool:
    """Judged by the cells that we write last."""
    is_format_1 = re.fullmatch(r"1([.,]0+)?", cells.get("format_version", ""))
    has_version = re.search(r"\d\D\d+\D\d", cells.get("version", ""))
    return not (_FINGERPRINT.fullmatch(cells.get("sweep", "")) and (is_format_1 or has_version))


def _is_remark(cells: dict[str, str]) -> bool:
    """A line that the file's owner added. A damaged trial still has some of its names."""
    has_a_name = any(cells.get(name) in _NAMES[name] for name in ("experiment", "algorithm", "status"))
    return not (
        has_a_name or _FINGERPRINT.fullmatch(cells.get("sweep", "")) or cells.get("format_version", "").isdigit()
    )


def _row(line: int, cells: dict[str, str], decimal_mark: str) -> Row:
    values: dict[str, Any] = {}
    for name in COLUMNS:
        text = cells.get(name, "")
        if name == "version" and values["format_version"] == 1:
            text = _FORMAT_1_RELEASE
        if name == "sparsity" and values["format_version"] != 3:  # such a column would be its owner's own
            text = _WORD_FOR_NONE[name]
        read, wanted = _reader(name, decimal_mark)
        try:
            values[name] = None if text == _WORD_FOR_NONE.get(name) else read(text)
        except (ValueError, KeyError) as error:
            raise InputError(f"Line {line}: {name} is {text[:30]!r}, but should be {wanted}.") from error
    if not 1 <= values.pop("format_version") <= FORMAT_VERSION:
        wanted = "1 or 2, or 3 for a sparse sweep"
        raise InputError(f"Line {line}: format_version is {cells['format_version']!r}, but should be {wanted}.")
    if values["sparsity"] is not None and not 1 <= values["sparsity"] <= values["n"]:
        raise InputError(f"Line {line}: sparsity is {values['sparsity']}, but should be none, or from 1 to n.")
    return Row(**values)


@cache
def _reader(name: str, mark: str) -> tuple[Callable[[str], Any], str]:
    """How to read a column, and what it should hold."""
    if name in _WHOLE:
        return lambda text: _whole(text, mark), "a whole number, with all its digits"
    if name in _DECIMAL:
        return lambda text: _decimal(text, mark), f"a number, 0 or more, with the decimal mark {mark!r}"
    if name == "success":
        return lambda text: {"1": True, "true": True, "0": False, "false": False}[
            re.sub(r"[.,]0+$", "", text)
        ], "1 or 0"
    if name == "sweep":
        return lambda text: _matching(_FINGERPRINT, text), "the letter s and twelve hexadecimal digits"
    if name == "version":
        return lambda text: _matching(_VERSION, text.removeprefix("v").replace(",", ".")), "a version such as v2.0.0"
    return lambda text: _among(_NAMES[name], text), f"one of {', '.join(_NAMES[name])}"


def _among(names: Collection[str], text: str) -> str:
    if text not in names:
        raise ValueError(text)
    return text


def _matching(pattern: re.Pattern[str], text: str) -> str:
    if not pattern.fullmatch(text):
        raise ValueError(text)
    return text


def _decimal(text: str, mark: str) -> float:
    """A spreadsheet may have given only some cells its own decimal mark."""
    own = max((mark, ".", ","), key=text.rfind)
    value = tables.number(text, own)
    if not 0 <= value < math.inf or (own != mark and _THOUSANDS.fullmatch(text)):
        raise ValueError(text)
    return value


def _whole(text: str, mark: str) -> int:
    if _DIGITS.fullmatch(text):
        return int(text)
    value = tables.number(text, mark)
    # An exponent means that digits were lost, and three zeros after the mark could as well be a thousand.
    if not (0 <= value < 1e15 and value.is_integer()) or "e" in text or text.endswith(f"{mark}000"):
        raise ValueError(text)
    return int(value)
