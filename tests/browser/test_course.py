import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from rwf_ui.course.lessons import COURSE, LESSONS
from rwf_ui.course.marks import mark_students
from rwf_ui.course.record import parse_record
from rwf_ui.course.student import seed_of
from tests.browser.driver import PHONE, PROJECTOR


@pytest.mark.slow
def test_a_released_link_asks_plays_explains_and_checks(visit):
    tab = visit("convergence?algorithms=rwf&step_rwf=3&lesson=step-too-large")
    expect(tab.chart()).to_have_count(0)
    tab.text("It zigzags").click()
    expect(tab.chart().get_by_text(re.compile(r"^Pass [1-9]$"))).to_be_visible()  # it opens on pass 13
    tab.text("Explain it").click()
    expect(tab.text("3 is far beyond it")).to_be_visible()
    box = tab.chart().bounding_box()
    assert box["y"] + box["height"] <= PROJECTOR[1]

    tab.text("Try a task").click()
    curvature = float(tab.text("the sharpest curvature of the loss").locator("strong").last.inner_text())
    expect(tab.chart()).to_have_count(0)
    tab.settle().type("Your prediction: RWF step", 0.9)
    expect(tab.text("not within 3%")).to_be_visible()
    tab.text("Show a hint").click()
    expect(tab.text("Hint 1")).to_be_visible()
    tab.settle().type("RWF step", step := round(0.985 * 2 / curvature, 3))
    expect(tab.text("The edge is at")).to_be_visible()
    tab.page.reload()
    expect(tab.text("The edge is at")).to_be_visible()

    tab.page.get_by_role("button", name="Leave").click()
    expect(tab.page.locator("h1")).to_contain_text("How fast")
    expect(tab.page).to_have_url(re.compile(rf"^(?!.*lesson).*step_rwf={step}"))


@pytest.mark.slow
def test_homework_on_a_phone_survives_reloads_and_ends_in_marks(visit):
    name, lesson = "Zoë <b>李</b>", LESSONS["noise-floor"]
    tab = visit("?lesson=assign", size=PHONE)
    tab.text(lesson.title).click()
    tab.page.goto(tab.text("homework=noise-floor").inner_text())
    tab.settle().type("Your name or student number", name)
    expect(tab.text(f"For {name}")).to_be_visible()
    for label in ("Start the homework", "At 1% to 5%", "Explain it", "Try a task", "Show a hint"):
        tab.settle().text(label).click()
    expect(tab.text("Hint 1")).to_be_visible()
    tab.settle().type("Your prediction: Level", 0.3)
    expect(tab.text("Level 0.3 leaves")).to_be_visible()
    tab.settle().type("Level", lesson.task_for(seed_of(name)).solutions[0].split("=")[1])
    expect(tab.text("Done.")).to_be_visible()
    tab.settle().type("Level", 0.2)
    expect(tab.text("Level 0.2 leaves")).to_be_visible()
    tab.settle().page.reload()
    tab.settle().page.get_by_role("link", name="Homework").click()
    expect(tab.text("All tasks are done")).to_be_visible()
    tab.settle().page.reload()
    (student,) = mark_students([("file", parse_record(tab.settle().download("Download your record")))])
    mark = student.marks[lesson.name]
    assert (student.name, mark.task, mark.guess, mark.prediction, mark.hints) == (name, "right", "right", "wrong", 1)


@pytest.mark.slow
def test_every_task_fits_a_projector_with_its_controls_in_view(visit):
    tab = visit("?lesson=contents")
    for lesson in COURSE:
        task = lesson.task_for(0)
        link = lesson.task_settings(0) | {"lesson": lesson.name, "stage": "task", "predicted": "-1"}
        tab.go(f"/{lesson.page.removeprefix('start')}?{urlencode(link)}")
        expect(tab.page.locator("h1")).to_contain_text(lesson.title)
        labels = tab.settle().page.get_by_test_id("stMain").get_by_test_id("stWidgetLabel").locator("visible=true")
        on_board = lesson.page == "measuring"  # its figure draws the controls itself
        expect(labels).to_have_count(0 if on_board else len(task.controls) + bool(task.asks))
        for label in labels.all():
            assert label.bounding_box()["y"] < PROJECTOR[1] - 80, lesson.name
