import numpy as np
import pytest

from rwf_core.studies.lens import SIDE, coefficients, seen_through, star_in_focus
from tests.ui.visit import figures, visit, words


def bars(app):
    return {trace["name"]: trace["y"] for trace in figures(app)[0]["data"] if trace["name"]}


def test_it_opens_on_hubbles_fault_simulated_and_found():
    app = visit("lens")
    assert "**simulated**" in words(app.markdown)
    assert "**Found.**" in words(app.markdown)
    assert bars(app)["Found"][1::3] == pytest.approx([0, 0, 0, 0, 0, 0.29], abs=0.005)
    assert len(figures(app)[0]["frames"]) > 8


def test_a_hidden_fault_is_not_given_away():
    app = visit("lens", "hidden=3&spherical=0")
    assert list(bars(app)) == ["Found"]
    assert "from the truth" not in words(app.markdown)


def test_a_failure_names_its_cure():
    assert "take more photons" in words(visit("lens", "photons=1000&spherical=0.02&planes=2&spacing=0.2").markdown)


def test_a_point_of_a_scene_becomes_the_star():
    scene, fault = np.zeros((SIDE + 20, SIDE + 20)), coefficients(coma=0.1)
    scene[10 + SIDE // 2, 10 + SIDE // 2] = 1
    star = star_in_focus(fault)
    np.testing.assert_allclose(seen_through(fault, scene)[10:-10, 10:-10], star / star.sum(), atol=1e-9)
