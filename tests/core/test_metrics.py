import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rwf_core as rwf
from rwf_core.arrays import gaussian


@given(seed=st.integers(0, 999), n=st.integers(1, 9), exponent=st.integers(-200, 200))
def test_equals_a_search_over_phases_at_any_scale(seed, n, exponent):
    z, x = gaussian(np.random.default_rng(seed), (2, n), True)
    turns = np.exp(2j * np.pi * np.arange(20_000) / 20_000)[:, None]
    searched = np.linalg.norm(turns * z - x, axis=1).min() / np.linalg.norm(x)
    assert rwf.relative_error(z * 10.0**exponent, x * 10.0**exponent) == pytest.approx(searched, abs=1e-3)


def test_no_false_error_on_two_million_pixels():
    x = np.random.default_rng(0).random(2_000_000)
    assert rwf.relative_error(np.exp(0.7j) * x, x) < 1e-15


def test_zero_signals():
    assert [rwf.relative_error(z, x) for z, x in (([0], [0]), ([1], [0]), ([0], [1]))] == [0, np.inf, 1]
