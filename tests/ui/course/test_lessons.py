"""Each lesson's page must show what the lesson claims, and its task can be met and failed."""

import re
from urllib.parse import parse_qsl

import numpy as np
import pytest

from rwf_ui.course.lessons import LESSONS
from tests.ui.visit import figures, results, visit, words

# name -> (answer, what the page must reply). Each task also has to begin unmet.
ANSWERS = {
    "phases": [("turn=60", "Done"), ("turn=20", "Turn them more")],
    "two-losses": [("step_wf=0.1", "Done"), ("step_wf=0.01", "does not arrive"), ("z1=1&z2=0", "keeps fixed")],
    "rwf-against-wf": [("step_wf=0.23", "Done"), ("step_wf=0.3", "too long"), ("step_wf=0.001", "too short")],
    "start": [("ratio=12", "Done")],
    "random-start": [("ratio=3", "Done"), ("ratio=2.5", "Go back up")],
    "signs": [
        ("noise=gaussian&level=0.12", "Done"),
        ("noise=gaussian&level=0.01", "Raise the level"),
        ("noise=gaussian&level=0.5", "Lower the level"),
    ],
    "few-measurements": [("ratio=4", "Done"), ("ratio=3.5", "needs more"), ("ratio=8", "Go lower")],
    "limit": [
        ("model=complex&algorithms=vamp,auto", "Done"),
        ("model=complex&algorithms=vamp,auto,minibatch-irwf", "below 90%"),
        ("model=complex&algorithms=auto", "Put it back"),
        ("algorithms=vamp,auto", "First choose"),
    ],
    "noise-floor": [("level=0.022", "Done"), ("level=0", "afford more")],
    "noise-and-speed": [("ratio=16", "Done")],
    "outliers": [("level=0.36", "Done"), ("level=0.5", "Go lower")],
    "matrices": [("step_rwf=0.05", "Done"), ("matrix=heavy-tails", "diverges"), ("matrix=gaussian", "paper's own")],
    "masks": [("masks=1&mode=smooth", "Done"), ("masks=1", "assumes more")],
    "no-masks": [],  # its own test is below
    "trust": [("values=intensities", "Done"), ("seed=1", "still fails")],
}


def explained(name, **changes):
    lesson = LESSONS[name]
    app = visit(lesson.page, lesson.settings | {"lesson": name, "stage": "explain"} | changes)
    assert ("The answer:" in words(app.markdown)) == (not changes)
    return app


def right_guess(name):
    (text,) = [guess.text for guess in LESSONS[name].guesses if guess.is_right]
    return text


def outcomes(app):
    return {name: row[0] for name, row in results(app).items()}


def errors(app):
    return np.array(figures(app)[0]["data"][1]["y"])


def curves(app):
    return {trace["name"]: np.array(trace["y"]) for trace in figures(app)[0]["data"] if trace.get("name")}


def phases():
    _, by_magnitudes, by_phases = (trace["text"][0] for trace in figures(explained("phases"))[0]["data"])
    by_magnitudes, by_phases = (float(re.search(r"error ([\d.]+)", text)[1]) for text in (by_magnitudes, by_phases))
    assert by_phases > 1.3 * by_magnitudes
    return "The one with spoiled phases"


def two_losses():
    assert re.search(r"\*\*RWF\S* reaches x in \d steps. \*\*WF\S* diverges", words(explained("two-losses").markdown))
    return "Only RWF"


def rwf_against_wf():
    table = results(explained("rwf-against-wf"))
    assert table["RWF"][0] == table["WF"][0] == "recovered"
    assert int(table["WF"][1]) > 3 * int(table["RWF"][1])
    longest, too_long = (results(explained("rwf-against-wf", step_wf=step))["WF"] for step in ("0.24", "0.3"))
    assert int(longest[1]) > 3 * int(table["RWF"][1])
    assert too_long[0] != "recovered"
    return "More than three times as many"


def start():
    found = curves(explained("start"))
    assert np.ptp(found["RWF spectral"]) < 0.1
    assert found["Random"][-1] == pytest.approx(2**0.5, abs=0.05)
    assert found["RWF spectral"].max() < 0.7
    return "It stays about the same"


def random_start():
    assert outcomes(explained("random-start")) == {"RWF": "stuck at a wrong answer", "Minibatch IRWF": "recovered"}
    return "Only Minibatch IRWF"


