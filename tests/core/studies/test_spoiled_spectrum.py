import numpy as np
import pytest

from rwf_core.studies.spoiled_spectrum import spoil


@pytest.mark.parametrize(("spread", "degrees"), [(0.99, 90), (0.5, 30), (0.2, 180)])
def test_each_copy_keeps_its_other_half_and_errs_as_uniform_noise_should(spread, degrees):
    picture = np.random.default_rng(5).random((96, 81))
    spoiled, spectrum = spoil(picture, spread, degrees), np.fft.fft2(picture)
    assert np.abs(np.angle(np.fft.fft2(spoiled.by_magnitudes) / spectrum)).max() < 1e-6
    assert np.abs(np.fft.fft2(spoiled.by_phases)) == pytest.approx(np.abs(spectrum))
    assert spoiled.magnitude_error == pytest.approx(spread / 3**0.5, rel=0.03)
    assert spoiled.phase_error == pytest.approx((2 - 2 * np.sinc(degrees / 180)) ** 0.5, rel=0.03)
