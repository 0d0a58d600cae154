import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.linalg import aslinearoperator

import rwf_core as rwf

P = rwf.simulate("real", 200, 0.6, seed=1, sparsity=5)


def recovered(model, m, seeds, algorithm="auto", told=10):
    problems = (rwf.simulate(model, 1000, m / 1000, seed=seed, sparsity=10) for seed in range(seeds))
    return sum(rwf.relative_error(rwf.solve(p.A, p.y, algorithm, sparsity=told).x, p.x) < 1e-5 for p in problems)


def codes(result):
    return [note.code for note in result.notes]


@pytest.mark.slow
@pytest.mark.parametrize(("model", "m"), [("real", 200), ("complex", 300)])
def test_auto_finds_ten_entries_of_a_thousand_where_sparta_mostly_does_not(model, m):
    assert recovered(model, m, 50) >= 45
    assert 1 <= recovered(model, m, 20, "sparta") <= 12


@pytest.mark.parametrize(("model", "m"), [("real", 300), ("complex", 400)])
def test_twice_the_true_number_still_works(model, m):
    assert recovered(model, m, 3, told=20) == 3


@pytest.mark.parametrize("model", ["real", "complex"])
def test_sparta_is_the_published_recipe(model):
    p = rwf.simulate(model, 60, 1.5, seed=2, sparsity=4)
    A, y = p.A, p.y
    support = np.argsort(y**2 @ np.abs(A) ** 2)[-4:]
    rows = A[:, support] / np.linalg.norm(A[:, support], axis=1, keepdims=True)
    rows = rows[np.argsort(y / np.linalg.norm(A[:, support], axis=1))[-15:]]
    z = np.zeros_like(p.x)
    z[support] = np.linalg.svd(rows)[2][0].conj() * np.sqrt(np.mean(y**2))
    for passes in range(6):
        assert rwf.relative_error(rwf.solve(A, y, "sparta", sparsity=4, max_passes=passes).x, z) < 1e-12
        u = A @ z
        z = z - A.conj().T @ ((u - y * u / np.abs(u)) * (np.abs(u) >= y / 1.7)) / 90
        z[np.argsort(np.abs(z))[:-4]] = 0


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    model=st.sampled_from(["real", "complex", "cdp"]),
    n=st.integers(1, 12),
    ratio=st.sampled_from([0.3, 1, 2, 6]),
    share=st.floats(0, 1),
    level=st.sampled_from([0, 0.1, 2]),
    algorithm=st.sampled_from(["auto", "sparta"]),
    init=st.sampled_from([None, "random", "optimal"]),
    step=st.sampled_from([None, 1e6]),
    constraint=st.sampled_from([None, "real", "nonnegative"]),
)
def test_every_estimate_is_finite_sparse_and_honestly_reported(model, n, ratio, share, level, **options):
    k = max(1, round(share * n))
    p = rwf.simulate(model, n, max(ratio, 1) if model == "cdp" else ratio, "gaussian", level, sparsity=k)
    seen = []
    r = rwf.solve(p.A, p.y, sparsity=k, max_passes=70, truth=p.x, callback=seen.append, **options)
    assert np.isfinite([*r.x, *r.residuals]).all()
    assert all(np.count_nonzero(each.x) <= k for each in (*seen, r))
    assert r.residuals[-1] == pytest.approx(np.linalg.norm(np.abs(p.A @ r.x) - p.y) / np.linalg.norm(p.y), 1e-9, 1e-9)
    assert options["constraint"] != "nonnegative" or r.x.min() >= 0
    np.testing.assert_array_equal(r.x, rwf.solve(p.A, p.y, sparsity=k, max_passes=70, **options).x)


@pytest.mark.parametrize(
    "A",
    [
        1e-9 * P.A,
        np.sign(P.A),
        aslinearoperator(P.A),
        scipy.sparse.csr_array(P.A * (np.abs(P.A) > 0.5)),
        P.A * np.geomspace(1e-2, 1e2, 120)[:, None],
        P.A * np.random.default_rng(0).permutation(np.geomspace(0.3, 3, 200)),
    ],
    ids=["tiny", "signs", "matrix-free", "sparse", "uneven rows", "uneven columns"],
)
def test_auto_takes_any_form_of_matrix_and_missing_values(A):
    y = np.abs(A @ P.x)
    y[::15] = np.nan
    r = rwf.solve(A, y, sparsity=5)
    assert rwf.relative_error(r.x, P.x) < 1e-7
    assert codes(r) == ["missing"]