def signs():
    (figure,) = figures(explained("signs"))
    passes = [int(step["label"]) for step in figure["layout"]["sliders"][0]["steps"]]
    *_, right, wrong, _ = figure["frames"][0]["data"]
    counts = [int(re.search(r": (\d+) of", frame["data"][-1]["text"][0])[1]) for frame in figure["frames"]]
    assert np.median(wrong["x"]) < np.median(right["x"]) / 2
    assert not any(count for count, k in zip(counts, passes, strict=True) if k >= passes[-1] / 3)
    return "Mostly the small ones"


def few_measurements():
    app = explained("few-measurements")
    assert outcomes(app)["Auto"] == "recovered"
    assert outcomes(app)["RWF"] in ("stuck at a wrong answer", "out of passes")  # it wanders, so rounding decides
    assert outcomes(explained("few-measurements", algorithms="vamp")) == {"VAMP": "recovered"}
    return "Only Auto"


def limit():
    traces = [trace for trace in figures(explained("limit"))[0]["data"] if "customdata" in trace]
    assert len(traces) == 6
    ratios, best = np.array(traces[0]["x"]), np.max([trace["y"] for trace in traces], 0)
    assert 1 < ratios[best >= 0.9 * best.max()].min() < 2
    assert best[ratios == 1] == 0
    return "From somewhere between 1 and 2"


def noise_floor():
    app = explained("noise-floor")
    assert 0.01 < errors(app)[-1] < min(0.05, figures(app)[0]["data"][2]["y"][0])
    assert errors(explained("noise-floor", level="0.005"))[-1] == pytest.approx(errors(app)[-1] / 10, rel=0.15)
    return "At 1% to 5%"


def noise_and_speed():
    few, many = curves(explained("noise-and-speed")), curves(explained("noise-and-speed", ratio="16"))
    assert (few["RWF"] < few["Minibatch IRWF"] / 2).all()
    assert (many["RWF"] < 0.8 * few["RWF"]).all()
    assert (many["Minibatch IRWF"] > 0.85 * few["Minibatch IRWF"]).all()
    return "RWF"


def outliers():
    app = explained("outliers")
    assert errors(app)[-1] > 1
    assert outcomes(app)["Median RWF"] == "recovered"
    return "RWF is lost, and Median RWF is exact"


def matrices():
    assert outcomes(explained("matrices")) == {"RWF": "diverged", "Auto": "recovered"}
    for step in ("0.08", "0.06", "0.03"):
        assert outcomes(explained("matrices", step_rwf=step))["RWF"] != "recovered"
    return "It diverges"


def masks():
    assert "Auto: exact to the last bit" in words(explained("masks").markdown)
    two = explained("masks", masks="2", beside="paper")
    assert "Non-negative: exact to the last bit" in words(two.markdown)
    assert "The paper's method did not find the picture" in words(two.warning)
    return "The photo, exact in every pixel"


def no_masks():
    text = words(explained("no-masks").markdown)
    assert "HIO found the object." in text
    assert re.search("RWF (stagnated|is caught)", text)
    return "Only HIO"


def trust():
    verdict = words(explained("trust").error)
    assert "Do not trust the result" in verdict
    assert "Two different starts give the same answer" in verdict
    assert float(re.search(r"misfit of (0\.\d+)", verdict)[1]) > 0.3
    return "Nothing"


@pytest.mark.parametrize("name", ANSWERS)
def test_the_page_shows_what_the_right_guess_says(name):
    assert globals()[name.replace("-", "_")]() == right_guess(name)


def reply_to(name, answer):
    lesson = LESSONS[name]
    # A task is judged alike whatever is dragged, and one run is much quicker than a family.
    changes = dict(parse_qsl(answer)) | {"drag": "passes"}
    app = visit(lesson.page, lesson.task_settings(0) | {"lesson": name, "stage": "task"} | changes)
    texts = [text.value for text in app.main.markdown]
    return texts[texts.index(f"**Your task.** {lesson.task_for(0).text}") + 1]


@pytest.mark.parametrize("name", ANSWERS)
def test_the_task_can_be_met_and_failed(name):
    for answer, expected in ANSWERS[name]:
        reply = reply_to(name, answer)
        assert expected in reply, answer
        assert ("Done." in reply) == (expected == "Done"), answer


def test_a_few_new_starts_find_the_twin():
    """Which ones do depends on the processor's rounding."""
    assert any("Done." in reply_to("no-masks", f"seed={seed}") for seed in range(17, 29))
