"""One declaration is all that a new simulated model needs."""

import pytest

from rwf_core.problems.models import MODELS, Model
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.results_format import parse, to_csv
from rwf_core.studies.sweeps.trials import run_sweep
from tests.ui.visit import control, results, visit

SIGNS = Model("signs", "Random signs", lambda m, n, rng: rng.choice([-1.0, 1.0], (m, n)), is_real=True)


@pytest.fixture(autouse=True)
def declared(monkeypatch):
    monkeypatch.setitem(MODELS, SIGNS.name, SIGNS)


def test_it_runs_on_the_convergence_page():
    app = visit("convergence", "model=signs&algorithms=rwf")
    assert "Random signs" in control(app, "selectbox", "Signal and measurements").options
    assert control(app, "number_input", "RWF step").value == 0.8
    assert results(app)["RWF"][0] == "recovered"


def test_it_runs_in_a_sweep_and_its_file_opens():
    sweep = preset("phase-transition", model="signs", ratios=(1, 10), algorithms=("rwf",), trials=2)
    rows, _ = parse(to_csv(run_sweep(sweep)).encode())
    assert {(row.model, row.ratio, row.success) for row in rows} == {("signs", 1, False), ("signs", 10, True)}
