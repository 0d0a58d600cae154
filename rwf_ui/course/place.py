"""Where a learner is in the course. All of it is in the link, so a reload or a reconnection loses nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from string import ascii_lowercase
from typing import Self

from rwf_core import InputError

from ..shell.frame import COURSE_PARAMETERS
from .lesson import EVERYONE, Guess, Lesson, Task
from .lessons import ASSIGNABLE, CORE, ELECTIVES, LESSONS, NUMBERS
from .record import Work, work_from_link, work_to_link
from .released import FORMER_NAMES, is_released_start
from .student import seed_of, tidy_name

CONTENTS, ASSIGN = "contents", "assign"  # in place of a lesson's name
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
    hints: int = 0  # how many this task has given
    predicted: str = ""  # the value that was predicted for its first control
    homework: tuple[Lesson, ...] = ()
    student: str = ""  # only with homework
    work: dict[str, Work] = field(default_factory=dict)  # that student's, by lesson

    @classmethod
    def read(cls, link: Mapping[str, str], page: str) -> Self:
        """Whatever makes no sense is left out."""
        done = frozenset(k for k in NUMBERS.values() if str(k) in link.get("done", "").split("-"))
        name, guess = link.get("lesson", ""), link.get("guess", "")
        lesson = LESSONS.get(FORMER_NAMES.get(name, name))
        if lesson is None or lesson.page != page:
            return cls(guess=OFF if guess == OFF else "", done=done)._with_homework(link)
        if guess not in (SKIP, OFF, *ascii_lowercase[: len(lesson.guesses)]):
            guess = ""
        if link.get("stage") in (Stage.WATCH, Stage.EXPLAIN, Stage.TASK):
            stage = Stage(link["stage"])
        else:
            # A link that was saved with other settings is there to show their result, which the question is not about.
            differs = any(link.get(name, text) != text for name, text in lesson.settings.items())
            has_own_settings = differs and not is_released_start(lesson, page_settings(link))
            stage = Stage.WATCH if guess or has_own_settings else Stage.GUESS
        hints = next((k for k in range(10) if str(k) == link.get("hints")), 0)
        return cls(lesson, stage, guess, done, hints, link.get("predicted", "")[:30])._with_homework(link)

    def _with_homework(self, link: Mapping[str, str]) -> Self:
        named = (LESSONS.get(name) for name in dict.fromkeys(link.get("homework", "").split(",")))
        homework = tuple(lesson for lesson in named if lesson and lesson in ASSIGNABLE)
        if not homework or (self.lesson and self.lesson not in homework):
            return self
        student = tidy_name(link.get("student", ""))
        try:
            work = work_from_link(link.get("work", "")) if student else {}
        except InputError:
            work = {}
        # A tick must stand for an answer in the record, also where the link was cut off.
        answered = {NUMBERS.get(name) for name in work if work[name].answer}
        return replace(self, homework=homework, student=student, work=work, done=self.done & answered)

    @property
    def page(self) -> str:
        return self.lesson.page if self.lesson else "start"

    @property
    def seed(self) -> int:
        return seed_of(self.student) if self.student else EVERYONE

    @property
    def task(self) -> Task:
        assert self.lesson
        return self.lesson.task_for(self.seed)

    @property
    def path(self) -> list[Lesson]:
        """The lessons that Back and Next go through."""
        if self.homework:
            return list(self.homework)
        return ELECTIVES if self.lesson in ELECTIVES else CORE

    @property
    def guessed(self) -> Guess | None:
        return dict(zip(ascii_lowercase, self.lesson.guesses, strict=False)).get(self.guess) if self.lesson else None

    @property
    def settings(self) -> dict[str, str]:
        """Those with which this stage begins."""
        if self.lesson is None:
            return {}
        return self.lesson.task_settings(self.seed) if self.stage is Stage.TASK else self.lesson.settings

    @property
    def parameters(self) -> dict[str, str]:
        """The course's own part of the link."""
        own = {
            "lesson": self.lesson.name if self.lesson else CONTENTS,
            "guess": self.guess,
            "stage": "" if self.stage is Stage.GUESS else self.stage.value,
            "done": "-".join(map(str, sorted(self.done))),
            "hints": str(self.hints or ""),
            "predicted": self.predicted,
            "homework": ",".join(lesson.name for lesson in self.homework),
            "student": self.student,
            "work": work_to_link(self.work),
        }
        return {name: text for name, text in own.items() if text}

    @property
    def link(self) -> dict[str, str]:
        return self.settings | self.parameters

    def is_done(self, lesson: Lesson) -> bool:
        return NUMBERS[lesson.name] in self.done

    def at(self, stage: Stage) -> Self:
        return replace(self, stage=stage)

    def answering(self, guess: str) -> Self:
        return replace(self, stage=Stage.WATCH, guess=guess)

    def opening(self, lesson: Lesson | None) -> Self:
        is_off = self.guess == OFF
        stage = Stage.WATCH if is_off and lesson else Stage.GUESS
        return replace(self, lesson=lesson, stage=stage, guess=OFF * is_off, hints=0, predicted="")

    def moved(self, by: int) -> Self:
        """To another lesson. Past either end of the path lie the contents."""
        index = self.path.index(self.lesson) + by if self.lesson in self.path else -1
        return self.opening(self.path[index] if 0 <= index < len(self.path) else None)
