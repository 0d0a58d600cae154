"""What a lesson is made of. It is played on a page, and judges the result that the page computed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar
from urllib.parse import parse_qsl

from ..shell.controls import Controls
from ..shell.setting_kinds import Setting

Result = TypeVar("Result")
Answer = Mapping[str, Any]  # the values of the settings that a task leaves free, and of TYPED
TYPED = "answer"  # the name of the number that a task `asks` for
EVERYONE = 0  # the seed outside homework


class Guess(NamedTuple):
    text: str
    reply: str  # to a learner who chose it
    is_right: bool = False


class Feedback(NamedTuple):
    """What the answer brought about. It never says which way to go: that is for the hints."""

    text: str
    is_met: bool = False


@dataclass(frozen=True, kw_only=True)
class Task(Generic[Result]):
    """One student's problem. It starts from the lesson's settings with `query` on top.

    `check` only sees results in which nothing was changed but the settings in `controls` and `also_free`.
    """

    text: str
    check: Callable[[Result, Answer], Feedback]
    hints: tuple[str, ...]  # given one by one on request, the gentlest first
    solutions: tuple[str, ...]  # for the tests: queries of which at least one meets the task, the likeliest first
    query: str = ""
    controls: tuple[str, ...] = ()  # no others are shown
    also_free: tuple[str, ...] = ()  # settings that the figure itself changes
    predict: str = ""  # asks for a value of the first control, which must be a number, before anything runs
    asks: str = ""  # the label of a box for a number that is read off or worked out, and is no setting

    @property
    def free(self) -> tuple[str, ...]:
        return (*self.controls, *self.also_free)


class Recipe(NamedTuple, Generic[Result]):
    """How to get the page's result without the page, for grading. `compute` may only read its controls."""

    settings: Sequence[Setting]
    compute: Callable[[Controls], Result]


@dataclass(frozen=True, kw_only=True, eq=False)
class Lesson(Generic[Result]):
    """`name` appears in links and records, so it must never change. Nothing before `watch` may hint at the answer."""

    name: str
    title: str
    page: str
    query: str
    terms: tuple[tuple[str, str], ...] = ()  # words and symbols that it introduces, each with its meaning
    setup: str
    question: str
    guesses: tuple[Guess, ...]
    watch: str  # what to look for
    controls: tuple[str, ...] = ()  # shown while watching and explaining
    views: tuple[str, ...] = ()  # settings that may change meanwhile. `explain` must hold for all their values.
    explain: Callable[[Result], str]  # it only sees the result of the lesson's own settings
    deeper: str  # the derivation
    task: Callable[[int], Task[Result]]  # from a student's seed, below 10⁹
    takeaway: str
    recipe: Recipe[Result] | None = None  # without one, it cannot be assigned

    @property
    def settings(self) -> dict[str, str]:
        return dict(parse_qsl(self.query))

    @lru_cache(4096)  # noqa: B019 (lessons live as long as the process)
    def task_for(self, seed: int) -> Task[Result]:
        return self.task(seed)

    def task_settings(self, seed: int) -> dict[str, str]:
        return self.settings | dict(parse_qsl(self.task_for(seed).query))
