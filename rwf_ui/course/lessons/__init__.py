"""The lessons, in the course's order. Each has a file here, and its checks in tests/ui/course/lessons/."""

from typing import NamedTuple

from ..lesson import Lesson
from . import descent, hard_data, losses, pictures, step


class Row(NamedTuple):
    number: int  # stands for the lesson in a link's `done`, so it must never change. A new lesson takes the next one.
    lesson: Lesson
    part: str  # CORE_PATH, or the heading of an elective


CORE_PATH = "The core path"
_DESCENT, _DATA, _INSTRUMENTS = "More on descent", "Harder data", "Other instruments"
TABLE = (
    Row(1, losses.PHASES, CORE_PATH),
    Row(2, losses.TWO_LOSSES, CORE_PATH),
    Row(4, descent.START, CORE_PATH),
    Row(6, descent.SIGNS, CORE_PATH),
    Row(7, step.LESSON, CORE_PATH),
    Row(10, hard_data.NOISE_FLOOR, CORE_PATH),
    Row(14, pictures.MASKS, CORE_PATH),
    Row(16, pictures.TRUST, CORE_PATH),
    Row(3, losses.RWF_AGAINST_WF, _DESCENT),
    Row(5, descent.RANDOM_START, _DESCENT),
    Row(8, hard_data.FEW_MEASUREMENTS, _DATA),
    Row(9, hard_data.LIMIT, _DATA),
    Row(11, hard_data.NOISE_AND_SPEED, _DATA),
    Row(12, hard_data.OUTLIERS, _DATA),
    Row(13, hard_data.MATRICES, _DATA),
    Row(15, pictures.NO_MASKS, _INSTRUMENTS),
)
COURSE = [row.lesson for row in TABLE]
CORE = [row.lesson for row in TABLE if row.part == CORE_PATH]
ELECTIVES = [lesson for lesson in COURSE if lesson not in CORE]
PARTS = {row.part: [other.lesson for other in TABLE if other.part == row.part] for row in TABLE}
LESSONS = {lesson.name: lesson for lesson in COURSE}
NUMBERS = {row.lesson.name: row.number for row in TABLE}
ASSIGNABLE = [lesson for lesson in COURSE if lesson.recipe]
