from types import SimpleNamespace

import numpy as np
import pylops
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.linalg import LinearOperator

import rwf_core as rwf
from rwf_core.arrays import gaussian

P = rwf.simulate("complex", 40, 8)
ADJOINT = P.A.conj().T


@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
@pytest.mark.parametrize("wrong", [P.A.T, 1.1 * ADJOINT, ADJOINT[::-1], 0 * ADJOINT, ADJOINT[1:]])
def test_a_wrong_adjoint_is_refused(wrong, dtype):
    with pytest.raises(rwf.InputError, match="adjoint"):
        rwf.solve(LinearOperator(P.A.shape, P.A.dot, wrong.dot, dtype=dtype), P.y)


@pytest.mark.parametrize("declared", [np.complex64, np.complex128])
def test_single_precision_passes_the_dot_test(declared):
    def product(matrix):
        return lambda v: (matrix.astype(np.complex64) @ v.astype(np.complex64)).astype(declared)

    A = LinearOperator(P.A.shape, product(P.A), product(ADJOINT), dtype=declared)
    assert rwf.relative_error(rwf.solve(A, P.y).x, P.x) < 1e-5


def test_anything_with_a_shape_and_two_products():
    A = SimpleNamespace(shape=P.A.shape, dtype=P.A.dtype, matvec=P.A.dot, rmatvec=ADJOINT.dot)
    assert rwf.relative_error(rwf.solve(A, P.y).x, P.x) < 1e-8


def test_pylops_operators_work_as_they_are():
    rng, shape = np.random.default_rng(0), (12, 14)
    transform = pylops.signalprocessing.FFT2D(shape, dtype=complex)
    masks = [pylops.Diagonal(1j ** rng.integers(4, size=shape), dtype=complex) for _ in range(8)]
    A, x = pylops.VStack([transform @ mask for mask in masks]), gaussian(rng, shape, True)
    r = rwf.solve(A, np.abs(A @ x.ravel()), truth=x)
    assert r.errors[-1] < 1e-8
    assert rwf.relative_error(rwf.solve(pylops.MatrixMult(P.A, dtype=complex), P.y, "rwf").x, P.x) < 1e-8


@given(shape=st.lists(st.integers(1, 9), min_size=2, max_size=3).map(tuple))
def test_centered_patterns_are_shifted_as_a_camera_records_them(shape):
    rng, axes = np.random.default_rng(0), tuple(range(1, len(shape)))
    masks, x, u = gaussian(rng, shape, True), gaussian(rng, shape[1:], True), gaussian(rng, shape, True)
    A = rwf.CodedDiffraction(masks, centered=True)
    fields = np.fft.fftshift(np.fft.fftn(masks * x, axes=axes, norm="ortho"), axes)
    np.testing.assert_allclose(A @ x, fields, atol=1e-12)
    assert np.vdot(fields, u) == pytest.approx(np.vdot(x, A.adjoint(u)))
    assert rwf.solve(A, np.abs(fields), "rwf", init=x, max_passes=0).residuals[0] < 1e-13
