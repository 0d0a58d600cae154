import numpy as np
import pytest

import rwf_core as rwf
from rwf_ui.course.lessons.contests import curvatures
from rwf_ui.course.lessons.step import LESSON
from tests.ui.course.playing import explained, feedback, outcomes, result_of, right_guess


def test_the_page_shows_what_the_guesses_are_told():
    assert outcomes(explained(LESSON)) == {"RWF": "diverged"}
    assert right_guess(LESSON) == "It never arrives"
    usual, zigzag = (result_of(LESSON, step_rwf=step).entries[0] for step in (0.8, 1))
    assert usual.outcome == zigzag.outcome == "recovered"
    assert 45 <= usual.result.passes <= 55 < zigzag.result.passes


def test_the_error_grows_by_the_factor_that_the_curvature_gives():
    standings = result_of(LESSON)
    errors = standings.entries[0].errors
    assert errors[-1] / errors[-2] == pytest.approx(3 * curvatures(standings.contest)[1] - 1, rel=0.1)


def test_without_the_sharp_directions_a_step_past_the_edge_arrives():
    p = rwf.simulate(n=32)
    even = np.linalg.qr(p.A)[0] * len(p.A) ** 0.5  # every curvature is 1
    errors = [rwf.solve(A, np.abs(A @ p.x), "rwf", step=1.7, truth=p.x).errors[-1] for A in (p.A, even)]
    assert errors[0] > 0.1
    assert errors[1] < 1e-8


@pytest.mark.parametrize(("step", "words"), [(0.8, "not within"), (3, "diverges"), (0.001, "has not arrived")])
def test_a_wrong_step_is_told_what_it_did(step, words):
    assert words in feedback(LESSON, f"step_rwf={step}").text
