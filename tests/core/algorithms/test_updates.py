"""Each update against its formula, written out plainly."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.algorithms.polish import polish
from rwf_core.arrays import gaussian, phase
from rwf_core.operators import as_operator
from rwf_core.operators.base import Batching
from rwf_core.system import System

MODELS = ("real", "complex")


def ph(u):
    return u / np.abs(u)


def nearby(model, n=20, seed=0):
    p = rwf.simulate(model, n, 8, seed=seed)
    return p, p.x + 0.4 * gaussian(np.random.default_rng(5), (n,), model != "real")


def after(p, algorithm, z, passes=1, **options):
    return rwf.solve(p.A, p.y, algorithm, init=z, max_passes=passes, tol=0, **options).x


@pytest.mark.parametrize(("model", "mu"), [("real", 0.8), ("complex", 1.2)])
def test_rwf_iterates_equal_the_papers_formula(model, mu):
    p, z = nearby(model, 50)
    iterates = []
    after(p, "rwf", z, 25, callback=lambda progress: iterates.append(progress.x))
    assert len(iterates) == 25
    for iterate in iterates:
        z = z - mu / len(p.y) * p.A.conj().T @ (p.A @ z - p.y * ph(p.A @ z))
        np.testing.assert_allclose(iterate, z, rtol=0, atol=1e-12)


@pytest.mark.parametrize("model", ["real", "complex", "cdp"])
@pytest.mark.parametrize("algorithm", ["rwf", "wf"])
def test_directions_against_finite_differences(model, algorithm):
    p, z = nearby(model)
    scale = np.sqrt(z.size) if model == "cdp" else 1  # an orthonormal FFT is below the published scale

    def loss(v):
        size, y = scale * np.abs(p.A @ v), scale * p.y
        return np.mean((size - y) ** 2) / 2 if algorithm == "rwf" else np.mean((size**2 - y**2) ** 2) / 4

    rate = 1e-3 if algorithm == "rwf" else 1e-3 / np.vdot(z, z).real
    gradient = (z - after(p, algorithm, z, step=1e-3)) / rate
    for seed in range(3):
        h = 1e-6 * gaussian(np.random.default_rng(seed), z.shape, model != "real")
        assert np.vdot(gradient, h).real == pytest.approx((loss(z + h) - loss(z - h)) / 2, rel=1e-5)


def awkward(model):
    """A problem on which each truncation drops a row that the others keep, and has rows close to its threshold."""
    p, z = nearby(model)
    A, length = p.A.copy(), np.linalg.norm(z)
    for row, q in enumerate((0.28, 0.32, 4.8, 5.3)):
        A[row] += (q - A[row] @ z / length) * z.conj() / length
    A *= np.sqrt(A.size) / np.linalg.norm(A)  # the published scale
    y = np.abs(A @ p.x)
    y[:4] = 0.6 * np.abs(A[:4] @ z)
    y[4:44] *= np.linspace(1.2, 4, 40)
    return replace(p, A=A, y=y), z


def kept(*conditions):
    for index, condition in enumerate(conditions):
        others = np.all([np.ones_like(condition), *conditions[:index], *conditions[index + 1 :]], axis=0)
        assert (others & ~condition).any(), f"the data never trigger truncation {index}"
    return np.all(conditions, axis=0)


@pytest.mark.parametrize("model", MODELS)
def test_the_other_batch_updates(model):
    p, z = awkward(model)
    A, y, is_real = p.A, p.y, model == "real"
    u = A @ z
    r, d, q = u - y * ph(u), np.abs(u) ** 2 - y**2, np.abs(u) / np.linalg.norm(z)

    def descend(mu, terms):
        return z - mu / len(y) * A.conj().T @ terms

    expected = {
        "twf": descend(0.4, kept(q >= 0.3, q <= 5, np.abs(d) <= 5 * np.abs(d).mean() * q) * d / u.conj()),
        "taf": descend(0.6 if is_real else 1, kept(np.abs(u) >= y / 1.7) * r),
        "raf": descend(2 if is_real else 4, np.abs(u) / (np.abs(u) + (10 if is_real else 5) * y) * r),
        "median-rwf": descend(0.8 if is_real else 1.2, kept(np.abs(r) <= 5 * np.median(np.abs(r))) * r),
        "wf": descend((1 - np.exp(-1 / 330)) / np.linalg.norm(z) ** 2, d * u),
        "altmin": np.linalg.lstsq(A, y * ph(u))[0],
    }
    for algorithm, value in expected.items():
        np.testing.assert_allclose(after(p, algorithm, z), value, atol=1e-10, err_msg=algorithm)


@pytest.mark.parametrize("model", MODELS)
def test_incremental_updates_on_a_single_batch(model):
    p, z = awkward(model)
    A, y, n = p.A, p.y, z.size
    u = A @ z
    r, q = u - y * ph(u), np.abs(u) / np.linalg.norm(z)
    keep = kept(q >= 0.3, q <= 5, y**2 <= 9 * np.mean(y**2))
    expected = {
        "minibatch-irwf": z - A.conj().T @ r / n,
        "block-kaczmarz": z - np.linalg.pinv(A) @ r,
        "itwf": z - 0.6 / n * A.conj().T @ (keep * (np.abs(u) ** 2 - y**2) / u.conj()),
    }
    for algorithm, value in expected.items():
        np.testing.assert_allclose(after(p, algorithm, z, batch_size=len(y)), value, atol=1e-9, err_msg=algorithm)


@pytest.mark.parametrize(("algorithm", "twin", "step"), [("block-kaczmarz", "minibatch-irwf", 1), ("altmin", "rwf", 1)])
def test_methods_that_coincide_on_unit_modulus_masks(algorithm, twin, step):
    p, z = nearby("cdp", 64)
    np.testing.assert_allclose(after(p, algorithm, z, 5), after(p, twin, z, 5, step=step), atol=1e-12)


def test_raf_gives_a_negative_magnitude_full_weight_and_no_pole():
    p, z = nearby("real")
    u, y = p.A @ z, p.y.copy()
    y[0] = -abs(u[0]) / 10
    weights = np.append(1, np.abs(u[1:]) / (np.abs(u[1:]) + 10 * y[1:]))
    expected = z - 2 / y.size * p.A.T @ (weights * (u - y * ph(u)))
    np.testing.assert_allclose(after(replace(p, y=y), "raf", z), expected, atol=1e-10)


def test_the_phase_of_zero_is_zero():
    np.testing.assert_allclose(phase(np.array([0, -2, 3j])), [0, -1, 1j])


def test_independent_draws_of_masks_repeat_some_and_shuffles_do_not():
    def order(sampling):
        return Batching(1, sampling, np.random.default_rng(0)).order(1000)

    assert sorted(order("shuffle")) == list(range(1000))
    assert len(set(order("independent"))) == pytest.approx(1000 * (1 - 1 / np.e), abs=30)


def test_the_polish_never_fits_worse_than_its_start():
    p = rwf.simulate("real", 32, 8, matrix="correlated")
    system = System(as_operator(p.A), p.y)
    z = np.ones(32)
    assert max(latest.residual for latest in islice(polish(system, z), 30)) <= system.residual(z) * (1 + 1e-12)
