import pytest
from hypothesis import given
from hypothesis import strategies as st

from rwf_core import InputError
from rwf_core.studies.sweeps.notation import format_numbers, parse_numbers


def test_a_range_includes_its_end_without_rounding_noise():
    assert parse_numbers("ratios", "2:2.3:0.1, 8") == (2, 2.1, 2.2, 2.3, 8)
    assert format_numbers(parse_numbers("ratios", "2:6:0.1")) == "2:6:0.1"


@given(st.lists(st.integers(0, 5000).map(lambda k: k / 100), min_size=1, max_size=8))
def test_round_trip(values):
    assert parse_numbers("values", format_numbers(values)) == tuple(values)


@pytest.mark.parametrize("text", ["", "two", "1:2", "3:1:1", "1:2:0", "nan", "1:1e300:1e-300", "1,,2"])
def test_nonsense_is_named(text):
    with pytest.raises(InputError, match="ratios"):
        parse_numbers("ratios", text)
