import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import k0e

import rwf_core as rwf

X = np.array([1.0, -1.0, 0.5])
ROWS = np.random.default_rng(0).standard_normal((400_000, 3))


@given(z=st.lists(st.floats(-2, 2), min_size=3, max_size=3))
def test_agrees_with_monte_carlo(z):
    u, y = np.abs(ROWS @ z), np.abs(ROWS @ X)
    for loss, samples in (("rwf", (u - y) ** 2 / 2), ("wf", (u**2 - y**2) ** 2 / 4)):
        assert rwf.expected_loss(z, X, loss) == pytest.approx(samples.mean(), abs=5 * samples.std() / len(u) ** 0.5)


@pytest.mark.parametrize("rho", [-0.9, 0, 0.3, 0.8])
def test_agrees_with_the_papers_bessel_integral(rho):
    def integrand(t):
        return t * (np.exp((rho - 1) * t) + np.exp((-rho - 1) * t)) * k0e(t)

    mean_product = (1 - rho**2) ** 1.5 / np.pi * quad(integrand, 0, np.inf)[0]
    z = 3 * np.array([rho, np.sqrt(1 - rho**2)])
    assert rwf.expected_loss(z, [2, 0], "rwf") == pytest.approx(4 / 2 + 9 / 2 - 6 * mean_product)


@pytest.mark.parametrize(("loss", "at_origin"), [("rwf", 2.25 / 2), ("wf", 0.75 * 2.25**2), ("quadratic", 2.25)])
def test_zero_at_both_signs_and_finite_at_the_origin(loss, at_origin):
    assert rwf.expected_loss([X, -X, 0 * X], X, loss).tolist() == [0, 0, pytest.approx(at_origin)]


@pytest.mark.parametrize(
    ("z", "loss", "cause"), [(X, "l1", "rwf, wf"), ([1, 2], "wf", "shape"), (1j * X, "wf", "complex")]
)
def test_bad_input(z, loss, cause):
    with pytest.raises(rwf.InputError, match=cause):
        rwf.expected_loss(z, X, loss)
