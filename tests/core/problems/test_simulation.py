import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.problems.signals import SIGNALS


def noise_of(p):
    return p.y - np.abs(p.A @ p.x)


@pytest.mark.parametrize("signal", SIGNALS)
@pytest.mark.parametrize("model", ["real", "complex", "cdp"])
def test_clean_problems(model, signal):
    p = rwf.simulate(model, 300, 4, signal=signal)
    assert (p.y.size, p.snr_db, p.noise_floor) == (1200, np.inf, 0)
    assert not noise_of(p).any()
    assert np.mean(np.abs(p.x) ** 2) == pytest.approx(1 if model == "real" else 2, rel=0.2)


def test_gaussian_level_is_a_share_of_the_rms_magnitude():
    p = rwf.simulate("complex", 100, 100, "gaussian", 0.1)
    assert noise_of(p).std() / np.sqrt(np.mean(np.abs(p.A @ p.x) ** 2)) == pytest.approx(0.1, rel=0.03)
    assert p.snr_db == pytest.approx(20, abs=0.3)


def test_bounded_noise_meets_the_papers_bound():
    p = rwf.simulate("real", 50, 8, "bounded", 0.07)
    assert np.linalg.norm(noise_of(p)) / np.sqrt(400) / np.linalg.norm(p.x) == pytest.approx(0.07)
    assert p.noise_floor == pytest.approx(0.07)


@pytest.mark.parametrize("alpha", [2.0, 1e-18])
def test_poisson_intensities_have_the_right_mean_and_variance(alpha):
    p = rwf.simulate("complex", 50, 200, "poisson", alpha)
    clean = np.abs(p.A @ p.x) ** 2
    scores = (p.y**2 - clean) / np.sqrt(alpha * clean)
    assert (scores.mean(), scores.var()) == pytest.approx((0, 1), abs=0.05)


def test_outliers_hit_the_stated_share():
    assert np.count_nonzero(noise_of(rwf.simulate("real", 50, 8, "outliers", 0.1))) == 40


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "quaternion"}, "real, complex, cdp"),
        ({"n": 0}, "n = 0"),
        ({"n": 10**6}, "limits"),
        ({"ratio": 0}, "ratio"),
        ({"model": "cdp", "ratio": 2.5}, "whole number"),
        ({"noise": "pink"}, "poisson"),
        ({"noise_level": 0.1}, "needs a noise model"),
        ({"noise": "outliers", "noise_level": 2}, "at most 1"),
        ({"signal": "chirp"}, "waves"),
        ({"matrix": "toeplitz"}, "uneven-rows"),
        ({"model": "cdp", "matrix": "correlated"}, "has masks instead"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(rwf.InputError, match=message):
        rwf.simulate(**arguments)


def test_outliers_are_raised_by_ten_to_thirty_times_the_typical_magnitude():
    p = rwf.simulate("real", 100, 20, "outliers", 0.5)
    clean = np.abs(p.A @ p.x)
    raised = ((p.y - clean) / np.sqrt(np.mean(clean**2)))[p.y != clean]
    assert (raised.min(), raised.max()) == pytest.approx((10, 30), abs=0.2)
