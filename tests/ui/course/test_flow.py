"""The way through a lesson, followed link by link."""

from urllib.parse import parse_qsl

import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

from rwf_ui.course.lessons import CORE, COURSE, ELECTIVES, LESSONS, TABLE
from rwf_ui.course.navigation import terms_text
from rwf_ui.course.place import Place, Stage
from rwf_ui.shell.menu import PAGES
from tests.core.writers import SAMPLE_FILES
from tests.support import ROOT
from tests.ui.course.playing import follow, link
from tests.ui.visit import control, figures, visit, words

RELEASED = [
    "convergence?algorithms=rwf,wf&init=rwf&n=256&lesson=rwf-against-wf",
    "convergence?algorithms=rwf&view=signs&n=256&lesson=signs",
    "convergence?algorithms=rwf&step_rwf=3&lesson=step-too-large",
    "convergence?algorithms=auto,rwf&ratio=2&n=256&seed=1&lesson=few-measurements",
    "convergence?algorithms=rwf,minibatch-irwf&init=random&ratio=4&n=256&lesson=random-start",
    "convergence?algorithms=rwf&noise=gaussian&level=0.05&lesson=noise-floor",
    "convergence?algorithms=rwf,median-rwf&noise=outliers&level=0.1&lesson=outliers",
    "image?masks=3&size=256&gray=true&lesson=masks",
]
STEP = LESSONS["step"]


@pytest.mark.parametrize("lesson", COURSE, ids=LESSONS)
def test_before_the_guess_there_is_only_the_question(lesson):
    main = visit(lesson.page, {"lesson": lesson.name}).main
    assert main.subheader[0].value == lesson.question
    shown = {element.type for element in main if not hasattr(element, "children")}
    assert shown <= {"markdown", "title", "subheader", "caption", "page_link", "button", "empty", "bidi_component"}
    folded, *texts = [text.value for text in main.markdown if not text.value.startswith("<")]
    assert texts == [lesson.setup, *[terms_text(lesson.terms)] * bool(lesson.terms)]
    assert set(folded.split("  \n")) <= {terms_text([term]) for each in COURSE for term in each.terms}


@pytest.mark.parametrize("address", RELEASED)
def test_a_released_link_opens_a_lesson_with_the_same_settings(address):
    page, query = address.split("?")
    place = Place.read(dict(parse_qsl(query)), page)
    assert place.stage is Stage.GUESS
    assert place.settings == {name: text for name, text in parse_qsl(query) if name != "lesson"}


def test_a_link_saved_with_other_settings_shows_their_result():
    app = visit("convergence", "algorithms=rwf&step_rwf=0.5&lesson=step-too-large")
    assert "RWF recovered the signal" in words(app.markdown)
    assert "You changed **RWF step**" in words(app.markdown)


def test_each_guess_gets_its_own_reply():
    question = visit("convergence", "lesson=step")
    for guess in STEP.guesses:
        watching = follow(question, guess.text)
        assert figures(watching)
        assert guess.reply not in words(watching.markdown)
        text = words(follow(watching, "Explain it").markdown)
        assert [other for other in STEP.guesses if other.reply in text] == [guess]
        assert ("You were right" in text) == guess.is_right


def test_an_explanation_goes_when_its_result_does_and_comes_back_on_reset():
    app, explanation = visit("convergence", "lesson=step&guess=a&stage=explain"), "a step multiplies the error"
    assert explanation in words(app.markdown)
    control(app, "number_input", "RWF step").set_value(0.5).run()
    assert explanation not in words(app.markdown)
    assert explanation in words(follow(app, "Reset").markdown)
    app = visit("convergence", {"lesson": "step", "stage": "explain", "step_rwf": "3", "algorithms": ","})
    assert app.error
    assert explanation not in words(app.markdown)
    assert link(app, "Reset")["step_rwf"] == "3"


def test_the_result_for_an_upload_is_not_explained():
    app = visit("your_data", "lesson=trust&stage=explain")
    assert "the same wrong problem" in words(app.markdown)
    app.get("file_uploader")[0].upload("run.npz", SAMPLE_FILES["run.npz"].make()).run()
    assert "the same wrong problem" not in words(app.markdown)
    assert "Remove the file" in words(app.markdown)


def test_on_a_phone_the_tasks_control_comes_first():
    app = visit("convergence", "lesson=matrices&stage=task&predicted=1")
    app.session_state.narrow = True
    kinds = [element.type for element in app.run().main]
    assert app.number_input[0].label == "RWF step"
    assert kinds.index("number_input") < kinds.index("plotly_chart")


def test_a_met_task_counts_in_the_contents_and_reveals_its_takeaway():
    def contents(app):
        return " ".join(each.proto.label for each in follow(app, "Lessons").main.get("page_link"))

    app = visit("convergence", "lesson=matrices&stage=task")
    assert LESSONS["matrices"].takeaway not in contents(app)
    app.number_input[0].set_value(float(LESSONS["matrices"].task_for(0).solutions[0].split("=")[1]))
    control(app, "button", "Run it").click().run()
    assert LESSONS["matrices"].takeaway in contents(follow(app, "Next lesson"))


