from urllib.parse import parse_qsl

import numpy as np
import pytest

from rwf_core.studies.measuring import Ending
from rwf_ui.course.lessons.global_phase import LESSON as TURN
from rwf_ui.course.lessons.measuring import LINES, PULLS
from tests.ui.course.playing import feedback, result_of, right_guess


def start_of_task(lesson, seed, answer=""):
    return result_of(lesson, **lesson.task_settings(seed) | dict(parse_qsl(answer)))


def test_two_magnitudes_leave_four_points_and_a_third_helps_unless_it_is_parallel():
    assert right_guess(LINES) == "Four"
    assert "4 points are left" in LINES.explain(result_of(LINES))
    assert "2 points are left" in LINES.explain(result_of(LINES, angles="345,85,215"))
    assert "4 points are left" in LINES.explain(result_of(LINES, angles="345,85,165"))
    assert "whole lines are left" in LINES.explain(result_of(LINES, angles="345"))


@pytest.mark.parametrize("seed", range(5))
def test_the_hidden_signal_and_its_negative_count_but_another_students_does_not(seed):
    (answer,) = LINES.task_for(seed).solutions
    x = np.array(start_of_task(LINES, seed, answer).plane.x)
    assert feedback(LINES, "x={},{}".format(*-x), seed).is_met
    assert not feedback(LINES, "x={},{}".format(*1.1 * x), seed).is_met
    assert not feedback(LINES, answer, seed + 1).is_met


def test_the_wrong_sign_mends_and_would_spoil_the_answer_if_it_were_kept():
    scene = result_of(PULLS)
    plane, guessed = scene.plane, np.sign(scene.plane.A @ scene.start)
    assert list(guessed == np.sign(plane.A @ plane.x)) == [False, True, True, True]  # the first pair is orange
    assert plane.ending(scene.start)[1] is Ending.SIGNAL
    assert (np.sign(plane.A @ plane.descend(scene.start, 4)) == np.sign(plane.A @ plane.x)).all()
    assert np.linalg.norm(np.linalg.lstsq(plane.A, guessed * plane.y)[0] - plane.x) > 0.8


@pytest.mark.parametrize("seed", range(3))
def test_few_starts_lead_to_the_false_minimum_and_the_origin_does_not_count(seed):
    starts = 1.5 * np.exp(1j * np.radians(np.arange(3, 180, 6)))
    met = [feedback(PULLS, f"z={z.real:.2f},{z.imag:.2f}", seed).is_met for z in starts]
    assert 0 < np.mean(met) <= 0.25
    assert not feedback(PULLS, "z=0,0", seed).is_met


def test_only_a_turn_of_both_entries_keeps_the_magnitude():
    assert right_guess(TURN) == "It stays the same"
    circle = result_of(TURN).circle
    assert result_of(TURN, turn=90).circle.u == pytest.approx(1j * circle.u)
    alone = 1j * circle.entries[1]
    assert abs(result_of(TURN, second=f"{alone.real},{alone.imag}").circle.u) < 0.5 * abs(circle.u)


def test_the_turn_that_meets_the_task_is_the_nearest_of_all():
    circles = [start_of_task(TURN, 7, f"turn={turn}").circle for turn in range(360)]
    best = int(np.argmin([abs(circle.u - circle.estimate) for circle in circles]))
    assert feedback(TURN, f"turn={best}", 7).is_met
    assert not feedback(TURN, f"turn={best + 6}", 7).is_met
