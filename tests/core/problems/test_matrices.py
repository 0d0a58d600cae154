import numpy as np
import pytest
from scipy import stats

import rwf_core as rwf
from rwf_core.problems.matrices import MATRICES


@pytest.mark.parametrize("model", ["real", "complex"])
@pytest.mark.parametrize("matrix", MATRICES)
def test_every_kind_measures_the_same_signal_and_more_rows_keep_the_first(model, matrix):
    few, many = (rwf.simulate(model, 16, ratio, matrix=matrix) for ratio in (2, 5))
    np.testing.assert_array_equal(few.x, rwf.simulate(model, 16, 2).x)
    np.testing.assert_allclose(few.y, np.abs(few.A @ few.x))
    assert np.mean(np.abs(few.A) ** 2) == pytest.approx(1)
    np.testing.assert_allclose(many.A[:32] / many.A[0, 0], few.A / few.A[0, 0])


def drawn(matrix):
    return rwf.simulate("real", 50, 100, matrix=matrix).A


def test_each_kind_is_what_its_description_says():
    low, high = np.quantile(np.linalg.norm(drawn("uneven-rows"), axis=1), stats.norm.cdf([-2, 2]))
    assert high / low == pytest.approx(100, rel=0.15)
    columns = np.linalg.norm(drawn("uneven-columns"), axis=0)
    assert columns.max() / columns.min() == pytest.approx(100, rel=0.05)
    np.testing.assert_allclose(np.diag(np.corrcoef(drawn("correlated").T), 1), 0.95, atol=0.01)
    middle, far = np.quantile(np.abs(drawn("heavy-tails")), [0.5, 0.99])
    assert far / middle == pytest.approx(stats.t.ppf(0.995, 1.5) / stats.t.ppf(0.75, 1.5), rel=0.05)
