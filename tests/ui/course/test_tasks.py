"""What holds for the task of every lesson that can be assigned, whoever the student is."""

from urllib.parse import parse_qsl, urlencode

import pytest

from rwf_core import InputError
from rwf_ui.course.judging import judge, typed_setting
from rwf_ui.course.lesson import EVERYONE, TYPED
from rwf_ui.course.lessons import ASSIGNABLE
from rwf_ui.course.student import seed_of
from rwf_ui.shell.setting_kinds import Choice, Choices, Number
from tests.ui.visit import visit, words

NAMES = [
    *("Ada", "Émile Zola", "李雷", "Ольга", "محمد", "דנה", "Σοφία", "さくら", "민준", "O'Neil"),
    *(f"s{2_400_000 + 37 * k}" for k in range(40)),
]
every_lesson = pytest.mark.parametrize("lesson", ASSIGNABLE, ids=lambda lesson: lesson.name)


def is_met(lesson, seed, answer):
    try:
        return judge(lesson, seed, dict(parse_qsl(answer))).is_met
    except InputError:  # the page refuses it too
        return False


def solution(lesson, seed):
    found = next((answer for answer in lesson.task_for(seed).solutions if is_met(lesson, seed, answer)), None)
    assert found, f"no solution for seed {seed}"
    return found


def controls_of(lesson, task):
    declared = {setting.name: setting for setting in lesson.recipe.settings}
    return [*(declared[name] for name in task.controls), *[typed_setting(task)] * bool(task.asks)]


def ends(setting):
    if isinstance(setting, Number):
        stops = sorted(setting.stops, key=lambda stop: stop or (float("inf") if setting.zero_means else 0))
        return [setting.encode(end) for end in (stops[:1] + stops[-1:] or [setting.low, setting.high])]
    if isinstance(setting, Choices):
        return [",".join(setting.options)]
    return [] if isinstance(setting, Choice) else ["true", "false"]


def check_task(lesson, seed):
    """Returns a solution. Where a number is typed, the page's controls only help to find it."""
    task, found = lesson.task_for(seed), solution(lesson, seed)
    assert not is_met(lesson, seed, "")
    for setting in controls_of(lesson, task):
        for end in ends(setting):
            assert not is_met(lesson, seed, urlencode({setting.name: end})), (seed, setting.name, end)
    return found


@every_lesson
def test_the_page_is_quiet_at_first_and_then_agrees_with_the_grader(lesson):
    task = lesson.task_for(EVERYONE)
    link = lesson.task_settings(EVERYONE) | {"lesson": lesson.name, "stage": "task"}
    if link.get("drag", "passes") != "passes":
        link["drag"] = "passes"  # judged alike, and much quicker than a family
    opening = words(visit(lesson.page, link).markdown)
    assert task.hints
    assert not any(text in opening for text in ("Done.", ":orange[", "Hint 1"))
    answer = dict(parse_qsl(solution(lesson, EVERYONE)))
    assert answer.keys() <= {*task.free, TYPED}
    assert "Done." in words(visit(lesson.page, link | answer).markdown)


@pytest.mark.slow
@every_lesson
def test_fifty_students_each_get_a_task_that_takes_thought(lesson):
    seeds = [EVERYONE, *map(seed_of, NAMES)]
    problems = {(task.text, task.query): seed for seed in seeds for task in [lesson.task_for(seed)]}
    solved = {seed: check_task(lesson, seed) for seed in problems.values()}
    if any(isinstance(setting, Number) for setting in controls_of(lesson, lesson.task_for(EVERYONE))):
        assert len(set(solved.values())) >= 4
        for answer in list(solved.values())[:2]:
            assert not all(is_met(lesson, seed, answer) for seed in solved)
