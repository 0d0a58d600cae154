"""The lessons, in the course's order. Each has a file here, and its checks in tests/ui/course/lessons/."""

from typing import NamedTuple

from ..lesson import Lesson
from . import (
    few_measurements,
    global_phase,
    lens,
    limit,
    masks,
    matrices,
    measuring,
    no_masks,
    noise_and_speed,
    noise_floor,
    outliers,
    phases,
    prior,
    random_start,
    rwf_against_wf,
    signs,
    sound,
    start,
    step,
    trust,
    two_losses,
)


class Row(NamedTuple):
    number: int  # stands for the lesson in a link's `done`, so it must never change. A new lesson takes the next one.
    lesson: Lesson
    part: str  # CORE_PATH, or the heading of an elective


CORE_PATH = "The core path"
_DESCENT, _DATA, _INSTRUMENTS = "More on descent", "Harder data", "Other instruments"
TABLE = (
    Row(1, phases.LESSON, CORE_PATH),
    Row(17, measuring.LINES, CORE_PATH),
    Row(18, measuring.PULLS, CORE_PATH),
    Row(19, global_phase.LESSON, CORE_PATH),
    Row(2, two_losses.LESSON, CORE_PATH),
    Row(4, start.LESSON, CORE_PATH),
    Row(6, signs.LESSON, CORE_PATH),
    Row(7, step.LESSON, CORE_PATH),
    Row(10, noise_floor.LESSON, CORE_PATH),
    Row(14, masks.LESSON, CORE_PATH),
    Row(16, trust.LESSON, CORE_PATH),
    Row(3, rwf_against_wf.LESSON, _DESCENT),
    Row(5, random_start.LESSON, _DESCENT),
    Row(8, few_measurements.LESSON, _DATA),
    Row(9, limit.LESSON, _DATA),
    Row(22, prior.LESSON, _DATA),
    Row(11, noise_and_speed.LESSON, _DATA),
    Row(12, outliers.LESSON, _DATA),
    Row(13, matrices.LESSON, _DATA),
    Row(15, no_masks.LESSON, _INSTRUMENTS),
    Row(20, lens.LESSON, _INSTRUMENTS),
    Row(21, sound.LESSON, _INSTRUMENTS),
)
COURSE = [row.lesson for row in TABLE]
CORE = [row.lesson for row in TABLE if row.part == CORE_PATH]
ELECTIVES = [lesson for lesson in COURSE if lesson not in CORE]
PARTS = {row.part: [other.lesson for other in TABLE if other.part == row.part] for row in TABLE}
LESSONS = {lesson.name: lesson for lesson in COURSE}
NUMBERS = {row.lesson.name: row.number for row in TABLE}
ASSIGNABLE = [lesson for lesson in COURSE if lesson.recipe]
