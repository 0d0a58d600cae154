import numpy as np
import pytest
from scipy.special import iv

import rwf_core as rwf
from rwf_core.operators import general


@pytest.mark.parametrize("model", ["real", "complex"])
def test_iterates_equal_the_formulas_written_with_an_svd(model):
    problem = rwf.simulate(model, 30, 3)
    A, rms, m = problem.A, np.sqrt(np.mean(problem.y**2)), len(problem.y)
    y, iterates = problem.y / rms, []
    rwf.solve(A, problem.y, "vamp", max_passes=3, callback=lambda progress: iterates.append(progress.x))
    Q, S, _ = np.linalg.svd(A, full_matrices=False)
    rho, p = m * S**2 / np.sum(S**2), A @ rwf.solve(A, problem.y, "vamp", max_passes=0).x
    p, tau = p * np.sqrt(0.1 * m) / np.linalg.norm(p), 0.9
    assert len(iterates) == 3
    for z in iterates:
        evidence = y * np.abs(p) / tau
        R = np.tanh(evidence) if model == "real" else iv(1, 2 * evidence) / iv(0, 2 * evidence)
        a = np.clip(np.mean(y**2 * (1 - R**2)) / tau, 1e-9, 0.999)
        r, t = (y * R * p / np.abs(p) - a * p) / (1 - a), tau * a / (1 - a)
        g = rho / (rho + t)
        u, b = Q @ (g * (Q.conj().T @ r)), g.sum() / m
        p, tau = 0.8 * (u - b * r) / (1 - b) + 0.2 * p, 0.8 * t * b / (1 - b) + 0.2 * tau
        np.testing.assert_allclose(A @ z, rms * u, atol=1e-9)


def errors(algorithm, model, ratio, count, level=0.0):
    problems = [rwf.simulate(model, 256, ratio, "gaussian", level, seed) for seed in range(count)]
    return np.array([rwf.relative_error(rwf.solve(p.A, p.y, algorithm).x, p.x) for p in problems])


@pytest.mark.parametrize(
    ("algorithm", "model", "ratio", "count"),
    [("auto", "real", 1.4, 50), ("auto", "complex", 2.3, 10), ("vamp", "real", 1.4, 10), ("vamp", "cdp", 3, 10)],
)
def test_recovery_near_the_information_limit(algorithm, model, ratio, count):
    assert np.mean(errors(algorithm, model, ratio, count) < 1e-5) >= 0.9


@pytest.mark.parametrize("algorithm", ["auto", "vamp"])
@pytest.mark.parametrize(("model", "ratio"), [("real", 1.9), ("complex", 2.8)])
def test_one_percent_of_noise(algorithm, model, ratio):
    assert np.median(errors(algorithm, model, ratio, 3, level=0.01)) < 0.05


def test_auto_says_when_it_goes_without(monkeypatch):
    monkeypatch.setattr(general, "MAX_FACTORED_N", 63)
    monkeypatch.delattr(np.linalg, "eigh")
    p = rwf.simulate("real", 64, 1.5)
    assert "without message passing" in " ".join(rwf.solve(p.A, p.y, max_passes=5).notes)
