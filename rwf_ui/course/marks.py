"""From records to a table of marks. Nothing that a record says of its own success is believed."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from string import ascii_lowercase

from rwf_core import InputError

from .judging import judge
from .lesson import Lesson
from .lessons import ASSIGNABLE
from .record import Record, Work
from .student import seed_of

RIGHT, WRONG, NO_ANSWER, UNKNOWN = "right", "wrong", "no answer", "unknown lesson"
_RANKS = (UNKNOWN, NO_ANSWER, WRONG, RIGHT)
_LESSONS = {lesson.name: lesson for lesson in ASSIGNABLE}
# A spreadsheet runs what begins like a formula, and rewrites what looks like a number, a date or a truth value.
_NOT_KEPT = re.compile(r"\s*[=+\-@].*|[\d\s.,:/%$€£()+\-]+(e[+-]?\d+)?|true|false", re.IGNORECASE | re.DOTALL)
_KEPT = re.compile(r"[1-9][0-9]{0,10}")  # a longer number is shown with an exponent


@dataclass(frozen=True)
class Mark:
    task: str
    guess: str
    prediction: str
    hints: int
    answer: str


@dataclass
class Student:
    name: str
    marks: dict[str, Mark] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    releases: set[str] = field(default_factory=set)


def mark_students(records: Iterable[tuple[str, Record]]) -> list[Student]:
    """`records` come with their files' names. Of several for one student and lesson, the best counts."""
    students: dict[int, Student] = {}
    for file, record in records:
        seed = seed_of(record.student)
        student = students.setdefault(seed, Student(record.student))
        student.files.append(file)
        student.releases.add(record.release)
        for name, work in record.lessons.items():
            marks = [_mark(_LESSONS.get(name), seed, work), *filter(None, [student.marks.get(name)])]
            best = max(marks, key=lambda mark: _RANKS.index(mark.task))
            student.marks[name] = replace(best, hints=max(mark.hints for mark in marks))
    return list(students.values())


def _mark(lesson: Lesson | None, seed: int, work: Work) -> Mark:
    answer = "; ".join(f"{name} = {text}" for name, text in work.answer.items())
    if lesson is None:
        return Mark(UNKNOWN, "", "", work.hints, answer)
    guess = dict(zip(ascii_lowercase, lesson.guesses, strict=False)).get(work.guess)
    task, prediction = lesson.task_for(seed), ""
    if task.predict and work.prediction:
        prediction = _judged(lesson, seed, {task.controls[0]: work.prediction})
    verdict = _judged(lesson, seed, work.answer) if work.answer else NO_ANSWER
    return Mark(verdict, (RIGHT if guess.is_right else WRONG) if guess else "", prediction, work.hints, answer)


def _judged(lesson: Lesson, seed: int, answer: dict[str, str]) -> str:
    try:
        return RIGHT if judge(lesson, seed, answer).is_met else WRONG
    except InputError:  # the page would have refused it too
        return WRONG


def marks_csv(students: list[Student]) -> bytes:
    """With a byte order mark, without which Excel garbles names."""
    lessons = dict.fromkeys(name for student in students for name in student.marks)
    details = {"": "task", " guess": "guess", " prediction": "prediction", " hints": "hints", " answer": "answer"}
    header = ["student", "tasks right", "tasks assigned", "guesses right", "hints used"]
    rows: list[list[str | int]] = [[*header, *(name + d for name in lessons for d in details), "release", "records"]]
    for student in students:
        marks = student.marks.values()
        totals = [sum(mark.task == RIGHT for mark in marks), len(marks), sum(mark.guess == RIGHT for mark in marks)]
        cells = [getattr(student.marks.get(name), part, "") for name in lessons for part in details.values()]
        sources = "; ".join(f"v{release}" for release in sorted(student.releases)), "; ".join(student.files)
        rows.append([student.name, *totals, sum(mark.hints for mark in marks), *cells, *sources])
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows([list(map(_as_text, row)) for row in rows])
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _as_text(cell: str | int) -> str | int:
    """An apostrophe in front tells a spreadsheet to leave it alone."""
    if isinstance(cell, str) and _NOT_KEPT.fullmatch(unicodedata.normalize("NFKC", cell)) and not _KEPT.fullmatch(cell):
        return f"'{cell}"
    return cell
