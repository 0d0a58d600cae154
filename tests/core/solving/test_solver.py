import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import rwf_core as rwf
from rwf_core.algorithms import ALGORITHMS
from rwf_core.initializers import INITIALIZERS
from rwf_core.operators.base import Feature

MODELS = ("real", "complex", "cdp")
GENERAL = [name for name, each in ALGORITHMS.items() if Feature.SUPPORT not in each.needs and not each.needs_sparsity]
every_algorithm = pytest.mark.parametrize("algorithm", GENERAL)
P = rwf.simulate("real", 24, 30)


def scaled(A, c):
    return rwf.CodedDiffraction(c * A.masks) if isinstance(A, rwf.CodedDiffraction) else c * A


@every_algorithm
@pytest.mark.parametrize("model", MODELS)
def test_recovers_the_signal_and_reports_honestly(model, algorithm):
    p = rwf.simulate(model, 32, 12, seed=1)
    r = rwf.solve(p.A, p.y, algorithm, truth=p.x, max_passes=2000)
    assert r.status == "converged"
    assert r.errors[-1] == pytest.approx(rwf.relative_error(r.x, p.x), abs=1e-14)
    assert r.errors[-1] < 1e-8
    assert r.residuals[-1] == pytest.approx(np.linalg.norm(np.abs(p.A @ r.x) - p.y) / np.linalg.norm(p.y), abs=1e-14)
    assert r.residuals[-1] <= 1e-10
    assert len(r.residuals) == len(r.errors) == len(r.seconds) == r.passes + 1
    assert (np.diff(r.seconds) >= 0).all()


@every_algorithm
def test_truth_changes_no_iterate_and_no_stop(algorithm):
    p = rwf.simulate("complex", 16, 8, "gaussian", 0.01)
    blind, told = (rwf.solve(p.A, p.y, algorithm, truth=truth) for truth in (None, p.x))
    assert blind.errors is None
    np.testing.assert_array_equal(blind.x, told.x)
    np.testing.assert_array_equal(blind.residuals, told.residuals)


@every_algorithm
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("c", [1e-12, 1e12])
def test_scale_changes_nothing(model, algorithm, c):
    p = rwf.simulate(model, 20, 8)
    plain = rwf.solve(p.A, p.y, algorithm, max_passes=5).x
    assert rwf.relative_error(rwf.solve(scaled(p.A, c), c * p.y, algorithm, max_passes=5).x, plain) < 1e-8
    assert rwf.relative_error(rwf.solve(p.A, c * p.y, algorithm, max_passes=5).x, c * plain) < 1e-8


@given(
    model=st.sampled_from(MODELS),
    n=st.integers(1, 12),
    ratio=st.integers(1, 9),
    algorithm=st.sampled_from(GENERAL),
    init=st.sampled_from([None, *INITIALIZERS]),
    step=st.sampled_from([None, 1e-3, 3, 1e6]),
    constraint=st.sampled_from([None, "real", "nonnegative"]),
    noise=st.sampled_from(["gaussian", "poisson", "outliers"]),
    level=st.sampled_from([0, 0.1, 1]),
)
def test_any_run_is_finite_repeatable_and_leaves_its_input_alone(model, n, ratio, noise, level, **options):
    p = rwf.simulate(model, n, ratio, noise, level)
    p.y.flags.writeable = False
    if model != "cdp":
        p.A.flags.writeable = False
    first, second = (rwf.solve(p.A, p.y, max_passes=40, truth=p.x, **options) for _ in range(2))
    assert np.isfinite([*first.x, *first.residuals, *first.errors]).all()
    np.testing.assert_array_equal(first.x, second.x)
    assert np.isrealobj(first.x) == (model == "real" or options["constraint"] is not None)
    assert options["constraint"] != "nonnegative" or first.x.min() >= 0


@every_algorithm
def test_awkward_but_valid_input(algorithm):
    def error(A, y, x=P.x):
        return rwf.relative_error(rwf.solve(A, y, algorithm).x, x)

    whole = np.rint(3 * P.A).astype(int)
    assert error(P.A.tolist(), P.y.tolist()) < 1e-8
    assert error(whole, np.abs(whole @ np.arange(24)), np.arange(24)) < 1e-8
    assert error(P.A.astype(np.float32), P.y.astype(np.float32)) < 1e-5
    assert error(np.asfortranarray(P.A), P.y[:, None]) < 1e-8
    assert error(np.vstack([P.A, np.zeros((9, 24))]), np.append(P.y, np.zeros(9))) < 1e-8
    assert error([[1.0], [-1.1], [0.9], [1.0]], [2, 2.2, 1.8, 2], [2]) < 1e-8
    nothing = rwf.solve(P.A, 0 * P.y, algorithm)
    assert nothing.status == "converged"
    assert not nothing.x.any()
    assert np.isfinite(rwf.solve(P.A[:5], P.y[:5], algorithm).x).all()
    assert np.isfinite(rwf.solve(P.A, P.y, algorithm, init=np.zeros(24)).residuals).all()


