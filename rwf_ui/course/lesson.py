"""What a lesson is made of. It is played on a page, and judges the result that the page computed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar
from urllib.parse import parse_qsl

Result = TypeVar("Result")


class Guess(NamedTuple):
    text: str
    reply: str  # to a learner who chose it
    is_right: bool = False


class Feedback(NamedTuple):
    text: str
    is_met: bool = False


@dataclass(frozen=True)
class Task(Generic[Result]):
    """It starts from the lesson's settings with `query` on top. `check` only sees results in which the learner has
    changed nothing but the settings named in `controls` and `also_free`."""

    text: str
    controls: tuple[str, ...]  # on a phone, they move into the card
    check: Callable[[Result], Feedback]
    query: str = ""
    also_free: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Lesson(Generic[Result]):
    """`name` appears in links, so it must never change. The title, setup and question must not hint at the answer."""

    name: str
    title: str
    page: str
    query: str
    setup: str
    question: str
    guesses: tuple[Guess, ...]
    watch: str  # what to look for
    explain: Callable[[Result], str]  # it only sees the result of the lesson's own settings
    task: Task[Result]
    takeaway: str

    @property
    def settings(self) -> dict[str, str]:
        return dict(parse_qsl(self.query))

    @property
    def task_settings(self) -> dict[str, str]:
        return self.settings | dict(parse_qsl(self.task.query))
