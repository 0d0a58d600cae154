import numpy as np
import pytest

from rwf_core.studies.design.family import Design
from rwf_core.studies.design.presets import PRESET_LABELS, presets
from rwf_ui.design.figures import pull_on
from rwf_ui.design.report import update_formulas
from tests.ui.visit import figures, visit, words

QUICK = "trials=1&passes=300"


def cell(app, row, measure):
    return app.button(f"cell-{row}-{measure}").label.split(":* ")[1]


@pytest.mark.parametrize("name", PRESET_LABELS)
def test_a_preset_sets_the_controls_and_the_link_and_scores_as_its_own_row(name):
    app = visit("design", QUICK)
    app.button(f"preset-{name}").click().run()
    for measure in ("passes", "fewest", "noise", "outliers"):
        assert cell(app, name, measure) in cell(app, "design", measure)
    assert f"This is {PRESET_LABELS[name]}" in words(app.markdown)
    again = visit("design", {key: "".join(value) for key, value in app.query_params.items()})
    assert [formula.value for formula in again.latex] == [formula.value for formula in app.latex]
    assert again.button(f"preset-{name}").proto.type == "primary"


def test_the_verdict_names_the_win_and_its_cost():
    text = words(visit("design", f"{QUICK}&power=1&step=1&batch=16").markdown)
    wins, costs = text.split("**beats RWF** in ")[1].split(" It pays in ")
    assert wins.startswith("passes")
    assert costs.startswith("error under noise")


def test_a_design_that_diverges_is_told_what_to_change():
    app = visit("design", f"{QUICK}&step=6&momentum=0.9")
    assert "diverge: shorten the step or lower the momentum" in words(app.markdown)
    assert "fails ✗" in cell(app, "design", "passes")


def test_a_cell_leads_to_its_run_and_code():
    app = visit("design", QUICK)
    assert len(figures(app)[1]["data"][1]["y"]) == int(cell(app, "rwf", "passes")) + 1
    app.button("cell-median-rwf-outliers").click().run()
    ours, theirs = figures(app)[1]["data"]
    assert theirs["name"] == "Median RWF"
    assert theirs["y"][-1] < 1e-5 < ours["y"][-1]
    assert f"noise_level={int(cell(app, 'median-rwf', 'outliers')[:-1]) / 100}" in app.code[0].value
    assert "MEDIAN_START" in app.code[0].value


def test_the_pull_is_each_methods_own():
    u, published = np.array([-2.5, 0.5, 1.0, 1.5]), presets("real")
    np.testing.assert_allclose(pull_on(published["rwf"], u), 0.8 * np.array([1.5, 0.5, 0, -0.5]))
    np.testing.assert_allclose(pull_on(published["wf"], u), -0.2 * (u * u - 1) * u)
    np.testing.assert_allclose(pull_on(published["taf"], u), 0.6 * np.array([1.5, 0, 0, -0.5]))
    np.testing.assert_allclose(pull_on(published["median-rwf"], u), 0.8 * np.array([0, 0.5, 0, -0.5]))


@pytest.mark.parametrize(
    ("change", "shown"),
    [
        ({"power": 2}, r"(|u|^{2} - y^{2})\,|u|}{2\,\operatorname{rms}(y)^{2}}"),
        ({"momentum": 0.3}, r"0.3\,v"),
        ({"batch": 8}, r"{n} A_S^* r_S,\ \ |S| = 8"),
        ({"gamma": 0.7}, "y/1.7"),
        ({"beta": 3}, r"|u| + 3\,y"),
        ({"misfit": 4}, r"4\operatorname{median}"),
    ],
)
def test_the_formula_shows_an_ingredient_only_while_it_is_used(change, shown):
    assert shown in " ".join(update_formulas(Design(**change)))
    assert shown not in " ".join(update_formulas(Design()))
