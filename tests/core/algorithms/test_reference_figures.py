"""Pass counts and error levels against the paper's, and against an independent plain-NumPy trial."""

from functools import cache

import pytest

import rwf_core as rwf

# Passes to 1e-14 at n = 1000, m = 8n, real and complex. The two single-row methods have the paper's counts.
PASSES = {
    "rwf": (72, 176),
    "twf": (124, 337),
    "wf": (319, 917),
    "altmin": (6, 156),
    "minibatch-irwf": (9, 22),
    "itwf": (12, 23),
    "block-kaczmarz": (8, 22),
    "irwf": (9, 21),
    "kaczmarz": (9, 21),
}
SLOW = ("wf", "twf", "altmin", "irwf", "kaczmarz")


@cache
def large_problem(model, n):
    p = rwf.simulate(model, n, 8, seed=1)
    return p, rwf.solve(p.A, p.y, "rwf", max_passes=0).x


def passes_to_full_precision(model, algorithm, **options):
    # Counts hardly depend on n, so the slow complex runs take a smaller problem.
    p, start = large_problem(model, 400 if model == "complex" and algorithm in SLOW else 1000)
    result = rwf.solve(
        p.A, p.y, algorithm, init=start, tol=0, truth=p.x, callback=lambda s: s.error <= 1e-14, **options
    )
    assert result.errors[-1] <= 1e-14
    return result.passes


@pytest.mark.parametrize("algorithm", PASSES)
@pytest.mark.parametrize("model", ["real", "complex"])
@pytest.mark.slow
def test_pass_counts(model, algorithm):
    reference = PASSES[algorithm][model == "complex"]
    assert passes_to_full_precision(model, algorithm, max_passes=1200) == pytest.approx(reference, rel=0.15, abs=2)


def test_independent_draws_cost_more_passes():
    assert passes_to_full_precision("complex", "minibatch-irwf", sampling="independent") == pytest.approx(30, rel=0.15)


@pytest.mark.parametrize(("model", "ratio"), [("real", 2), ("complex", 3)])
def test_auto_needs_few_measurements(model, ratio):
    problems = [rwf.simulate(model, 256, ratio, seed=seed) for seed in range(20)]
    assert sum(rwf.relative_error(rwf.solve(p.A, p.y).x, p.x) <= 1e-5 for p in problems) >= 18


@pytest.mark.parametrize(("alpha", "reference"), [(0.001, 1.9e-4), (1, 5.7e-3)])
def test_errors_under_poisson_noise(alpha, reference):
    p = rwf.simulate("real", 1000, 8, "poisson", alpha)
    error = {name: rwf.relative_error(rwf.solve(p.A, p.y, name).x, p.x) for name in ("auto", "rwf", "twf")}
    assert error["rwf"] == pytest.approx(reference, rel=0.15)
    assert error["rwf"] < error["twf"]
    assert error["auto"] <= 1.1 * error["rwf"]


def test_only_median_rwf_survives_outliers():
    p = rwf.simulate("real", 200, 8, "outliers", 0.1)
    assert rwf.relative_error(rwf.solve(p.A, p.y, "median-rwf").x, p.x) < 1e-8
    assert rwf.relative_error(rwf.solve(p.A, p.y, "rwf").x, p.x) > 1


@pytest.mark.parametrize("model", ["real", "complex", "cdp"])
@pytest.mark.parametrize(("ratio", "level"), [(8, 0.4), (20, 1.0)])
def test_heavy_noise_costs_auto_no_more_than_rwf(model, ratio, level):
    problems = [rwf.simulate(model, 128, ratio, "gaussian", level, seed) for seed in range(3)]
    auto, plain = (sum(rwf.solve(p.A, p.y, name, truth=p.x).errors[-1] for p in problems) for name in ("auto", "rwf"))
    assert auto <= 1.1 * plain
