import pytest

from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.results_format import to_csv
from rwf_core.studies.sweeps.trials import run_sweep
from rwf_ui.shell.menu import PAGES
from rwf_ui.shell.text import number
from rwf_ui.sweeps.figures import watch_query
from tests.ui.visit import control, figures, results, visit, words

EXPERIMENTS = [name for name, page in PAGES.items() if page.is_experiment]


def opened(page, text, name="results.csv"):
    app = visit(page, "trials=1&n=8&sizes=8")
    app.file_uploader[0].set_value((name, text.encode(), "text/csv")).run()
    assert not app.exception
    return app


@pytest.mark.parametrize("model", ["complex", "cdp"])
@pytest.mark.parametrize("page", EXPERIMENTS)
def test_every_page_takes_every_model(page, model):
    app = visit(page, f"model={model}&trials=1&n=16&sizes=16")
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
    rows = list(run_sweep(preset(page.replace("_", "-"), n=(16,), trials=2)))
    app = opened(page, to_csv(rows).replace(",", ";").replace(".", ","), "*my* results.csv")
    live = visit(page, "n=16&sizes=16&trials=2")
    assert figures(app)[0]["data"][0] == figures(live)[0]["data"][0]
    assert f"{len(rows)} rows from *my* results.csv" in words(app.info)


@pytest.mark.parametrize("page", EXPERIMENTS)
def test_a_file_that_varies_more_than_the_figure_offers_a_choice(page):
    sweep = preset(
        page.replace("_", "-"), n=(8, 12), ratios=(4, 6), steps=(0.5, 1), algorithms=("rwf", "taf"), trials=1
    )
    app = opened(page, to_csv(run_sweep(sweep)))
    before = figures(app)
    control(app, "selectbox", "ratio" if page == "initialization" else "n").set_value(1).run()
    assert figures(app) != before


def test_a_wrong_file_is_named():
    race = to_csv(run_sweep(preset("race", n=(8,), trials=1)))
    assert "Open it on the Race page" in words(opened("noise", race).error)
    assert "no format_version column" in words(opened("noise", "a,b").error)


def test_a_point_leads_to_the_same_run():
    (row,) = run_sweep(
        preset("noise", model="complex", levels=(0.1,), algorithms=("taf",), steps=(0.7,), trials=1, max_passes=9)
    )
    _, passes, _, error = results(visit("convergence", watch_query(row)))["TAF"]
    assert (passes, error) == ("9", number(row.error))
