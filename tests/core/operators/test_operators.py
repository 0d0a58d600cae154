import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.linalg import aslinearoperator

import rwf_core as rwf
from rwf_core.arrays import gaussian
from rwf_core.instruments.masks.coded_diffraction import MASK_LEVELS
from rwf_core.operators import as_operator
from rwf_core.operators.base import Batching
from rwf_core.system import System

OPERATORS = {
    "real": lambda rng: gaussian(rng, (30, 7), False),
    "complex": lambda rng: gaussian(rng, (30, 7), True),
    "matrix-free": lambda rng: aslinearoperator(gaussian(rng, (30, 7), True)),
    "sparse": lambda rng: scipy.sparse.csr_array(gaussian(rng, (30, 7), False)),
    "1-D masks": lambda rng: rwf.CodedDiffraction(gaussian(rng, (3, 11), True)),
    "2-D masks": lambda rng: rwf.CodedDiffraction(gaussian(rng, (3, 5, 7), True)),
    "coded masks": lambda rng: rwf.CodedDiffraction._random("octanary", 3, (5, 7), rng),
    "masks on threads": lambda rng: rwf.CodedDiffraction._random("octanary", 2, (541, 499), rng),
    "masks on threads, by lines": lambda rng: rwf.CodedDiffraction._random("octanary", 1, (1050, 1001), rng),
}


def product(operator, z):
    return np.concatenate([block.forward(z).copy() for block in operator.blocks])


@pytest.mark.parametrize("kind", OPERATORS)
def test_adjoint_identity(kind):
    rng = np.random.default_rng(0)
    operator = as_operator(OPERATORS[kind](rng))
    z, w = gaussian(rng, (operator.n,), not operator.is_real), rng.standard_normal(operator.m)
    v = gaussian(rng, (operator.n,), not operator.is_real)
    back, _ = System(operator, w).backproject(v, lambda u, _size, y: y * u)  # (1/m) A* (w · A v)
    assert operator.m * np.vdot(z, back) == pytest.approx(np.vdot(product(operator, z), w * product(operator, v)))


@pytest.mark.parametrize("kind", [kind for kind in OPERATORS if "threads" not in kind])
def test_every_operator_is_at_the_published_scale(kind):
    operator = as_operator(OPERATORS[kind](np.random.default_rng(1)))
    columns = [product(operator, column) for column in np.eye(operator.n)]
    assert np.mean(np.abs(columns) ** 2) == pytest.approx(1)


@pytest.mark.parametrize("kind", [kind for kind in OPERATORS if "threads" in kind])
def test_large_pictures_get_the_same_transform(kind):
    rng = np.random.default_rng(2)
    A = OPERATORS[kind](rng)
    operator, x = as_operator(A), gaussian(rng, A.masks.shape[1:], True)
    expected = operator.gain * np.fft.fft2(A.masks * x, norm="ortho")
    np.testing.assert_allclose(product(operator, x.ravel()), expected.ravel(), atol=1e-9)


@given(shape=st.lists(st.integers(1, 9), min_size=2, max_size=3).map(tuple), seed=st.integers(0, 99))
def test_coded_diffraction_is_the_stated_formula_with_its_adjoint(shape, seed):
    rng = np.random.default_rng(seed)
    masks, x, u = gaussian(rng, shape, True), gaussian(rng, shape[1:], True), gaussian(rng, shape, True)
    A = rwf.CodedDiffraction(masks)
    np.testing.assert_allclose(A @ x, np.fft.fftn(masks * x, axes=range(1, len(shape)), norm="ortho"), atol=1e-12)
    assert np.vdot(A @ x, u) == pytest.approx(np.vdot(x, A.adjoint(u)))


@pytest.mark.parametrize("kind", MASK_LEVELS)
def test_masks_have_zero_mean_and_unit_power(kind):
    assert abs(MASK_LEVELS[kind].mean()) < 1e-15
    assert np.mean(np.abs(MASK_LEVELS[kind]) ** 2) == pytest.approx(1)


@pytest.mark.parametrize(("masks", "cause"), [([1, 2], "shape"), ([[0, 0]], "zeros"), ([[np.nan]], "NaN")])
def test_bad_masks(masks, cause):
    with pytest.raises(rwf.InputError, match=cause):
        rwf.CodedDiffraction(masks)


@given(m=st.integers(1, 40), size=st.integers(1, 50))
def test_a_shuffled_pass_visits_every_row_once(m, size):
    passes = as_operator(np.ones((m, 3))).passes(Batching(size, "shuffle", np.random.default_rng(0)))
    for _ in range(2):
        assert sorted(row for batch in next(passes) for row in batch.rows) == list(range(m))
