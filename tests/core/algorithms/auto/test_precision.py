"""Auto works in single precision where it can, and must lose no digit by it."""

import numpy as np
import pytest

import rwf_core as rwf


@pytest.mark.parametrize(("model", "n"), [("real", 400), ("complex", 400), ("cdp", 2**13)])
@pytest.mark.parametrize("unit", [1, 1e-25, 1e25])
def test_full_precision_when_asked(model, n, unit):
    p = rwf.simulate(model, n, 8)
    r = rwf.solve(p.A, unit * p.y, tol=2e-15)
    assert (r.status, r.x.dtype) == ("converged", p.x.dtype)
    assert rwf.relative_error(r.x, unit * p.x) < 1e-14
    assert r.passes < 35


def test_sorted_rows_cost_nothing():
    p = rwf.simulate("complex", 400, 8)
    order = np.argsort(p.y)
    assert rwf.solve(p.A[order], p.y[order]).passes <= rwf.solve(p.A, p.y).passes + 2


def test_a_constraint_holds_in_single_precision():
    p = rwf.simulate("complex", 400, 4)
    x = np.maximum(p.x.real, 0)
    r = rwf.solve(p.A, np.abs(p.A @ x), constraint="nonnegative", tol=1e-14)
    assert r.x.min() >= 0
    assert rwf.relative_error(r.x, x) < 1e-13
