"""Judge an answer without a page, by computing what the page would."""

from collections.abc import Iterable, Mapping
from typing import Any

from rwf_core import InputError

from ..shell.controls import Controls
from ..shell.jobs import Job
from ..shell.setting_kinds import Number, Setting
from .lesson import TYPED, Feedback, Lesson, Task


class FixedControls(Controls):
    """The values that a link gives to a page's settings. They can only be read."""

    def __init__(self, settings: Iterable[Setting], link: Mapping[str, str]) -> None:
        self._declared = {setting.name: setting for setting in settings}
        self._given = {name: _parsed(self._declared[name], text) for name, text in link.items() if name != TYPED}

    def __getitem__(self, name: str) -> Any:
        if name in self._given:
            return self._given[name]
        default = self._declared[name].default
        return default(self) if callable(default) else default


class NoJob(Job):
    """For work that reports to a job, where there is no page to watch it."""

    def __init__(self) -> None:
        self.was_stopped = False

    def checkpoint(self) -> None:
        pass

    def reserve(self, size: float, cure: str = "") -> None:
        pass


def typed_setting(task: Task) -> Number:
    return Number(TYPED, task.asks, None, "", -1e9, 1e9)


def judge(lesson: Lesson, seed: int, answer: Mapping[str, str]) -> Feedback:
    """`answer` is written as in a link. A setting that it leaves out stays as the task starts."""
    task = lesson.task_for(seed)
    if lesson.recipe is None:
        raise InputError(f"The lesson {lesson.name} cannot be assigned.")
    if fixed := answer.keys() - {*task.free, *[TYPED] * bool(task.asks)}:
        raise InputError(f"The answer sets {min(fixed)[:30]!r}, which the task keeps fixed.")
    controls = FixedControls(lesson.recipe.settings, lesson.task_settings(seed) | dict(answer))
    values = {name: controls[name] for name in task.free}
    if task.asks:
        values[TYPED] = _parsed(typed_setting(task), answer.get(TYPED, "default"))
        if values[TYPED] is None:
            return Feedback("No number was given.")
    return task.check(lesson.recipe.compute(controls), values)


def _parsed(setting: Setting, text: str) -> Any:
    try:
        return setting.parse(text)
    except ValueError as error:
        raise InputError(f"{setting.name} = {text[:30]!r} must be {error}.") from None
