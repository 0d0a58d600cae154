"""What the tests of the course share."""

from urllib.parse import parse_qsl, urlencode

import numpy as np

from rwf_core import simulate
from rwf_ui.course.judging import FixedControls, judge
from rwf_ui.course.lesson import EVERYONE
from rwf_ui.course.lessons import LESSONS
from rwf_ui.course.lessons.contests import contest_of
from tests.ui.visit import figures, results, visit, words


def explained(lesson, **changes):
    """The lesson's page at its explanation, which any change must withdraw."""
    app = visit(lesson.page, lesson.settings | {"lesson": lesson.name, "stage": "explain"} | changes)
    assert ("The answer:" in words(app.markdown)) == (not changes)
    return app


def result_of(lesson, **changes):
    """What its page would compute, far more quickly."""
    link = lesson.settings | {name: str(value) for name, value in changes.items()}
    return lesson.recipe.compute(FixedControls(lesson.recipe.settings, link))


def problem_of(lesson, **changes):
    """For a lesson on the Convergence page."""
    return simulate(**contest_of(urlencode(lesson.settings | changes)).simulate_arguments())


def right_guess(lesson):
    (text,) = [guess.text for guess in lesson.guesses if guess.is_right]
    return text


def feedback(lesson, answer, seed=EVERYONE):
    return judge(lesson, seed, dict(parse_qsl(answer)))


def outcomes(app):
    return {name: row[0] for name, row in results(app).items()}


def curves(app):
    return {trace["name"]: np.array(trace["y"]) for trace in figures(app)[0]["data"] if trace.get("name")}


def link(app, label):
    query = next(each.proto.query_string for each in app.main.get("page_link") if label in each.proto.label)
    return dict(parse_qsl(query))


def follow(app, label):
    """In a new session, as after a reload."""
    return _open(link(app, label))


def reloaded(app):
    return _open({name: text if isinstance(text, str) else text[0] for name, text in app.query_params.items()})


def _open(query):
    return visit(LESSONS[query["lesson"]].page if query.get("lesson") in LESSONS else "start", query)