def test_a_lecturer_skips_one_guess_or_all():
    question = visit("convergence", "lesson=signs")
    assert figures(one := follow(question, "Skip this guess"))
    assert not figures(follow(one, "Next"))
    assert figures(following := follow(follow(question, "Skip all guesses"), "Next"))
    assert link(follow(following, "Lessons"), "Start the course")["guess"] == "off"


@pytest.mark.parametrize("path", [CORE, ELECTIVES])
def test_next_and_back_go_through_a_path_in_order(path):
    place = Place().opening(path[0])
    assert place.moved(-1).lesson is None
    for lesson in path[1:]:
        assert place.moved(1).moved(-1) == place
        assert (place := place.moved(1)).lesson is lesson
    assert place.moved(1).lesson is None


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    some.sampled_from(COURSE),
    some.dictionaries(
        some.sampled_from(["guess", "stage", "done"]),
        some.sampled_from(["a", "d", "ab", "off", "skip", "task", "guess", "1-3", "0-99"]) | some.text(max_size=4),
    ),
)
def test_any_link_gives_a_place_whose_own_link_leads_back_to_it(lesson, parts):
    place = Place.read(parts | {"lesson": lesson.name}, lesson.page)
    assert Place.read(place.link, place.page) == place


def test_the_start_page_leads_to_the_course_and_to_every_page():
    app = visit("start")
    assert link(app, "Start the course")["lesson"] == COURSE[0].name
    assert {each.proto.page for each in app.main.get("page_link")} >= PAGES.keys() - {"start"}


def test_the_numbers_in_a_released_link_mean_the_same_lessons():
    released = (
        "phases two-losses rwf-against-wf start random-start signs step few-measurements limit noise-floor "
        "noise-and-speed outliers matrices masks no-masks trust magnitudes pulls global-phase lens sound prior"
    )
    for number, name in enumerate(released.split(), 1):
        place = Place.read({"done": str(number)}, "start")
        assert [lesson.name for lesson in COURSE if place.is_done(lesson)] == [name]
    assert len({row.number for row in TABLE}) == len(LESSONS) == len(TABLE)


def test_a_link_saved_at_a_released_start_opens_todays_lesson_or_task():
    assert visit("start", "turn=90&lesson=phases").subheader[0].value == LESSONS["phases"].question
    app = visit("convergence", "algorithms=rwf&step_rwf=0.8&drag=step&lesson=step&stage=task&done=1-2")
    assert app.subheader[0].value == STEP.task_for(0).predict
    assert link(app, "Lessons")["done"] == "1-2"


def test_a_task_shows_only_its_control_and_gives_hints_one_by_one():
    app, hints = visit("convergence", "lesson=step&stage=task&predicted=1"), STEP.task_for(0).hints
    assert [box.label for box in app.number_input] == ["RWF step"]
    assert not [*app.selectbox, *app.select_slider, *app.multiselect]
    control(app, "number_input", "RWF step").set_value(3.0).run()
    assert "RWF diverges" in words(app.markdown)
    assert not app.warning  # the page's own advice
    for count, label in enumerate(("Show a hint", "Another hint"), 1):
        texts = [text.value for text in control(app, "button", label).click().run().markdown]
        assert [hint for hint in hints if any(hint in text for text in texts)] == list(hints[:count])


@pytest.mark.parametrize(
    ("word", "term"),
    [
        ("a_i", "a_i"),
        ("error", "relative error"),
        ("global phase", "global phase"),
        ("message passing", "message passing"),
        ("stability theorem", "stability theorem"),
        ("curvature", "curvature"),
        ("passes", "pass"),
        ("Auto", "auto"),
        ("IRWF", "irwf"),
        ("spectral", "spectral"),
    ],
)
def test_a_term_is_introduced_before_it_is_used(word, term):
    for lesson in COURSE:
        earlier = CORE[: CORE.index(lesson)] if lesson in CORE else CORE
        known = terms_text([each for other in (*earlier, lesson) for each in other.terms]).lower()
        guesses = [text for guess in lesson.guesses for text in (guess.text, guess.reply)]
        said = " ".join([lesson.setup, lesson.question, lesson.watch, lesson.deeper, *guesses])
        assert word not in said or term in known, lesson.name


def test_the_docs_list_every_lesson():
    docs = (ROOT / "docs/teaching.md").read_text("utf-8")
    for number, lesson, _ in TABLE:
        address = f"/{lesson.page}?lesson={lesson.name}".replace("/start?", "/?")
        position = CORE.index(lesson) + 1 if lesson in CORE else "Elective"
        assert f"| {position} | {lesson.title} | {lesson.takeaway} | `{address}` | {number} |" in docs
