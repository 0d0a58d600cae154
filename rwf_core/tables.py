"""Text tables as people and spreadsheets save them: encodings, delimiters and decimal marks."""

import codecs
import re
from collections.abc import Iterable

from .checks import InputError

DELIMITERS = ",;\t|"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # it begins like UTF-16's, so it comes first
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECIMAL_COMMA = re.compile(r"[-+−]?\d*,\d+(e[-+−]?\d+)?", re.IGNORECASE)
_GROUPING = r"\s'’"


def decode(data: bytes) -> str:
    """The text of a table. Numbers are ASCII, so a legacy code page can only garble labels."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("The file is a workbook or an archive. Save the sheet as CSV.")
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")


def delimiter_of(header: str) -> str:
    """The delimiter of a line of names. A line of numbers may hold decimal commas, which would mislead this."""
    return max(DELIMITERS, key=header.count)


def decimal_mark(cells: Iterable[str]) -> str:
    """A comma if any cell is a number with a decimal comma, and otherwise a point."""
    return "," if any(_DECIMAL_COMMA.fullmatch(cell) for cell in cells) else "."


def number(text: str, mark: str) -> float:
    """A number with the given decimal mark, whose thousands may be grouped. Raises ValueError."""
    text = text.strip().replace("−", "-")
    grouping = f"[{'.' if mark == ',' else ','}{_GROUPING}]"
    if re.search(grouping, text):
        if not re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}({grouping})\d{{3}}(\1\d{{3}})*([{mark}]\d*)?", text):
            raise ValueError(text)
        text = re.sub(grouping, "", text)
    if "_" in text:  # Python would take it for grouping
        raise ValueError(text)
    return float(text.replace(",", "."))
