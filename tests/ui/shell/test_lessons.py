"""Each lesson's link is opened, and the page must show what the answer claims."""

import re

import numpy as np
import pytest

from rwf_ui.shell.lessons import LESSONS
from tests.ui.visit import figures, results, visit, words


def lesson(name, **changes):
    app = visit(LESSONS[name].page, LESSONS[name].settings | changes)
    assert LESSONS[name].question in words(app.markdown)
    return app


def outcomes(app):
    return {name: row[0] for name, row in results(app).items()}


def errors(app):
    return np.array(figures(app)[0]["data"][1]["y"])


def rwf_against_wf():
    table = results(lesson("rwf-against-wf"))
    assert table["RWF"][0] == table["WF"][0] == "recovered"
    assert int(table["WF"][1]) > 3 * int(table["RWF"][1])


def signs():
    (figure,) = figures(lesson("signs"))
    passes = [int(step["label"]) for step in figure["layout"]["sliders"][0]["steps"]]
    *_, right, wrong, _ = figure["frames"][0]["data"]
    counts = [int(re.search(r": (\d+) of", frame["data"][-1]["text"][0])[1]) for frame in figure["frames"]]
    assert np.median(wrong["x"]) < np.median(right["x"]) / 2
    assert not any(count for count, k in zip(counts, passes, strict=True) if k >= passes[-1] / 3)


def step_too_large():
    app = lesson("step-too-large")
    assert outcomes(app) == {"RWF": "diverged"}
    assert (np.diff(errors(app)) > 0).all()
    assert outcomes(lesson("step-too-large", step_rwf="0.8")) == {"RWF": "recovered"}


def few_measurements():
    assert outcomes(lesson("few-measurements")) == {"Auto": "recovered", "RWF": "stuck at a wrong answer"}
    assert outcomes(lesson("few-measurements", ratio="4"))["RWF"] == "recovered"


def random_start():
    assert outcomes(lesson("random-start")) == {"RWF": "stuck at a wrong answer", "Minibatch IRWF": "recovered"}


def noise_floor():
    app = lesson("noise-floor")
    level = figures(app)[0]["data"][2]["y"][0]
    assert level / 5 < errors(app)[-1] < level
    assert errors(lesson("noise-floor", level="0.005"))[-1] == pytest.approx(errors(app)[-1] / 10, rel=0.15)


def outliers():
    app = lesson("outliers")
    assert errors(app)[-1] > 1
    assert outcomes(app)["Median RWF"] == "recovered"


def masks():
    def final_error(**changes):
        return figures(lesson("masks", **changes))[0]["data"][0]["y"][-1]

    assert final_error() < 1e-8
    assert final_error(mode="paper") > 0.3
    assert final_error(mode="paper", masks="6") < 1e-8


@pytest.mark.parametrize("name", LESSONS)
def test_lesson(name):
    globals()[name.replace("-", "_")]()
