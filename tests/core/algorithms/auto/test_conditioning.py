import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import rwf_core as rwf
from rwf_core.arrays import gaussian
from tests.core.matrices import KINDS, problem, scaled

both_fields = pytest.mark.parametrize("is_complex", [False, True], ids=["real", "complex"])


def check_recovery(A, y, x, matrix=None, **options):
    r = rwf.solve(A, y, max_passes=200, truth=x, **options)
    assert rwf.relative_error(r.x, x) < 1e-6
    assert (r.status, r.notes) == ("converged", ())
    residual = np.linalg.norm(np.abs((A if matrix is None else matrix) @ r.x) - y) / np.linalg.norm(y)
    assert r.residuals[-1] == pytest.approx(residual, abs=1e-13)


@both_fields
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_matrix(kind, is_complex):
    for seed in range(2):
        check_recovery(*problem(kind, is_complex, seed))


@given(
    exponents=st.tuples(st.floats(0, 6), st.floats(0, 2), st.floats(0, 2)),
    is_complex=st.booleans(),
    seed=st.integers(0, 999),
)
def test_any_row_scales_column_scales_and_condition_number(exponents, is_complex, seed):
    check_recovery(*problem(lambda G, rng: scaled(G, rng, *10 ** np.array(exponents)), is_complex, seed))


@both_fields
@pytest.mark.parametrize("form", [scipy.sparse.csc_matrix, aslinearoperator])
@pytest.mark.parametrize("kind", ["uneven rows and columns", "ill-conditioned", "sparse"])
def test_sparse_and_matrix_free(kind, form, is_complex):
    A, y, x = problem(kind, is_complex)
    check_recovery(form(A), y, x)


@both_fields
def test_unknowns_that_hardly_show_in_the_residual_are_found_too(is_complex):
    A, y, x = problem(lambda G, rng: G * np.geomspace(1, 1e8, G.shape[1]), is_complex)
    check_recovery(A, y, x)
    assert rwf.solve(A, y, max_passes=rwf.solve(A, y).passes - 1).status == "converged"


def test_an_uneven_sparse_matrix_too_large_to_factor():
    rng, m, n = np.random.default_rng(0), 24_800, 3100
    A = scipy.sparse.csr_array((rng.standard_normal(24 * m), (np.arange(m).repeat(24), rng.integers(n, size=24 * m))))
    A = scipy.sparse.diags_array(10 ** rng.uniform(0, 3, m)) @ A @ scipy.sparse.diags_array(10 ** rng.uniform(0, 2, n))
    x = rng.standard_normal(n)
    check_recovery(A, np.abs(A @ x), x)


def test_an_uneven_operator_too_large_to_form():
    rng, n = np.random.default_rng(0), 2048
    masks = rwf.CodedDiffraction(1j ** rng.integers(4, size=(8, n)) * 10 ** rng.uniform(0, 2, n))
    gains, x = 10 ** rng.uniform(0, 3, 8 * n), gaussian(rng, (n,), True)
    A = LinearOperator((8 * n, n), lambda z: gains * (masks @ z).ravel(), lambda r: masks.adjoint(gains * r))
    check_recovery(A, np.abs(A @ x), x)


@pytest.mark.parametrize("constraint", ["real", "nonnegative"])
@both_fields
def test_constraints_survive_a_change_of_basis(constraint, is_complex):
    A, _, x = problem("ill-conditioned", is_complex)
    x = np.abs(x)
    check_recovery(A, np.abs(A @ x), x, constraint=constraint)


def test_a_given_start_is_pass_zero():
    A, y, x = problem("uneven rows and columns", True)
    r = rwf.solve(A, y, init=1.001 * x, truth=x)
    assert r.errors[0] == pytest.approx(0.001)
    assert r.passes < rwf.solve(A, y).passes


@pytest.mark.parametrize(("span", "level"), [(30, 1e-2), (1e3, 1e-5), (1e3, 1e-3), (1e3, 1e-2), (1e6, 1e-5)])
def test_noise_on_uneven_rows_costs_no_more_than_with_the_true_signs(span, level):
    for seed in range(6):
        A, y, x = problem(lambda G, rng: scaled(G, rng, rows=span), False, seed)
        y += level * np.sqrt(np.mean(y**2)) * np.random.default_rng(seed).standard_normal(y.size)
        ideal = np.linalg.lstsq(A, y * np.sign(A @ x))[0]
        assert rwf.relative_error(rwf.solve(A, y).x, x) <= 1.2 * rwf.relative_error(ideal, x)


@pytest.mark.parametrize(("model", "noise", "level"), [("real", "outliers", 0.1), ("complex", "gaussian", 0.5)])
def test_heavy_noise_does_not_set_off_every_recipe(model, noise, level):
    p = rwf.simulate(model, 128, 8, noise, level)
    assert rwf.solve(p.A, p.y, max_passes=300).status == "settled"


def test_the_start_is_the_better_of_spectral_and_flat():
    p = rwf.simulate("real", 64, 8)
    assert rwf.relative_error(rwf.solve(p.A, p.y, max_passes=0).x, p.x) < 0.6
    x = 1 + 0.05 * p.x
    assert np.ptp(rwf.solve(p.A, np.abs(p.A @ x), max_passes=0).x) == 0


@pytest.mark.parametrize("kind", ["beam", "gains", "binary", "gaussian"])
def test_uneven_masks(kind):
    rng = np.random.default_rng(0)
    G, beam = gaussian(rng, (8, 16, 16), True), np.exp(-(np.linspace(-1.7, 1.7, 16) ** 2))
    masks = {
        "beam": G / np.abs(G) * np.outer(beam, beam),
        "gains": G / np.abs(G) * np.geomspace(1, 1000, 8)[:, None, None],
        "binary": G / np.abs(G) * (rng.random(G.shape) < 0.7),
        "gaussian": G,
    }[kind]
    A, x = rwf.CodedDiffraction(masks), gaussian(rng, (16, 16), True)
    check_recovery(A, np.abs(A @ x), x)
