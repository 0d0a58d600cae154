"""The lessons on the start, the signs and the pace. Each reason is also tried where it is absent."""

import numpy as np
import pytest

import rwf_core as rwf
from rwf_ui.course.lessons import random_start, rwf_against_wf, signs, start
from rwf_ui.course.lessons.contests import curvatures
from tests.ui.course.playing import curves, explained, feedback, outcomes, problem_of, result_of, right_guess
from tests.ui.visit import results


def test_the_starts_error_hardly_depends_on_n():
    found = curves(explained(start.LESSON))
    assert np.ptp(found["RWF spectral"]) < 0.1
    assert found["Random"][-1] == pytest.approx(2**0.5, abs=0.05)
    assert found["RWF spectral"].max() < 0.7
    assert right_guess(start.LESSON) == "It stays about the same"


def test_it_grows_with_n_at_a_fixed_m_and_is_random_once_the_magnitudes_hint_at_nothing():
    def error(A, y, x):
        return rwf.solve(A, y, "rwf", max_passes=0, truth=x).errors[0]

    small, large = rwf.simulate(n=32, ratio=24), rwf.simulate(n=256, ratio=3)
    assert error(large.A, large.y, large.x) > 2 * error(small.A, small.y, small.x)
    p = rwf.simulate(n=256, ratio=6)
    assert error(p.A, np.random.default_rng(0).permutation(p.y), p.x) > 1.3


def test_the_answer_read_at_n_128_holds_for_a_longer_signal():
    task = start.LESSON.task_for(0)
    n, target = int(task.text.split("**")[1][4:].replace(",", "")), float(task.text.split("**")[3])
    p = rwf.simulate(n=500, ratio=int(task.solutions[0].split("=")[1]) / n)
    assert rwf.solve(p.A, p.y, "rwf", max_passes=0, truth=p.x).errors[0] == pytest.approx(target, abs=0.05)


def sizes_of_wrong_signs(run):
    first = run.snapshots[0].signs
    return np.median(first.wrong[:, 0]) / np.median(first.right[:, 0])


def test_wrong_signs_are_small_only_because_the_start_is_near():
    explained(signs.LESSON)
    run = result_of(signs.LESSON).entries[0]
    assert sizes_of_wrong_signs(run) < 0.5
    assert not any(each.signs.wrong_count for each in run.snapshots if each.passes >= run.result.passes / 3)
    assert sizes_of_wrong_signs(result_of(signs.LESSON, init="random").entries[0]) > 0.8
    assert right_guess(signs.LESSON) == "Mostly the small ones"


def test_the_share_of_wrong_signs_gives_the_angle():
    standings = result_of(signs.LESSON)
    run = standings.entries[0]
    assert 180 * run.snapshots[0].signs.wrong_count / standings.m == pytest.approx(signs.angle_of_start(run), rel=0.15)


def test_wf_is_slower_even_without_its_ramp_at_the_pace_of_its_flattest_direction():
    lesson = rwf_against_wf.LESSON
    table = results(explained(lesson))
    assert table["RWF"][0] == table["WF"][0] == "recovered"
    assert right_guess(lesson) == "More than three times as many"
    standings, p = result_of(lesson), problem_of(lesson)
    z = rwf.solve(p.A, p.y, "rwf", max_passes=0).x
    step, passes = 0.2 / (z @ z), 0
    while rwf.relative_error(z, p.x) > standings.entries[1].errors[-1]:
        z, passes = z - step * p.A.T @ (((p.A @ z) ** 2 - p.y**2) * (p.A @ z)) / len(p.y), passes + 1
    assert int(table["WF"][1]) > passes > 3 * int(table["RWF"][1])
    for entry, step in zip(standings.entries, (0.8, 0.2), strict=True):
        flattest = curvatures(standings.contest, entry.algorithm)[0]
        assert entry.errors[-1] / entry.errors[-2] == pytest.approx(1 - step * flattest, abs=0.015)
    longest, too_long = (result_of(lesson, step_wf=step).entries[1] for step in (0.24, 0.3))
    assert longest.result.passes > 3 * int(table["RWF"][1])
    assert too_long.outcome != "recovered"
    assert "does not arrive" in feedback(lesson, "step_wf=0.001").text


def test_batches_leave_the_false_minimum_only_if_they_shake():
    lesson = random_start.LESSON
    assert outcomes(explained(lesson)) == {"RWF": "stuck at a wrong answer", "Minibatch IRWF": "recovered"}
    assert right_guess(lesson) == "Only Minibatch IRWF"
    p, dip = problem_of(lesson), result_of(lesson).entries[0].result.x

    def error(**options):
        return rwf.solve(p.A, p.y, "minibatch-irwf", init=dip, truth=p.x, max_passes=60, **options).errors[-1]

    assert error() < 1e-8
    assert error(step=0.3) > 1
    assert error(batch_size=len(p.y), step=64 / len(p.y)) > 1  # the same mean move, with no chance in it
