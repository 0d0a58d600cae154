import csv
import re
from urllib.parse import parse_qsl

import numpy as np
import plotly.graph_objects as go
import pytest

from rwf_core.problems.matrices import MATRICES
from rwf_core.studies.convergence import Contest, hold
from rwf_ui.convergence.report import curves_csv
from rwf_ui.convergence.settings import SETTINGS
from rwf_ui.shell.text import number
from tests.ui.visit import control, figures, results, visit, words


@pytest.mark.parametrize(
    "link",
    [
        "",
        "matrix=heavy-tails&n=32&algorithms=rwf,auto,vamp&passes=60",
        "drag=ratio&ratio=3.3&n=16&passes=9",
        "model=cdp&algorithms=auto,taf&noise=poisson&seed=7&signal=spikes&step_taf=0.7",
        "model=complex&algorithms=itwf,irwf&init=rwf&alpha_l=0.5&batch=9&sampling=independent&tol=1e-6&passes=30",
    ],
)
def test_show_the_code_gives_the_pages_numbers(link, capsys):
    app = visit("convergence", link)
    exec(app.code[0].value, {})
    printed = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert [(passes, number(float(error))) for *_, passes, error in printed] == [
        (passes, error) for _, passes, _, error in results(app).values()
    ]


@pytest.mark.parametrize("link", ["n=2001", "n=2000&ratio=6", "n=99999999999", "ratio=1e9"])
def test_a_link_past_the_limits_is_refused_before_any_work(link, monkeypatch):
    monkeypatch.delattr("rwf_core.studies.convergence.simulate")
    app = visit("convergence", link)
    assert "n ≤ 2000 and m·n ≤ 2e7" in words(app.error)
    assert not figures(app)


def test_a_changed_control_goes_into_a_link_that_gives_the_same_run():
    app = visit("convergence")
    control(app, "selectbox", "Signal and measurements").select("complex").run()
    control(app, "number_input", "Seed").set_value(5).run()
    assert control(app, "number_input", "RWF step").value == 1.2
    assert figures(visit("convergence", dict(app.query_params))) == figures(app) != figures(visit("convergence"))


def test_a_display_control_does_not_solve_again(monkeypatch):
    app = visit("convergence", "seed=11")
    before = figures(app)
    monkeypatch.delattr("rwf_core.studies.convergence.simulate")
    control(app, "button_group", "Horizontal axis").set_value("seconds").run()
    control(app, "button_group", "Beside the error").set_value("signs").run()
    assert not app.exception
    assert figures(app) != before


@pytest.mark.parametrize("link", ["n=8&ratio=0.5", "n=16&ratio=2&model=complex"])
def test_too_few_measurements_are_not_blamed_on_the_step(link):
    advice = words(visit("convergence", link).warning)
    assert "Raise m/n" in advice
    assert "step" not in advice


def test_the_csv_holds_every_pass():
    standings = hold(Contest((("rwf", None),)))
    rows = csv.DictReader(curves_csv(standings).splitlines())
    assert [float(row["error"]) for row in rows] == standings.entries[0].errors.tolist()


@pytest.mark.parametrize("matrix", list(MATRICES)[1:])
def test_rwf_fails_on_a_matrix_that_is_not_gaussian_and_auto_recovers(matrix):
    app = visit("convergence", {"matrix": matrix})
    assert {name: row[0] for name, row in results(app).items()} == {"RWF": "diverged", "Auto": "recovered"}
    assert MATRICES[matrix].consequence in words(app.warning)


def test_an_algorithm_without_a_step_gets_no_box_and_no_advice_about_one():
    app = visit("convergence", "algorithms=vamp&ratio=1.1&n=32&passes=3")
    assert not [box for box in app.number_input if "step" in box.label]
    assert "measurements" in words(app.warning)
    assert "step" not in words(app.warning).lower()


def test_a_diverged_estimate_stays_inside_its_panel_and_says_how_large_it_is():
    (figure,) = figures(visit("convergence", "algorithms=rwf&step_rwf=3"))
    *_, estimate, note = figure["data"]
    assert estimate["mode"] == "markers"
    assert np.abs(estimate["y"]).max() < figure["layout"]["yaxis2"]["range"][1]
    size = hold(Contest((("rwf", 3),), signal="waves")).entries[0].errors[-1]
    assert f"RWF is {number(size)} times too large" in note["text"][0]


@pytest.mark.parametrize(
    ("link", "name", "stop"),
    [
        ("drag=step&step_rwf=0.33", "RWF step", "0.33"),
        ("drag=ratio&model=complex", "Measurements m/n", "8"),
        ("drag=noise", "Gaussian noise level", "0.05"),
        ("drag=noise&noise=none", "Gaussian noise level", "0"),
        ("drag=noise&noise=outliers", "Share of outliers", "0.1"),
    ],
)
def test_a_slider_opens_on_the_pages_setting_and_moves_no_axis(link, name, stop):
    (figure,) = figures(visit("convergence", f"{link}&n=16&algorithms=rwf&passes=30"))
    go.Figure(figure | {"frames": figure["frames"][:1]})
    (slider,) = figure["layout"]["sliders"]
    assert (slider["currentvalue"]["prefix"], slider["steps"][slider["active"]]["label"]) == (f"{name}: ", stop)
    assert all("range" in axis for key, axis in figure["layout"].items() if key.startswith(("xaxis", "yaxis")))
    assert not any("layout" in frame for frame in figure["frames"])


def test_the_step_verdicts_agree_with_the_curves_above_them():
    (figure,) = figures(visit("convergence", "drag=step&algorithms=rwf&n=32&passes=200"))
    said = set()
    for frame in figure["frames"]:
        errors = next(trace["y"] for trace in frame["data"] if "y" in trace)
        word = re.match("<b>RWF (.*):</b>", frame["data"][-1]["text"][0])[1]
        assert (word == "blows up") == (errors[-1] > 10)
        said.add(word)
    assert said >= {"creeps", "is about at its fastest", "rings", "thrashes", "blows up"}


@pytest.mark.parametrize("link", ["drag=ratio", "drag=ratio&model=cdp", "drag=step", "drag=noise&noise=poisson"])
def test_every_stop_of_a_slider_can_be_entered_in_its_control(link):
    app = visit("convergence", f"{link}&n=8&algorithms=wf&passes=2")
    settings = {setting.name: setting for setting in SETTINGS}
    for step in figures(app)[0]["layout"]["sliders"][0]["steps"]:
        name, text = parse_qsl(step["value"])[-1]
        assert settings[name].parse(text) == settings[name].from_widget(float(step["label"]))
        assert name != "ratio" or step["label"] in control(app, "select_slider", settings[name].label).options
