import pytest

from rwf_ui.phase_transition import stored
from rwf_ui.sweeps import page
from rwf_ui.sweeps.command_line import command_for
from tests.ui.visit import control, figures, visit, words


def curves(app):
    return {trace["name"]: trace["x"] for trace in figures(app)[0]["data"] if trace["name"]}


def is_stored(app):
    return "Stored results" in words(app.markdown)


@pytest.mark.parametrize(
    ("link", "model", "limit"), [("", "real", 1), ("model=complex", "complex", 2), ("model=cdp", "cdp", 2)]
)
def test_it_opens_on_stored_results_with_their_command_and_the_limit(link, model, limit, monkeypatch):
    monkeypatch.delattr(page, "run_task")
    app = visit("phase_transition", link)
    assert is_stored(app)
    assert app.code[0].value == command_for(stored.sweep_of(model))
    assert curves(app)["VAMP"] == list(stored.sweep_of(model).ratios)
    (label,) = figures(app)[0]["layout"]["annotations"]
    assert (label["x"], label["text"]) == (limit, f"Information limit, m/n = {limit}")


def test_a_link_picks_among_the_stored_curves():
    app = visit("phase_transition", "algorithms=wf,rwf")
    assert is_stored(app)
    assert set(curves(app)) == {"RWF", "WF"}


@pytest.mark.parametrize(
    ("link", "flags"),
    [
        ("n=128", "--n 128 "),
        ("trials=100", "--trials 100 "),
        ("init=random", "--inits random "),
        ("seed=3", "--seed 3 "),
        ("passes=50", "--max-passes 50 "),
        ("ratios=2,3", "--ratios 2,3 "),
        ("all_passes=true", "--all-passes "),
        ("algorithms=rwf,taf", "--algorithms rwf,taf "),
        ("live=true", "--ratios 1:6:0.5 --algorithms rwf,minibatch-irwf,twf,wf "),
    ],
)
def test_a_link_with_other_settings_asks_for_that_sweep(link, flags, monkeypatch):
    monkeypatch.setattr(page, "MAX_RUNS", 0)  # declined, so it shows its command without running
    app = visit("phase_transition", link)
    assert not is_stored(app)
    assert flags in app.code[0].value


def test_to_a_live_sweep_and_back():
    app = visit("phase_transition", "algorithms=vamp")
    control(app, "button", "Run live").click().run()
    assert not is_stored(app)
    assert list(curves(app)) == ["VAMP"]
    assert curves(visit("phase_transition", dict(app.query_params))) == curves(app)
    control(app, "button", "Show the stored results").click().run()
    assert is_stored(app)
    assert is_stored(visit("phase_transition", dict(app.query_params)))


def test_a_sparsity_moves_the_limit_and_the_sweep_below_one_measurement_per_unknown():
    app = visit("phase_transition", "sparsity=2&n=50&trials=1&passes=40")
    (figure,) = figures(app)
    assert figure["layout"]["annotations"][0]["x"] == 2 / 50
    rates = {trace["name"]: dict(zip(trace["x"], trace["y"], strict=True)) for trace in figure["data"] if trace["name"]}
    assert (rates["Auto"][0.8], rates["RWF"][0.8]) == (1, 0)
    assert "--sparsity 2" in app.code[0].value