def test_auto_recovers_from_a_zero_start():
    assert rwf.relative_error(rwf.solve(P.A, P.y, init=np.zeros(24)).x, P.x) < 1e-8


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"y": np.append(P.y[1:], np.inf)}, "y holds infinity"),
        ({"A": P.A * np.inf}, "A holds NaN or infinity"),
        ({"A": 0 * P.A}, "A is all zeros"),
        ({"A": P.y}, "2-D"),
        ({"A": [[1, 2], [3]]}, "equal length"),
        ({"A": "matrix"}, "does not hold numbers"),
        ({"y": P.y[1:]}, r"y has shape \(719,\).*\(720,\)"),
        ({"y": []}, "y is empty"),
        ({"y": P.y + 0j}, "y is complex"),
        ({"algorithm": "RWF"}, "'RWF' is not known.*minibatch-irwf"),
        ({"init": "best"}, "'best' is not known.*optimal"),
        ({"init": np.ones(3)}, "init has shape"),
        ({"init": 1j * P.x}, "init is complex"),
        ({"truth": np.ones(3)}, "truth has shape"),
        ({"step": 0}, "step = 0"),
        ({"step": -1}, "step = -1"),
        ({"step": np.nan}, "step = nan"),
        ({"batch_size": 0}, "batch_size"),
        ({"constraint": "sparse"}, "nonnegative"),
        ({"max_passes": 1.5}, "max_passes"),
        ({"tol": -1}, "tol"),
        ({"seed": -1}, "seed"),
        ({"sampling": "sorted"}, "shuffle, independent"),
        ({"init_thresholds": (5, 1)}, "lower < upper"),
        ({"callback": 3}, "callback"),
        ({"A": aslinearoperator(P.A), "algorithm": "irwf"}, "needs the rows"),
        ({"A": LinearOperator(P.A.shape, P.A.dot)}, "no adjoint"),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(rwf.InputError, match=message):
        rwf.solve(**{"A": P.A, "y": P.y} | changes)


@pytest.mark.parametrize("algorithm", [name for name, each in ALGORITHMS.items() if each.is_general and not each.needs])
@pytest.mark.parametrize("model", ["real", "complex"])
def test_matrix_free(model, algorithm):
    p = rwf.simulate(model, 80, 10)
    assert rwf.relative_error(rwf.solve(aslinearoperator(7 * p.A), 7 * p.y, algorithm).x, p.x) < 1e-8


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("step", [3, 1e200])
def test_a_long_step_diverges_and_returns_a_finite_iterate(model, step):
    p = rwf.simulate(model, 128, 8)
    r = rwf.solve(p.A, p.y, "rwf", step=step)
    assert r.status == "diverged"
    assert np.isfinite([*r.x, *r.residuals]).all()


def test_noise_settles_unless_the_stops_are_off():
    p = rwf.simulate("real", 64, 8, "gaussian", 0.5)
    assert p.y.min() < 0
    assert rwf.solve(p.A, p.y).status == "settled"
    endless = rwf.solve(p.A, p.y, tol=0, max_passes=300)
    assert (endless.status, endless.passes) == ("max_passes", 300)


def test_a_callback_can_cancel():
    r = rwf.solve(P.A, P.y, "rwf", callback=lambda progress: progress.passes == 3)
    assert (r.status, r.passes) == ("cancelled", 3)
    np.testing.assert_array_equal(r.x, rwf.solve(P.A, P.y, "rwf", max_passes=3).x)


def test_the_clock_leaves_out_the_callback(monkeypatch):
    now = [0]
    monkeypatch.setattr("rwf_core.solving.run.perf_counter", lambda: now[0])

    def wait(seconds):
        now[0] += seconds

    A = LinearOperator(P.A.shape, lambda z: wait(1) or P.A @ z, P.A.T.dot, dtype=float)
    r = rwf.solve(A, P.y, "rwf", max_passes=3, callback=lambda _: wait(1000))
    assert now[0] > 3000
    assert 0 < r.seconds[0] < 1000
    assert np.diff(r.seconds)[1:].tolist() == [1, 1]  # a pass takes one product with A


def test_a_two_dimensional_signal_keeps_its_shape():
    rng = np.random.default_rng(0)
    A, x = rwf.CodedDiffraction(1j ** rng.integers(4, size=(8, 9, 7))), rng.standard_normal((9, 7))
    r = rwf.solve(A, np.abs(A @ x))
    assert r.x.shape == x.shape
    assert rwf.relative_error(r.x, x) < 1e-8
