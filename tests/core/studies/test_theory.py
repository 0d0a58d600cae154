import numpy as np
import pytest
from scipy.stats import norm

from rwf_core.studies import theory

SIZES = np.linspace(0.05, 2, 12)


def test_rwf_keeps_pace_with_least_squares_that_knows_the_signs():
    rwf, signed = theory.rwf_and_least_squares(300, 8, 0.8)
    assert rwf[0] == pytest.approx(signed[0])
    assert (len(rwf), len(signed)) == pytest.approx((72, 71), rel=0.15)


@pytest.mark.parametrize("distance", [0.1, 0.29])
@pytest.mark.parametrize("rho", [-0.7, -0.2, 0.5])
def test_simulated_wrong_signs_match_the_exact_chance_and_obey_the_lemma(distance, rho):
    rate = theory.wrong_sign_rate(SIZES, distance, rho)
    np.testing.assert_allclose(
        rate, norm.sf(SIZES * (1 + distance * rho) / (distance * (1 - rho**2) ** 0.5)), atol=0.006
    )
    bound = theory.sign_bound(SIZES, distance)
    np.testing.assert_allclose(bound, 2 * norm.sf(SIZES / (2**0.5 * distance)), rtol=1e-9)  # erfc t = 2 Q(√2 t)
    assert (rate <= bound).all()


def test_regularity_holds_within_the_proofs_radius():
    sampled = theory.regularity(200, 8)
    near = sampled.distances <= theory.PROOF_RADIUS
    assert sampled.alignment[near].min() > 0.74
    assert sampled.steepness[near].max() < 2
    assert pytest.approx(0.37) == theory.PROVABLE_STEP
    assert sampled.largest_stable_step == pytest.approx(2 / (1 + 8**-0.5) ** 2, rel=0.05)  # Marchenko and Pastur


def test_gamma_and_the_misprint():
    rho = np.array([0, -0.6, 0.3, 0.9])
    expected = theory.expected_gamma(rho, 0.1)
    np.testing.assert_allclose(expected, theory.simulated_gamma(rho, 0.1, 1_000_000), atol=0.003)
    assert expected[0] == pytest.approx(0.127, abs=5e-4)
    assert theory.expected_gamma(np.linspace(-0.99, 0.99, 50), 0.1).max() < 0.13
    assert theory.expected_gamma(rho, 0.1, as_printed=True)[0] == pytest.approx(0.179, abs=5e-4)
