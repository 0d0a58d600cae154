"""The lessons on data that is scarce, noisy, wild or not Gaussian. Each reason is also tried where it is absent."""

from itertools import product

import numpy as np
import pytest

import rwf_core as rwf
from rwf_ui.course.lessons import few_measurements, limit, matrices, noise_and_speed, noise_floor, outliers
from rwf_ui.course.lessons.contests import run_for
from tests.ui.course.playing import curves, explained, outcomes, problem_of, result_of, right_guess
from tests.ui.visit import figures


def test_at_2n_it_is_the_doubt_in_the_signs_that_helps_and_not_the_start_or_the_step(monkeypatch):
    lesson = few_measurements.LESSON
    found = outcomes(explained(lesson))
    assert found["Auto"] == "recovered"
    assert found["RWF"] in ("stuck at a wrong answer", "out of passes")  # it wanders, so rounding decides
    assert right_guess(lesson) == "Only Auto"
    assert run_for(f"{lesson.query}&{few_measurements.SAFE_RWF}&init=optimal").errors[-1] > 0.5
    assert result_of(lesson, algorithms="vamp", init="rwf").entries[0].outcome == "recovered"
    monkeypatch.setattr(np, "tanh", np.sign)  # message passing that trusts every sign in full
    assert result_of(lesson, algorithms="vamp").entries[0].errors[-1] > 0.5


def test_the_best_curve_rises_between_1_and_2():
    traces = [trace for trace in figures(explained(limit.LESSON))[0]["data"] if "customdata" in trace]
    assert len(traces) == 6
    ratios, best = np.array(traces[0]["x"]), np.max([trace["y"] for trace in traces], 0)
    assert 1 < ratios[best >= 0.9 * best.max()].min() < 2
    assert best[ratios == 1] == 0
    assert right_guess(limit.LESSON) == "From somewhere between 1 and 2"


@pytest.mark.parametrize(("m", "count"), [(6, 2**6), (7, 2)])
def test_one_more_row_than_unknowns_leaves_only_the_signal(m, count):
    p = rwf.simulate(n=6, ratio=m / 6)
    fields = (np.array(list(product((-1, 1), repeat=m))) * p.y).T
    misfits = np.linalg.norm(p.A @ np.linalg.lstsq(p.A, fields)[0] - fields, axis=0)
    assert (misfits < 1e-9).sum() == count


def test_the_floor_is_below_the_noise_only_because_the_noise_averages_out():
    lesson = noise_floor.LESSON
    _, errors, noise = figures(explained(lesson))[0]["data"][:3]
    assert 0.01 < errors["y"][-1] < min(0.05, noise["y"][0])
    assert right_guess(lesson) == "At 1% to 5%"
    for level, ratio in ((0.05, 8), (0.005, 8), (0.05, 26)):
        error = result_of(lesson, level=level, ratio=ratio).entries[0].errors[-1]
        assert error == pytest.approx(level / (ratio - 1) ** 0.5, rel=0.15)
    p = problem_of(lesson, level=0)
    in_step = 1.05 * p.y  # as much noise, but none of it cancels
    assert rwf.solve(p.A, in_step, "rwf", truth=p.x).errors[-1] == pytest.approx(0.05)


def test_batches_end_further_off_only_while_they_shake():
    lesson = noise_and_speed.LESSON
    few = curves(explained(lesson))
    assert (few["RWF"] < few["Minibatch IRWF"] / 2).all()
    assert right_guess(lesson) == "RWF"
    share, (usual, many) = noise_and_speed.share_of_noise, (result_of(lesson, ratio=ratio) for ratio in (8, 16))
    assert share(many, "rwf") < 0.8 * share(usual, "rwf")
    assert share(many, "minibatch-irwf") > 0.85 * share(usual, "minibatch-irwf")
    p = rwf.simulate(n=128, noise="gaussian", noise_level=0.01)
    rwf_error, gentle, single = (
        rwf.solve(p.A, p.y, name, step=step, truth=p.x).errors[-1]
        for name, step in (("rwf", None), ("minibatch-irwf", 0.1), ("irwf", 1))
    )
    assert gentle == pytest.approx(rwf_error, rel=0.1)
    assert single == pytest.approx(0.01, rel=0.25)


def test_outliers_harm_by_their_size_and_it_is_dropping_them_that_helps():
    lesson = outliers.LESSON
    assert outcomes(explained(lesson))["Median RWF"] == "recovered"
    assert result_of(lesson).entries[0].errors[-1] > 1
    assert right_guess(lesson) == "RWF is lost, and Median RWF is exact"
    p = problem_of(lesson)
    clean = np.abs(p.A @ p.x)
    assert rwf.solve(p.A, clean + (p.y - clean) / 100, "rwf", truth=p.x).errors[-1] < 0.05
    assert rwf.solve(p.A, p.y, "rwf", init=p.x, truth=p.x).errors[-1] > 1  # so it is not the start


def test_it_is_the_uneven_bowl_that_defeats_rwf():
    lesson = matrices.LESSON
    assert outcomes(explained(lesson)) == {"RWF": "diverged", "Auto": "recovered"}
    assert right_guess(lesson) == "It diverges"
    for step in (0.08, 0.06, 0.03):
        assert result_of(lesson, algorithms="rwf", step_rwf=step).entries[0].outcome != "recovered"
    p = problem_of(lesson)
    Q, R = np.linalg.qr(p.A)
    scale = len(p.y) ** 0.5
    assert rwf.solve(Q * scale, p.y, "rwf", truth=R @ p.x / scale).errors[-1] < 1e-8
