"""Where a learner is in the course. All of it is in the link, so a reload or a reconnection loses nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from string import ascii_lowercase
from typing import Self

from ..shell.controls import COURSE_PARAMETERS
from .lesson import Guess, Lesson
from .lessons import COURSE, FORMER_NAMES, LESSONS

CONTENTS = "contents"  # in place of a lesson's name
SKIP, OFF = "skip", "off"  # in place of a guess: for this lesson, and for all


class Stage(StrEnum):
    GUESS = "guess"
    WATCH = "watch"
    EXPLAIN = "explain"
    TASK = "task"


def page_settings(link: Mapping[str, str]) -> dict[str, str]:
    return {name: text for name, text in link.items() if name not in COURSE_PARAMETERS}


@dataclass(frozen=True)
class Place:
    """Without a lesson, it is the table of contents."""

    lesson: Lesson | None = None
    stage: Stage = Stage.GUESS
    guess: str = ""  # a letter, SKIP or OFF
    done: frozenset[int] = frozenset()  # the numbers of the lessons whose tasks were met

    @classmethod
    def read(cls, link: Mapping[str, str], page: str) -> Self:
        """Whatever makes no sense is left out."""
        done = frozenset(k for k in range(1, len(COURSE) + 1) if str(k) in link.get("done", "").split("-"))
        name, guess = link.get("lesson", ""), link.get("guess", "")
        lesson = LESSONS.get(FORMER_NAMES.get(name, name))
        if lesson is None or lesson.page != page:
            return cls(guess=OFF if guess == OFF else "", done=done)
        if guess not in (SKIP, OFF, *ascii_lowercase[: len(lesson.guesses)]):
            guess = ""
        if link.get("stage") in (Stage.WATCH, Stage.EXPLAIN, Stage.TASK):
            return cls(lesson, Stage(link["stage"]), guess, done)
        # A link that was saved with other settings is there to show their result, which the question is not about.
        has_own_settings = any(link.get(name, text) != text for name, text in lesson.settings.items())
        return cls(lesson, Stage.WATCH if guess or has_own_settings else Stage.GUESS, guess, done)

    @property
    def page(self) -> str:
        return self.lesson.page if self.lesson else "start"

    @property
    def guessed(self) -> Guess | None:
        return dict(zip(ascii_lowercase, self.lesson.guesses, strict=False)).get(self.guess) if self.lesson else None

    @property
    def settings(self) -> dict[str, str]:
        """Those with which this stage begins."""
        if self.lesson is None:
            return {}
        return self.lesson.task_settings if self.stage is Stage.TASK else self.lesson.settings

    @property
    def link(self) -> dict[str, str]:
        own = {
            "lesson": self.lesson.name if self.lesson else CONTENTS,
            "guess": self.guess,
            "stage": "" if self.stage is Stage.GUESS else self.stage.value,
            "done": "-".join(map(str, sorted(self.done))),
        }
        return self.settings | {name: text for name, text in own.items() if text}

    def at(self, stage: Stage) -> Self:
        return replace(self, stage=stage)

    def answering(self, guess: str) -> Self:
        return replace(self, stage=Stage.WATCH, guess=guess)

    def opening(self, lesson: Lesson | None) -> Self:
        is_off = self.guess == OFF
        return replace(self, lesson=lesson, stage=Stage.WATCH if is_off and lesson else Stage.GUESS, guess=OFF * is_off)

    def moved(self, by: int) -> Self:
        """To another lesson. Past either end of the course lie its contents."""
        index = COURSE.index(self.lesson) + by if self.lesson else -1
        return self.opening(COURSE[index] if 0 <= index < len(COURSE) else None)
