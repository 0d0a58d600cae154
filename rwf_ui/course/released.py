"""What released links say of lessons that have changed since."""

from collections.abc import Mapping
from urllib.parse import parse_qsl

from .lesson import Lesson

FORMER_NAMES = {"step-too-large": "step"}
# The settings with which a lesson or its task began.
_FORMER_STARTS: dict[str, tuple[str, ...]] = {
    "step": ("algorithms=rwf&step_rwf=0.8&drag=step",),
}


def is_released_start(lesson: Lesson, settings: Mapping[str, str]) -> bool:
    """Such a link asks for the lesson, and not for those settings."""
    return any(settings == dict(parse_qsl(query)) for query in _FORMER_STARTS.get(lesson.name, ()))
