import numpy as np
import pytest
import scipy.optimize

import rwf_core as rwf
from rwf_core.algorithms.lbfgs import inverse_hessian_times


def test_the_two_loops_equal_the_bfgs_formula():
    rng = np.random.default_rng(0)
    hessian = np.cov(rng.standard_normal((6, 30)))
    pairs, gradient = [(s, hessian @ s) for s in rng.standard_normal((4, 6))], rng.standard_normal(6)
    H = np.eye(6) * (pairs[-1][0] @ pairs[-1][1]) / (pairs[-1][1] @ pairs[-1][1])
    for s, change in pairs:
        V = np.eye(6) - np.outer(change, s) / (s @ change)
        H = V.T @ H @ V + np.outer(s, s) / (s @ change)
    np.testing.assert_allclose(inverse_hessian_times(gradient, pairs), H @ gradient)


@pytest.mark.parametrize("constraint", [None, "nonnegative"])
def test_it_ends_where_scipy_does_in_about_as_many_passes(constraint):
    p = rwf.simulate("real", 40, 8)
    x = np.maximum(p.x, 0)
    y = np.abs(p.A @ x) + 0.1 * np.random.default_rng(0).standard_normal(320)
    start = rwf.solve(p.A, y, "lbfgs", constraint=constraint, max_passes=0).x

    def loss(z):
        u = p.A @ z
        return np.mean((np.abs(u) - y) ** 2) / 2, p.A.T @ (u - y * np.sign(u)) / y.size

    bounds = [(0, None)] * 40 if constraint else None
    theirs = scipy.optimize.minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-12)
    ours = rwf.solve(p.A, y, "lbfgs", constraint=constraint)
    assert rwf.relative_error(ours.x, theirs.x) < 2e-3  # the noise leaves 1e-2, and splits the minimum into close ones
    assert ours.passes <= 2 * theirs.nfev
    assert (np.diff(ours.residuals) <= 0).all()
