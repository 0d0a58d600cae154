import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

import rwf_core as rwf
from rwf_core.algorithms import ALGORITHMS
from rwf_core.operators import as_operator

FORMS = {
    "real": ("real", lambda A: A),
    "complex": ("complex", lambda A: A),
    "masks": ("cdp", lambda A: A),
    "matrix-free": ("complex", aslinearoperator),
    "sparse": ("real", scipy.sparse.csr_array),
}


def case(form):
    model, convert = FORMS[form]
    p = rwf.simulate(model, 32, 12, seed=1)
    return convert(p.A), p.y, p.x, np.random.default_rng(0).random(p.y.shape) < 0.1


@pytest.mark.parametrize(
    ("form", "algorithm"),
    [(form, name) for form in FORMS for name, each in ALGORITHMS.items() if each.runs_on(as_operator(case(form)[0]))],
)
def test_every_algorithm_recovers_whatever_lies_under_the_mask(form, algorithm):
    A, y, x, bad = case(form)
    r = rwf.solve(A, np.ma.array(np.where(bad, np.inf, y), mask=bad), algorithm, max_passes=3000)
    assert rwf.relative_error(r.x, x) < 1e-8
    assert r.notes == (f"{bad.sum()} of 384 measurements are missing (masked or NaN) and were left out.",)
    hidden, absent = np.ma.array(np.where(bad, 7, y), mask=bad), np.where(bad, np.nan, y)
    first, second = (rwf.solve(A, data, algorithm, max_passes=3) for data in (hidden, absent))
    np.testing.assert_array_equal(first.x, second.x)
    assert first.residuals[-1] == pytest.approx(
        np.linalg.norm((np.abs(A @ first.x) - y)[~bad]) / np.linalg.norm(y[~bad]), abs=1e-12
    )


@pytest.mark.parametrize("algorithm", ["auto", "rwf", "twf"])
def test_a_large_picture_with_a_beam_stop_a_gap_and_a_lost_pattern(algorithm):
    rng = np.random.default_rng(0)
    x = rng.random((64, 128))
    A = rwf.CodedDiffraction(1j ** rng.integers(4, size=(9, 64, 128)), centered=True)
    y = np.abs(A @ x)
    y[:, 24:40, 56:72] = y[:, :, 100:108] = y[3] = np.nan
    assert rwf.relative_error(rwf.solve(A, y, algorithm, init="flat", tol=1e-5).x, x) < 1e-4


def test_a_list_of_masked_patterns_keeps_its_masks():
    A, y, x, bad = case("masks")
    frames = [np.ma.array(frame + 9 * mask, mask=mask) for frame, mask in zip(y, bad, strict=True)]
    assert rwf.relative_error(rwf.solve(A, frames).x, x) < 1e-8


def test_nothing_left_is_refused():
    A, y, _, _ = case("real")
    for nothing in (np.ma.array(y, mask=True), np.nan * y):
        with pytest.raises(rwf.InputError, match="no measurement left"):
            rwf.solve(A, nothing)
