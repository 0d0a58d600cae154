import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rwf_core as rwf
from rwf_core.algorithms import ALGORITHMS
from rwf_core.arrays import gaussian
from rwf_core.instruments.pattern.centering import looks_centered, looks_real
from rwf_core.instruments.pattern.symmetries import best_placement
from rwf_core.operators import as_operator

shapes = st.lists(st.integers(1, 9), min_size=1, max_size=2).map(tuple)
seeds = st.integers(0, 999)
RNG = np.random.default_rng(0)
X = np.pad(0.2 + RNG.random((7, 6)), ((2, 8), (5, 3)))
SUPPORT, Y = X > 0, np.abs(np.fft.fft2(X, norm="ortho"))


def some(shape, rng):
    chosen = rng.random(shape) < 0.6
    chosen.flat[0] = True
    return chosen


@given(shapes, st.booleans(), seeds)
def test_it_is_the_orthonormal_transform_and_passes_the_dot_test(shape, centered, seed):
    rng = np.random.default_rng(seed)
    support, x, u = some(shape, rng), gaussian(rng, shape, True), gaussian(rng, shape, True)
    A, field = rwf.OversampledFourier(support, centered=centered), np.fft.fftn(support * x, norm="ortho")
    np.testing.assert_allclose(A @ x, np.fft.fftshift(field) if centered else field, atol=1e-12)
    assert np.vdot(u, A @ x) == pytest.approx(np.vdot(A.adjoint(u), x))
    measured = some(shape, rng)
    inner = as_operator(A).restricted_to(measured.ravel())
    np.testing.assert_allclose(inner.forward(x.ravel()), inner.gain * (A @ x)[measured], atol=1e-12)
    assert np.vdot(u[measured], inner.forward(x.ravel())) == pytest.approx(
        np.vdot(inner.adjoint(u[measured], False), x)
    )


@given(shapes, st.booleans(), st.booleans(), seeds)
def test_the_distance_is_the_least_over_every_shift_and_the_twin(shape, z_is_complex, x_is_complex, seed):
    rng = np.random.default_rng(seed)
    z, x = gaussian(rng, shape, z_is_complex), gaussian(rng, shape, x_is_complex)
    axes = tuple(range(len(shape)))
    by_trying = min(
        rwf.relative_error(np.roll(form, shift, axes), x)
        for form in (z, np.flip(z).conj())
        for shift in np.ndindex(shape)
    )
    A = as_operator(rwf.OversampledFourier(np.ones(shape)))
    assert A.distance(z.ravel(), x.ravel()) / np.linalg.norm(x) == pytest.approx(by_trying, abs=1e-9)


def test_errors_allow_for_the_twin_and_relative_error_does_not():
    twin = np.roll(np.flip(X), (3, -2), (0, 1))
    r = rwf.solve(rwf.OversampledFourier(SUPPORT), Y, init=X, truth=twin, constraint="nonnegative")
    assert r.errors[-1] < 1e-12 < 0.5 < rwf.relative_error(r.x, twin)
    assert best_placement(X, twin).is_twin
    assert not best_placement(X + np.flip(X), X + np.flip(X)).is_twin


@pytest.mark.parametrize(
    "algorithm", [name for name, each in ALGORITHMS.items() if each.runs_on(as_operator(rwf.OversampledFourier([1])))]
)
@pytest.mark.parametrize("has_gaps", [False, True])
def test_every_batch_method_runs_and_keeps_to_the_support(algorithm, has_gaps):
    y = np.ma.array(Y, mask=has_gaps * (np.random.default_rng(1).random(Y.shape) < 0.1))
    for init, constraint in (("random", None), (None, "nonnegative")):
        r = rwf.solve(rwf.OversampledFourier(SUPPORT), y, algorithm, init=init, constraint=constraint, max_passes=10)
        assert r.x.shape == X.shape
        assert np.isfinite(r.x).all()
        assert not r.x[~SUPPORT].any()
        gap = np.abs(np.fft.fft2(r.x, norm="ortho")) - y
        assert r.residuals[-1] == pytest.approx(np.sqrt((gap**2).sum() / (y**2).sum()))


def test_rwf_converges_from_a_close_start():
    near = X + 0.01 * SUPPORT * np.random.default_rng(1).standard_normal(X.shape)
    r = rwf.solve(rwf.OversampledFourier(SUPPORT), Y, "rwf", init=near, constraint="real", truth=X, max_passes=3000)
    assert r.errors[-1] < 0.01 * r.errors[0]


@pytest.mark.parametrize(
    ("support", "note"),
    [
        (SUPPORT, ""),
        (np.pad(np.ones((13, 10)), ((0, 4), (2, 2))), "too large for a unique answer: it has 130 pixels, for 238"),
        (np.arange(20) < 6, "In one dimension"),
    ],
)
def test_a_note_says_when_the_answer_cannot_be_unique(support, note):
    notes = rwf.solve(rwf.OversampledFourier(support), np.ones(support.shape), "er", max_passes=1).notes
    assert len(notes) == bool(note)
    assert note in "".join(notes)


@pytest.mark.parametrize(
    ("support", "options", "message"),
    [
        (np.zeros((4, 4)), {}, "support is empty"),
        (np.ones((2, 2, 2)), {}, "1-D or 2-D"),
        (X, {}, "is no mask"),
        ([1, np.nan], {}, "NaN"),
        ([1j, 0], {}, "support is complex"),
        ([1, 0], {"centered": "no"}, "True or False"),
    ],
)
def test_a_bad_support_names_its_fault(support, options, message):
    with pytest.raises(rwf.InputError, match=message):
        rwf.OversampledFourier(support, **options)


@pytest.mark.parametrize("size", [(48, 48), (45, 61)])
@pytest.mark.parametrize("photons", [0, 30])
@pytest.mark.parametrize("is_real", [True, False])
def test_a_pattern_shows_its_centering_and_whether_its_object_is_real(size, photons, is_real):
    rng = np.random.default_rng(2)
    x = rng.random((14, 12)) * (1 if is_real else np.exp(2j * rng.random((14, 12))))
    y = np.abs(np.fft.fft2(x, size))
    if photons:
        y = np.sqrt(rng.poisson(photons * y**2 / np.mean(y**2)))
    y[:2, :2] = np.nan
    assert (looks_centered(y), looks_centered(np.fft.fftshift(y))) == (False, True)
    assert looks_real(y) == looks_real(np.fft.fftshift(y)) == is_real
