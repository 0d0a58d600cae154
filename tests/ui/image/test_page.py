import pytest

from rwf_ui.image.report import FEWEST_MASKS
from tests.ui.visit import visit, words


@pytest.mark.parametrize(("mode", "fewest"), FEWEST_MASKS.items())
def test_the_advice_on_masks_is_true(mode, fewest):
    link = f"picture=cell&size=96&mode={mode}&masks="
    assert f"needs at least {fewest} masks" in words(visit("image", f"{link}{fewest - 1}").warning)
    assert not visit("image", f"{link}{fewest}").warning