@pytest.mark.parametrize("constraint", ["real", "nonnegative"])
def test_a_constrained_signal_from_complex_rows(constraint):
    A, x = rwf.simulate("complex", 200, 0.5).A, np.abs(P.x)
    assert rwf.relative_error(rwf.solve(A, np.abs(A @ x), sparsity=5, constraint=constraint).x, x) < 1e-8


@pytest.mark.parametrize(
    ("model", "n", "ratio", "k"), [("real", 64, 4, 64), ("complex", 64, 5, 40), ("cdp", 2048, 4, 30)]
)
def test_a_sparsity_does_no_harm_where_measurements_are_ample(model, n, ratio, k):
    p = rwf.simulate(model, n, ratio, sparsity=k)
    assert rwf.relative_error(rwf.solve(p.A, p.y, sparsity=k).x, p.x) < 1e-8


def test_under_noise_auto_is_nearly_least_squares_with_the_true_support_and_signs():
    p = rwf.simulate("real", 400, 0.5, "gaussian", 0.03, seed=4, sparsity=5)
    support, oracle = np.flatnonzero(p.x), np.zeros(400)
    oracle[support] = np.linalg.lstsq(p.A[:, support], p.y * np.sign(p.A @ p.x))[0]
    r = rwf.solve(p.A, p.y, sparsity=5)
    assert (r.status, r.notes) == ("settled", ())
    assert r.passes < 200
    assert rwf.relative_error(r.x, p.x) < 1.5 * rwf.relative_error(oracle, p.x)


def test_the_notes_count_the_entries_that_are_not_zero():
    assert "give the sparsity" in rwf.solve(P.A, P.y, max_passes=5).notes[0]
    assert codes(rwf.solve(P.A, P.y, sparsity=5)) == []
    few = rwf.solve(P.A[:5], P.y[:5], sparsity=5)
    assert few.residuals[-1] < 1e-8 < 0.1 < rwf.relative_error(few.x, P.x)
    assert codes(few) == ["too-few"]
    assert codes(rwf.solve(P.A, P.y, sparsity=2, max_passes=100)) == ["sparse-misfit"]
    assert "intensities" in codes(rwf.solve(P.A, P.y**2, sparsity=5, max_passes=100))


def test_dependent_columns_are_no_fault_for_a_sparse_signal():
    A = np.vstack([P.A, np.random.default_rng(0).standard_normal((120, 120)) @ P.A])  # 240 rows of rank 120
    assert "dependent-columns" in codes(rwf.solve(A, np.abs(A @ P.x), max_passes=5))
    r = rwf.solve(A, np.abs(A @ P.x), sparsity=5)
    assert rwf.relative_error(r.x, P.x) < 1e-8
    assert codes(r) == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        *(({"sparsity": bad}, "sparsity = .* whole number") for bad in (0, -1, 2.5, True, "5", np.nan, [5])),
        ({"sparsity": 201}, "sparsity = 201 .* from 1 to 200"),
        ({"algorithm": "sparta"}, "Give sparsity"),
        ({"algorithm": "rwf", "sparsity": 5}, "no use .* auto or sparta"),
        ({"A": rwf.OversampledFourier(np.arange(8) < 3), "y": np.ones(8), "sparsity": 2}, "for a matrix or masks"),
    ],
)
def test_a_bad_sparsity_names_its_cure(changes, message):
    with pytest.raises(rwf.InputError, match=message):
        rwf.solve(**{"A": P.A, "y": P.y} | changes)


def test_a_simulated_sparse_signal():
    assert np.count_nonzero(P.x) == 5
    assert np.sum(P.x**2) == pytest.approx(200)
    for changes in ({"sparsity": 9}, {"sparsity": 0}, {"sparsity": 2, "signal": "waves"}):
        with pytest.raises(rwf.InputError, match="sparsity"):
            rwf.simulate(n=8, **changes)
