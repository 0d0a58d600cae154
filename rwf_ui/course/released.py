"""What released links say of lessons that have changed since."""

from collections.abc import Mapping
from urllib.parse import parse_qsl

from .lesson import Lesson

FORMER_NAMES = {"step-too-large": "step"}
# What a lesson or its task began with, on top of the lesson's settings of today.
_FORMER_STARTS = {
    "phases": "turn=90",
    "rwf-against-wf": "drag=step&follow=wf",
    "step": "step_rwf=0.8&drag=step",
    "few-measurements": "algorithms=rwf&drag=ratio",
    "noise-floor": "drag=noise",
    "outliers": "algorithms=median-rwf&drag=noise",
    "no-masks": "compare=none",
} | dict.fromkeys(
    ("two-losses", "start", "random-start", "signs", "limit", "noise-and-speed", "matrices", "masks", "trust"), ""
)


def is_released_start(lesson: Lesson, settings: Mapping[str, str]) -> bool:
    """Such a link asks for the lesson or its task, and not for those settings."""
    former = _FORMER_STARTS.get(lesson.name)
    return former is not None and settings == lesson.settings | dict(parse_qsl(former))
