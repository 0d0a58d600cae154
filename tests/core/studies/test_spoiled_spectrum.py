import numpy as np
import pytest

from rwf_core.studies.spoiled_spectrum import clouds, spoil

NOISE = np.random.default_rng(5).random((96, 81))


@pytest.mark.parametrize("degrees", [0, 30, 90, 180])
def test_each_copy_keeps_its_other_half_and_turns_err_as_uniform_noise_should(degrees):
    spoiled, spectrum = spoil(NOISE, degrees), np.fft.fft2(NOISE)
    assert np.abs(np.angle(np.fft.fft2(spoiled.by_magnitudes) / spectrum)).max() < 1e-6
    assert np.abs(np.fft.fft2(spoiled.by_phases)) == pytest.approx(np.abs(spectrum))
    assert spoiled.phase_error == pytest.approx((2 - 2 * np.sinc(degrees / 180)) ** 0.5, rel=0.03, abs=1e-9)
    # Rayleigh magnitudes lie only so far from equal ones.
    assert spoiled.magnitude_error == pytest.approx(min(spoiled.phase_error, (2 - np.pi**0.5) ** 0.5), abs=0.01)


def test_clouds_have_the_pictures_magnitudes_and_nothing_of_its_look():
    assert np.abs(np.fft.fft2(clouds(NOISE))) == pytest.approx(np.abs(np.fft.fft2(NOISE)))
    assert abs(np.corrcoef(clouds(NOISE).ravel(), NOISE.ravel())[0, 1]) < 0.05
