import numpy as np
import pytest

import rwf_core as rwf


def start(p, init, **options):
    return rwf.solve(p.A, p.y, "rwf", init=init, max_passes=0, **options).x


@pytest.mark.parametrize("model", ["real", "complex"])
@pytest.mark.parametrize("thresholds", [(1, 5), (0.5, 2.5)])
def test_rwf_start_is_the_papers_algorithm_1(model, thresholds):
    p = rwf.simulate(model, 40, 20)
    length = p.A.size / np.abs(p.A).sum() * p.y.mean()
    weights = p.y * ((thresholds[0] * length < p.y) & (p.y < thresholds[1] * length))
    exact = length * np.linalg.eigh(p.A.conj().T @ (weights[:, None] * p.A))[1][:, -1]
    assert rwf.relative_error(start(p, "rwf", init_thresholds=thresholds), exact) < 0.05


def test_errors_and_ranking_match_an_independent_trial():
    reference = {"wf": 0.82, "twf": 0.73, "taf": 0.67, "rwf": 0.66, "optimal": 0.43}
    problems = [rwf.simulate("real", 1000, 6, seed=seed) for seed in range(5)]
    errors = {init: np.mean([rwf.relative_error(start(p, init), p.x) for p in problems]) for init in reference}
    assert errors == pytest.approx(reference, abs=0.04)
    assert sorted(errors, key=errors.get, reverse=True) == list(reference)


@pytest.mark.parametrize("model", ["real", "complex", "cdp"])
@pytest.mark.parametrize("init", ["rwf", "wf", "twf", "taf", "optimal", "random", "flat"])
def test_every_start_has_about_the_signals_length(model, init):
    p = rwf.simulate(model, 64, 12)
    assert np.linalg.norm(start(p, init)) == pytest.approx(np.linalg.norm(p.x), rel=0.15)


def test_a_random_start_is_not_the_signal_of_the_same_seed():
    p = rwf.simulate("real", 200, 4, seed=3)
    assert rwf.relative_error(start(p, "random", seed=3), p.x) > 1.2
