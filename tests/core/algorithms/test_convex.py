"""PhaseMax and PhaseLift against general solvers, also where the program's answer is not the signal."""

import tracemalloc

import clarabel
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

import rwf_core as rwf


def conic(cost, rows, bounds, cones, quadratic=None):
    """min cost·v + v'Pv/2, with bounds − rows·v in the cones."""
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    P = scipy.sparse.triu(np.zeros((cost.size,) * 2) if quadratic is None else quadratic, format="csc")
    solution = clarabel.DefaultSolver(P, cost, scipy.sparse.csc_matrix(rows), bounds, cones, settings).solve()
    assert str(solution.status) in ("Solved", "AlmostSolved")
    return np.array(solution.x)


def as_real(M):
    return np.block([[M.real, -M.imag], [M.imag, M.real]])


def packed(M):
    """A symmetric matrix as Clarabel's cone holds it. Inner products are kept."""
    i, j = np.tril_indices(len(M))
    return M[i, j] * np.where(i == j, 1, np.sqrt(2))


def lifted_by_clarabel(A, y, least_squares=False):
    """A complex X is the real one of twice the size, whose symmetry the solver's central path keeps."""
    is_complex = np.iscomplexobj(A)
    outers = [as_real(np.outer(a.conj(), a)) / 2 if is_complex else np.outer(a, a) for a in A]
    size, rows = len(outers[0]), np.array([packed(outer) for outer in outers])
    unit, cone = np.eye(rows.shape[1]), clarabel.PSDTriangleConeT(size)
    if least_squares:
        v = conic(-rows.T @ y**2, -unit, np.zeros(len(unit)), [cone], rows.T @ rows)
    else:
        bounds = np.append(y**2, np.zeros(len(unit)))
        v = conic(packed(np.eye(size)), np.vstack([rows, -unit]), bounds, [clarabel.ZeroConeT(len(y)), cone])
    X = np.zeros((size, size))
    X[np.tril_indices(size)] = v / packed(np.ones((size, size)))
    values, vectors = np.linalg.eigh(X)
    z = np.sqrt(values[-1]) * vectors[:, -1]
    return z[: size // 2] + 1j * z[size // 2 :] if is_complex else z


@pytest.mark.parametrize(("ratio", "noise", "is_the_signal"), [(12, 0, True), (1.3, 0, False), (3, 0.05, False)])
def test_phasemax_is_the_linear_program(ratio, noise, is_the_signal):
    p = rwf.simulate("real", 10, ratio, "gaussian", noise, seed=3)
    y = np.abs(p.y)
    anchor = rwf.solve(p.A, y, "phasemax", max_passes=0).x
    program = scipy.optimize.linprog(-anchor, np.vstack([p.A, -p.A]), np.append(y, y), bounds=(None, None))
    assert (rwf.relative_error(program.x, p.x) < 1e-6) == is_the_signal
    np.testing.assert_allclose(rwf.solve(p.A, y, "phasemax", max_passes=20_000).x, program.x, atol=1e-6)


def test_complex_phasemax_is_the_cone_program():
    p = rwf.simulate("complex", 6, 3, seed=1)
    anchor = rwf.simulate("complex", 6, 1, seed=2).x + p.x
    rows = np.vstack([np.vstack([np.zeros(12), -as_real(a[None])]) for a in p.A])
    bounds = np.ravel([[y, 0, 0] for y in p.y])
    v = conic(-np.append(anchor.real, anchor.imag), rows, bounds, [clarabel.SecondOrderConeT(3)] * 18)
    assert rwf.relative_error(v[:6] + 1j * v[6:], p.x) > 0.05
    found = rwf.solve(p.A, p.y, "phasemax", init=anchor, max_passes=20_000).x
    np.testing.assert_allclose(found, v[:6] + 1j * v[6:], atol=1e-3)


@pytest.mark.parametrize(
    ("model", "ratio", "is_the_signal"),
    [("real", 4, True), ("real", 1.25, False), ("complex", 6, True), ("complex", 2, False)],
)
def test_phaselift_is_the_semidefinite_program(model, ratio, is_the_signal):
    p = rwf.simulate(model, 8, ratio, seed=2)
    theirs = lifted_by_clarabel(p.A, p.y)
    assert (rwf.relative_error(theirs, p.x) < 1e-3) == is_the_signal
    assert rwf.relative_error(rwf.solve(p.A, p.y, "phaselift", max_passes=5000).x, theirs) < 1e-3


def test_under_noise_phaselift_is_least_squares_over_the_cone():
    p = rwf.simulate("real", 8, 8, "poisson", 0.5, seed=2)
    theirs = lifted_by_clarabel(p.A, p.y, least_squares=True)
    assert rwf.relative_error(theirs, p.x) > 0.02
    assert rwf.relative_error(rwf.solve(p.A, p.y, "phaselift", max_passes=5000).x, theirs) < 1e-3


@pytest.mark.parametrize("algorithm", ["phaselift", "phasemax"])
def test_a_real_signal_from_complex_rows_needs_fewer_of_them(algorithm):
    A, x = rwf.simulate("complex", 16, 4 if algorithm == "phasemax" else 2.5, seed=1).A, rwf.simulate(n=16).x
    anchor = x + 0.7 * rwf.simulate(n=16, seed=1).x
    errors = [
        rwf.relative_error(rwf.solve(A, np.abs(A @ x), algorithm, init=anchor, constraint=constraint).x, x)
        for constraint in ("real", None)
    ]
    assert errors[0] < 1e-4 < 0.01 < errors[1]


@pytest.mark.parametrize("shape", [(600, 257), (3073, 50)])
def test_phaselift_refuses_past_its_limit_before_taking_memory(shape):
    A, y = np.ones(shape), np.ones(shape[0])
    tracemalloc.start()
    with pytest.raises(rwf.InputError, match=r"'phaselift' is limited to n ≤ 256 and m ≤ 3,072.*Choose one of: auto"):
        rwf.solve(A, y, "phaselift")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < A.nbytes / 4
