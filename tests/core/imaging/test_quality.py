import numpy as np
import pytest

from rwf_core.imaging.quality import is_recognizable, quality
from rwf_core.imaging.samples import load_sample

CAT = load_sample("cat", 200).pixels
GRAIN = np.random.default_rng(0).normal(0, 0.2, CAT.shape)


def test_exact_means_the_last_bit_of_every_value():
    assert quality(CAT + 1e-3, CAT, 8).text == "exact to the last bit"
    assert quality(CAT + 1e-3, CAT, 16).text == "PSNR 60.0 dB"
    flawed = CAT.copy()
    flawed[0, 0, 0] += 1 / 255
    assert not quality(flawed, CAT, 8).is_exact


@pytest.mark.parametrize(
    ("picture", "expected"),
    [(CAT + GRAIN, True), (0 * CAT + CAT.mean((0, 1)), False), (0.5 + GRAIN, False), (CAT[::-1], False)],
    ids=["grainy", "flat", "noise", "upside down"],
)
def test_what_the_eye_would_recognize(picture, expected):
    assert is_recognizable(picture, CAT) == expected
