import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rwf_ui.plotting.style import compact, log_axis


def read(tick):
    digit, _, power = tick.replace("−", "-").removesuffix("</sup>").partition("10<sup>")
    return float(digit.removesuffix("×") or 1) * 10.0 ** int(power or 0)


@given(low=st.floats(-15, 5), decades=st.floats(0, 1.99))
def test_a_short_log_axis_writes_each_tick_in_full(low, decades):
    axis = log_axis("Error", [10**low, 10 ** (low + decades)])
    assert 2 <= len(axis["tickvals"]) <= 9
    assert [read(text) for text in axis["ticktext"]] == pytest.approx(axis["tickvals"], abs=0, rel=1e-9)
    assert axis["range"][0] - 1e-9 <= np.log10(axis["tickvals"][0])


@given(value=st.floats(1e-17, 1e17), sign=st.sampled_from([-1, 1]), digits=st.integers(2, 4))
def test_compact_numbers_are_close_and_short(value, sign, digits):
    (short,) = compact([sign * value], digits)
    assert abs(short - sign * value) <= 0.5001 * 10 ** (1 - digits) * value
    assert short == float(f"{short:.{digits}g}")


def test_compact_keeps_shape_zeros_and_gaps():
    np.testing.assert_array_equal(compact([[0, np.nan], [np.inf, 1e-320]]), [[0, np.nan], [np.inf, 0]])
