import pytest

from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.results_format import to_csv
from rwf_core.studies.sweeps.trials import run_sweep
from rwf_ui.shell.menu import PAGES
from rwf_ui.shell.text import number
from rwf_ui.sweeps.figures import watch_query
from tests.core.studies.sweeps.samples import NEW, OLD, TEXTS
from tests.ui.visit import control, figures, results, visit, words

EXPERIMENTS = [name for name, page in PAGES.items() if page.is_experiment]


def opened(page, text, name="results.csv"):
    app = visit(page, "trials=1&n=8&sizes=8&passes=1")
    app.file_uploader[0].set_value((name, text.encode(), "text/csv")).run()
    assert not app.exception
    return app


def untimed_traces(app):
    return [trace for trace in figures(app)[0]["data"] if (trace["type"], trace.get("xaxis")) != ("bar", "x2")]


@pytest.mark.parametrize("model", ["complex", "cdp"])
@pytest.mark.parametrize("page", EXPERIMENTS)
def test_every_page_takes_every_model(page, model):
    app = visit(page, f"model={model}&trials=1&n=16&sizes=16&passes=20")
    assert figures(app)
    assert f"--model {model}" in app.code[0].value


@pytest.mark.parametrize("page", EXPERIMENTS)
def test_a_large_sweep_is_declined_with_its_command(page):
    app = visit(page, "n=1000&sizes=4000&trials=1000")
    assert "too large" in words(app.warning)
    assert app.code[0].value.startswith(f"rwf-lab sweep {page.replace('_', '-')} ")
    assert not figures(app)


@pytest.mark.parametrize("page", EXPERIMENTS)
def test_a_file_is_plotted_like_the_live_sweep(page):
    experiment = page.replace("_", "-")
    ratios = {"ratios": (2, 5)} if page in ("phase_transition", "step_size") else {}
    passes = {} if page == "initialization" else {"max_passes": 60}
    sweep = preset(experiment, n=(16,), trials=2, **ratios, **passes)
    rows = list(run_sweep(sweep))
    app = opened(page, to_csv(rows).replace(",", ";").replace(".", ","), "*my* results.csv")
    live = visit(page, "n=16&sizes=16&trials=2&ratios=2,5&passes=60")
    assert untimed_traces(app) == untimed_traces(live)
    assert f"{len(rows)} rows from *my* results.csv" in words(app.info)

    # Both could lack the same points, so count them too. Each links to a run of its setting.
    links = {link for trace in figures(app)[0]["data"] for _, link in trace.get("customdata", ())}
    assert len(links) == sweep.count_runs() / sweep.trials


def test_auto_rows_from_different_versions_are_reported():
    assert not opened("phase_transition", TEXTS[OLD]).warning
    app = opened("phase_transition", TEXTS[OLD] + TEXTS[NEW])
    assert "different versions of RWF Lab: 4 from 1.0.0, 4 from 2.0.0" in words(app.warning)


def test_an_algorithm_without_a_step_is_no_choice_of_the_step_size_page_but_opens_from_a_file():
    text = to_csv(run_sweep(preset("step-size", n=(8,), ratios=(6,), algorithms=("vamp", "rwf"), trials=1)))
    app = opened("step_size", text)
    assert "VAMP" not in control(app, "selectbox", "Algorithm").options
    assert "VAMP has no step size" in words(app.markdown)


def test_an_algorithm_without_a_step_stays_in_view_at_every_step():
    sweep = preset("phase-transition", n=(8,), ratios=(6,), algorithms=("vamp", "rwf"), steps=(0.5, 1), trials=1)
    app = opened("phase_transition", to_csv(run_sweep(sweep)))
    control(app, "selectbox", "step").set_value(1).run()
    assert [trace["name"] for trace in figures(app)[0]["data"] if trace["name"]] == ["VAMP", "RWF"]


@pytest.mark.parametrize(
    ("page", "link", "reason"),
    [
        ("race", "algorithms=rwf,altmin", "ours factors A once"),
        ("race", "algorithms=twf&n=64", "passes of TWF differ: the paper omits some settings"),
        ("race", "algorithms=rwf&model=cdp", "no counts for these settings"),
        ("noise", "levels=0.1", "does not run Minibatch IRWF under noise"),
        ("initialization", "inits=optimal", "later work"),
        ("step_size", "ratios=12&steps=0.2,0.9", "fastest step here is 0.9, not the default of 0.8"),
        ("phase_transition", "algorithms=rwf&ratios=6", "n = 1000, 100 trials and each algorithm from its own start"),
    ],
)
def test_a_difference_from_the_paper_comes_with_its_reason(page, link, reason):
    assert reason in words(visit(page, f"trials=1&n=16&sizes=16&{link}").markdown)


@pytest.mark.parametrize("page", EXPERIMENTS)
def test_a_file_that_varies_more_than_the_figure_offers_a_choice(page):
    sweep = preset(
        page.replace("_", "-"),
        n=(8, 12),
        ratios=(4, 6),
        steps=(0.5, 1),
        algorithms=("rwf", "taf"),
        trials=1,
        max_passes=30,
    )
    app = opened(page, to_csv(run_sweep(sweep)))
    before = figures(app)
    control(app, "selectbox", "ratio" if page == "initialization" else "n").set_value(1).run()
    assert figures(app) != before


def test_a_wrong_file_is_named():
    race = to_csv(run_sweep(preset("race", n=(8,), trials=1, max_passes=1)))
    assert "Open it on the Race page" in words(opened("noise", race).error)
    assert "no format_version column" in words(opened("noise", "a,b").error)


def test_a_point_leads_to_the_same_run():
    (row,) = run_sweep(
        preset("noise", model="complex", levels=(0.1,), algorithms=("taf",), steps=(0.7,), trials=1, max_passes=9)
    )
    _, passes, _, error = results(visit("convergence", watch_query(row)))["TAF"]
    assert (passes, error) == ("9", number(row.error))
