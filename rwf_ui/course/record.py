"""A student's homework, as a file to hand in and as part of a link. docs/teaching.md gives the format."""

import base64
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, TypeVar

from rwf_core import InputError
from rwf_core.version import VERSION

from .student import tidy_name

FORMAT, FORMAT_VERSION = "rwf-lab homework", 1
MAX_BYTES = 100_000  # a record of every lesson has about 5,000
_MAX_TEXT = 200
_MAX_HINTS = 99

T = TypeVar("T")


@dataclass(frozen=True)
class Work:
    """What a student did in one lesson. Values are written as in a link."""

    guess: str = ""  # the first one: a letter, or "skip"
    hints: int = 0
    prediction: str = ""
    answer: dict[str, str] = field(default_factory=dict)  # the last that met the task, or else the last one tried


@dataclass(frozen=True)
class Record:
    student: str
    lessons: dict[str, Work]  # all that were assigned
    release: str = VERSION

    def to_bytes(self) -> bytes:
        whole = {"format": FORMAT, "format_version": FORMAT_VERSION, "release": self.release, "student": self.student}
        lessons = {name: asdict(work) for name, work in self.lessons.items()}
        return (json.dumps(whole | {"lessons": lessons}, ensure_ascii=False, indent=2) + "\n").encode()


def parse_record(data: bytes) -> Record:
    whole = _from_json(data)
    if not isinstance(whole, dict) or whole.get("format") != FORMAT:
        raise InputError("It is not a homework record of RWF Lab.")
    if (version := _entry(whole, "format_version", int)) != FORMAT_VERSION:
        cure = " Update RWF Lab." * (version > FORMAT_VERSION)
        raise InputError(f"Its format is version {version}, and this release reads version {FORMAT_VERSION}.{cure}")
    if not (student := tidy_name(_entry(whole, "student", str))):
        raise InputError("It names no student.")
    return Record(student, _works(_entry(whole, "lessons", dict)), _entry(whole, "release", str))


def work_to_link(works: Mapping[str, Work]) -> str:
    brief = {name: {key: value for key, value in asdict(work).items() if value} for name, work in works.items()}
    text = json.dumps(brief, separators=(",", ":"), sort_keys=True) if brief else ""
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")


def work_from_link(text: str) -> dict[str, Work]:
    """Raises InputError."""
    if not text:
        return {}
    try:
        data = base64.urlsafe_b64decode(text + "==")
    except ValueError:
        raise InputError("It is cut off or damaged.") from None
    return _works(_entry({"work": _from_json(data)}, "work", dict))


def _from_json(data: bytes) -> Any:
    if len(data) > MAX_BYTES:
        raise InputError(f"It has more than {MAX_BYTES:,} bytes, which is too large for a record.")
    try:
        return json.loads(data)  # it also takes the byte order mark, or the UTF-16, that an editor may have saved
    except (ValueError, RecursionError):
        raise InputError("It is cut off or damaged, or no record at all.") from None


def _works(lessons: dict[str, Any]) -> dict[str, Work]:
    works = {}
    for name in lessons:
        given = asdict(Work()) | _entry(lessons, name, dict)
        answer, hints = _entry(given, "answer", dict), _entry(given, "hints", int)
        if not 0 <= hints <= _MAX_HINTS:
            raise InputError(f"It is damaged: 'hints' must be from 0 to {_MAX_HINTS}.")
        values = {setting: _value(answer, setting) for setting in answer}
        works[name] = Work(_entry(given, "guess", str), hints, _value(given, "prediction"), values)
    return works


def _value(holder: dict[str, Any], key: str) -> str:
    """A number that has lost its quotation marks is still that number."""
    return str(holder[key]) if type(holder[key]) in (int, float) else _entry(holder, key, str)


def _entry(holder: dict[str, Any], key: str, kind: type[T]) -> T:
    value = holder.get(key)
    if type(value) is not kind or (isinstance(value, str) and len(value) > _MAX_TEXT) or len(key) > _MAX_TEXT:
        wanted = {str: "a short text", int: "a whole number", dict: "a table"}[kind]
        raise InputError(f"It is damaged: {key[:30]!r} must be {wanted}.")
    return value
