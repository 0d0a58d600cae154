"""Numbers, tables and other people's text, written for a page."""

import math
import re
from collections.abc import Iterable, Sequence

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plain(text: str) -> str:
    """Markdown that shows `text` as it is. A word joiner keeps addresses and icon codes from coming alive."""
    inert = re.sub(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)", "\u2060", " ".join(text.split()), flags=re.IGNORECASE)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", inert)


def number(value: float) -> str:
    """Two significant digits, with a power of ten where that is easier to read."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    if 0.001 <= abs(value) < 10_000:
        return f"{value:.2g}" if abs(value) < 10 else f"{value:.0f}"
    digits, exponent = f"{value:.1e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if digits == "1.0" else f"{digits}×{power}"


def duration(seconds: float) -> str:
    for unit, size, from_ in (("hours", 3600, 7200), ("minutes", 60, 120), ("s", 1, 1)):
        if seconds >= from_:
            return f"{number(seconds / size)}\N{NO-BREAK SPACE}{unit}"
    return f"{number(1000 * seconds)}\N{NO-BREAK SPACE}ms"


def passes(count: float) -> str:
    return "1 pass" if count == 1 else f"{count:.0f} passes"


def listed(items: Sequence[str]) -> str:
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
