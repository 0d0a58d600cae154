import math

import numpy as np
import pytest
import scipy.stats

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


def best_aligned(A, y, share):
    scores = y / np.linalg.norm(A, axis=1)
    return (scores >= np.sort(scores)[-math.ceil(share * y.size)]) / np.linalg.norm(A, axis=1) ** 2


WEIGHTS = {
    "wf": lambda A, y, s: y**2,
    "twf": lambda A, y, s: y**2 * (s <= 9),
    "taf": lambda A, y, s: best_aligned(A, y, 1 / 6),
    "raf": lambda A, y, s: best_aligned(A, y, 3 / 13) * np.sqrt(y),
    "median-rwf": lambda A, y, s: y * (y <= 3 * np.median(y) / scipy.stats.norm.ppf(0.75)),
    "vamp": lambda A, y, s: (s - 1) / (s + np.sqrt(20) - 1),
}


@pytest.mark.parametrize("algorithm", WEIGHTS)
def test_each_algorithms_own_start_has_its_published_weights(algorithm):
    p = rwf.simulate("real", 12, 20)
    y = p.y.copy()
    y[:6] = np.sqrt(np.mean(y**2)) * np.linspace(2.9, 4.4, 6)  # either side of the truncations
    weights = WEIGHTS[algorithm](p.A, y, y**2 / np.mean(y**2))
    exact = np.linalg.eigh(p.A.T @ (weights[:, None] * p.A))[1][:, -1]
    z = rwf.solve(p.A, y, algorithm, max_passes=0).x
    assert rwf.relative_error(z / np.linalg.norm(z), exact) < 1e-3


def test_a_nonnegative_start_keeps_the_larger_part_of_the_direction():
    for seed in range(6):
        A, x = rwf.simulate("real", 30, 20, seed=seed).A, np.linspace(1, 2, 30)
        z = rwf.solve(A, np.abs(A @ x), "rwf", constraint="nonnegative", max_passes=0, seed=seed).x
        assert rwf.relative_error(z, x) < 0.6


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
