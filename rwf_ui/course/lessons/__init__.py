"""The lessons, in the course's order. tests/ui/course/test_lessons.py checks each one's claims and task."""

from ..lesson import Lesson
from . import descent, hard_data, losses, pictures

PARTS: dict[str, tuple[Lesson, ...]] = {
    "The problem and its losses": (losses.PHASES, losses.TWO_LOSSES, losses.RWF_AGAINST_WF),
    "Why descent works": (descent.START, descent.RANDOM_START, descent.SIGNS, descent.STEP),
    "Harder data": (
        hard_data.FEW_MEASUREMENTS,
        hard_data.LIMIT,
        hard_data.NOISE_FLOOR,
        hard_data.NOISE_AND_SPEED,
        hard_data.OUTLIERS,
        hard_data.MATRICES,
    ),
    "Pictures and measured data": (pictures.MASKS, pictures.NO_MASKS, pictures.TRUST),
}
COURSE = [lesson for part in PARTS.values() for lesson in part]
LESSONS = {lesson.name: lesson for lesson in COURSE}
FORMER_NAMES = {"step-too-large": "step"}  # in released links


def number_of(lesson: Lesson) -> int:
    return COURSE.index(lesson) + 1
