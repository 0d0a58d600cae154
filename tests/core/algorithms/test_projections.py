import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter

import rwf_core as rwf
from rwf_core.imaging.pixels import to_gray
from rwf_core.imaging.samples import load_sample
from rwf_core.instruments.pattern.recipe import RESTARTS_IN_FULL
from rwf_core.solving.options import Options
from rwf_core.solving.run import Run
from rwf_core.solving.solver import drive

CONSTRAINTS = st.sampled_from([None, "real", "nonnegative"])


def pattern(x):
    return np.abs(np.fft.fftn(x, norm="ortho"))


def padded(name, side):
    picture = to_gray(load_sample(name, side).pixels)
    room = [(each // 2, each - each // 2) for each in picture.shape]
    return np.pad(picture, room), np.pad(np.ones(picture.shape, bool), room)


def noisy_problem(shape, seed):
    """A pattern with no symmetry left, and with gaps."""
    rng = np.random.default_rng(seed)
    support = rng.random(shape) < 0.4
    support.flat[:2] = True, False
    y = pattern(support * rng.random(shape)) * rng.uniform(0.9, 1.1, shape)
    y.flat[1:][rng.random(y.size - 1) < 0.15] = np.nan
    return support, y, support * rng.random(shape)


def projections(support, y, constraint):
    def P_M(w):
        u = np.fft.fftn(w, norm="ortho")
        back = np.fft.ifftn(np.where(np.isnan(y), u, y * np.exp(1j * np.angle(u))), norm="ortho")
        return back.real if constraint else back

    def allowed(w):
        return support & (w >= 0) if constraint == "nonnegative" else support

    return P_M, lambda w: w * allowed(w), allowed


def by_formula(algorithm, w, beta, P_M, P_S, allowed):
    if algorithm == "er":
        return P_S(P_M(w))
    if algorithm == "hio":
        return np.where(allowed(P_M(w)), P_M(w), w - beta * P_M(w))
    R_M = 2 * P_M(w) - w
    return beta / 2 * (2 * P_S(R_M) - R_M + w) + (1 - beta) * P_M(w)


@pytest.mark.parametrize("algorithm", ["er", "hio", "raar"])
@given(st.sampled_from([(16,), (15,), (6, 8), (7, 5)]), CONSTRAINTS, st.sampled_from([None, 0.6]), st.booleans())
def test_each_update_follows_its_formula_and_returns_the_estimate(algorithm, shape, constraint, beta, centered):
    support, y, start = noisy_problem(shape, 0)
    P_M, P_S, allowed = projections(support, y, constraint)
    w = start
    for _ in range(4):
        w = by_formula(algorithm, w, beta or 0.9, P_M, P_S, allowed)
    A, given_y = rwf.OversampledFourier(support, centered=centered), np.fft.fftshift(y) if centered else y
    r = rwf.solve(A, given_y, algorithm, init=start, step=beta, constraint=constraint, max_passes=5, tol=0)
    np.testing.assert_allclose(r.x, P_S(P_M(w)), atol=1e-9)
    assert r.residuals[-1] == pytest.approx(np.sqrt(np.nansum((pattern(r.x) - y) ** 2) / np.nansum(y**2)))


@pytest.mark.parametrize("algorithm", ["er", "hio", "raar"])
@pytest.mark.parametrize("model", ["real", "complex"])
def test_with_a_matrix_its_range_takes_the_place_of_the_support(algorithm, model):
    p = rwf.simulate(model, 6, 3)
    start, inverse = np.arange(1.0, 7), np.linalg.pinv(p.A)
    w, onto_range = p.A @ start, p.A @ inverse
    for _ in range(3):
        fitted = p.y * w / np.abs(w)
        w = {
            "er": onto_range @ fitted,
            "hio": onto_range @ fitted + (np.eye(18) - onto_range) @ (w - 0.9 * fitted),
            "raar": 0.45 * ((2 * onto_range - np.eye(18)) @ (2 * fitted - w) + w) + 0.1 * fitted,
        }[algorithm]
    r = rwf.solve(p.A, p.y, algorithm, init=start, max_passes=4, tol=0)
    np.testing.assert_allclose(r.x, inverse @ (p.y * w / np.abs(w)), atol=1e-9)


@given(st.sampled_from([(21,), (8, 8), (7, 10)]), CONSTRAINTS, st.integers(0, 999))
def test_the_residual_of_er_never_rises(shape, constraint, seed):
    support, y, _ = noisy_problem(shape, seed)
    r = rwf.solve(rwf.OversampledFourier(support), y, "er", constraint=constraint, max_passes=40, tol=0, seed=seed)
    assert (np.diff(r.residuals) <= 1e-14).all()


def test_shrinkwrap_follows_its_rule():
    x, _ = padded("particles", 20)
    y, box = pattern(x), np.pad(np.ones((37, 37), bool), (2, 1))
    correlation = np.fft.fftshift(np.abs(np.fft.ifft2(y**2)))
    first = box & (correlation >= 0.04 * correlation.max())
    w = start = first * np.random.default_rng(0).random(x.shape)
    for _ in range(20):
        w = by_formula("hio", w, 0.9, *projections(first, y, "nonnegative"))
    fitted = projections(first, y, "nonnegative")[0](w)
    blurred, seen = gaussian_filter(np.abs(fitted), 3, mode="wrap"), []
    options = {"init": start, "constraint": "nonnegative", "max_passes": 21, "callback": seen.append}
    rwf.solve(rwf.OversampledFourier(box), y, "shrinkwrap", **options)
    np.testing.assert_array_equal(seen[19].extras["support"], first)
    np.testing.assert_array_equal(seen[20].extras["support"], box & (blurred >= 0.1 * blurred.max()))


@pytest.mark.parametrize("algorithm", ["shrinkwrap", "auto"])
def test_an_isolated_object_is_found_with_no_support(algorithm):
    x, _ = padded("particles", 32)
    A = rwf.OversampledFourier(np.ones(x.shape))
    runs = [rwf.solve(A, pattern(x), algorithm, constraint="nonnegative", tol=1e-3, seed=seed) for seed in range(3)]
    assert sorted(error(r.x, x) for r in runs)[1] < 0.05
    assert all(r.extras["support"].mean() < 0.4 and not r.x[~r.extras["support"]].any() for r in runs)


def error(z, x):
    A = rwf.OversampledFourier(np.ones(x.shape))
    return rwf.solve(A, pattern(x), "er", init=z, truth=x, max_passes=0).errors[0]


def test_an_unknown_support_does_not_let_the_start_fit_the_data():
    x, _ = padded("particles", 16)
    assert rwf.solve(rwf.OversampledFourier(np.ones(x.shape)), pattern(x), max_passes=0).residuals[0] > 0.05


@pytest.mark.parametrize("name", ["cat", "cell"])
def test_auto_finds_a_photograph_where_er_sticks(name):
    x, support = padded(name, 32)
    options = {"constraint": "nonnegative", "max_passes": 6000, "tol": 1e-4}
    found, stuck = (rwf.solve(rwf.OversampledFourier(support), pattern(x), each, **options) for each in ("auto", "er"))
    assert error(found.x, x) < 0.01 < 0.05 < error(stuck.x, x)
    assert found.notes == ()


def test_hio_is_not_stopped_by_a_level_residual_but_raar_comes_to_rest():
    x, _ = padded("particles", 12)
    y = pattern(x) * np.random.default_rng(0).uniform(0.9, 1.1, x.shape)
    A, options = rwf.OversampledFourier(x > 0), {"constraint": "nonnegative", "max_passes": 800}
    assert rwf.solve(A, y, "hio", **options).status == "max_passes"
    assert rwf.solve(A, y, "raar", step=0.5, **options).status == "settled"


@pytest.mark.parametrize("max_passes", [1, 2, 50, 1300])
def test_auto_keeps_the_closest_fit_of_all_its_tries(max_passes):
    support, y, _ = noisy_problem((10, 12), 1)
    A, options = rwf.OversampledFourier(support), {"constraint": "nonnegative", "max_passes": max_passes}
    kept, in_full = rwf.solve(A, y, **options), Run(A, y, Options(**options), algorithm=RESTARTS_IN_FULL)
    drive(in_full, None)
    np.testing.assert_array_equal(kept.x, in_full.x)
    assert kept.passes <= max_passes
    assert kept.residuals[-1] == pytest.approx(min(in_full.residuals))
    assert (np.diff(kept.residuals[1:]) <= 1e-14).all()
    assert ("The one try" in " ".join(kept.notes)) == (max_passes < 1000)


@given(
    shape=st.lists(st.integers(1, 7), min_size=1, max_size=2).map(tuple),
    algorithm=st.sampled_from(["auto", "shrinkwrap", "hio", "raar"]),
    is_known=st.booleans(),
    constraint=CONSTRAINTS,
    step=st.sampled_from([None, 1e200]),
    init=st.sampled_from([None, "flat", "optimal"]),
    scale=st.sampled_from([0, 1, 1e-100, 1e100]),
)
def test_any_run_is_finite_and_repeatable(shape, is_known, scale, **options):
    rng = np.random.default_rng(0)
    support, y = rng.random(shape) < (0.5 if is_known else 1), scale * rng.uniform(-0.2, 1, shape)
    support.flat[0], y.flat[3::4] = True, np.nan
    first, second = (rwf.solve(rwf.OversampledFourier(support), y, max_passes=45, **options) for _ in range(2))
    assert np.isfinite([*first.x.flat, *first.residuals]).all()
    np.testing.assert_array_equal(first.x, second.x)
