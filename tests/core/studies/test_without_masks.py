import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.solving.results import Result, Status
from rwf_core.studies.without_masks.diagnosis import Cause, diagnose
from rwf_core.studies.without_masks.experiment import Setup, measure
from rwf_core.studies.without_masks.walkthrough import walk_through

PICTURE = 0.1 + np.random.default_rng(0).random((16, 11))


def diagnosis(experiment, z, residuals=(0.5, 0.1, 0.1, 0.1), **extras):
    """Of a made-up result, whose fault is known."""
    return diagnose(experiment, Result(z, Status.MAX_PASSES, 3, np.array(residuals), None, np.zeros(4), (), extras))


def test_the_pattern_has_its_photons_and_its_beam_stop():
    clean, noisy = measure(PICTURE, Setup(beam_stop=1)), measure(PICTURE, Setup(photons=50))
    assert np.argwhere(np.isnan(clean.y)).tolist() == [[15, 12], [16, 11], [16, 12], [16, 13], [17, 12]]
    assert clean.oversampling == (32 * 24 - 5) / PICTURE.size
    counts = noisy.y**2 * 50 / np.mean(clean.x**2)
    np.testing.assert_allclose(counts, np.rint(counts), atol=1e-6)
    assert counts.mean() == pytest.approx(50, rel=0.02)


def test_no_light_is_refused():
    with pytest.raises(rwf.InputError, match="all black"):
        measure(0 * PICTURE, Setup())
    with pytest.raises(rwf.InputError, match="smaller beam stop"):
        measure(PICTURE[:2, :2], Setup(beam_stop=9))


@pytest.mark.parametrize("is_twin", [False, True])
@pytest.mark.parametrize("offset", [(0, 0), (2, -1)])
def test_a_shift_and_the_twin_are_named(is_twin, offset):
    experiment = measure(PICTURE, Setup(support="loose"))
    z = np.zeros_like(experiment.x)
    z[experiment.frame] = np.flip(PICTURE) if is_twin else PICTURE
    found = diagnosis(experiment, np.roll(z, offset, (0, 1)))
    assert (found.cause, found.placement.is_twin, found.offset) == (Cause.FOUND, is_twin, offset)


def test_each_fault_gets_its_cause():
    plain, unknown = measure(PICTURE, Setup()), measure(PICTURE, Setup(support="unknown"))
    x, twin, wrong = plain.x, np.zeros_like(plain.x), np.zeros_like(plain.x)
    twin[plain.frame], wrong[plain.frame] = np.flip(PICTURE), np.random.default_rng(1).random(PICTURE.shape)
    is_low = np.abs(np.fft.fftfreq(x.shape[0]))[:, None] < 0.25
    mixed = np.fft.ifft2(np.where(is_low, np.fft.fft2(x), np.fft.fft2(twin))).real
    top_half = (x > 0) & (np.arange(32) < 18)[:, None]
    assert diagnosis(plain, mixed).cause is Cause.MIXED_WITH_TWIN
    assert diagnosis(plain, wrong).cause is Cause.STAGNATED
    assert diagnosis(plain, wrong, (0.5, 0.2, 0.1, 0.1, 0.05, 0.04, 0.03, 0.01)).cause is Cause.STILL_IMPROVING
    assert diagnosis(unknown, wrong).cause is Cause.NO_SUPPORT
    assert diagnosis(unknown, wrong, support=x > -1).cause is Cause.SUPPORT_SPREAD
    assert diagnosis(unknown, x * top_half, support=top_half).cause is Cause.SUPPORT_CUTS_OBJECT
    assert diagnosis(measure(PICTURE, Setup(beam_stop=1)), x + 0.1).cause is Cause.BEAM_STOP
    noisy, coarse = measure(PICTURE, Setup(photons=3)), measure(PICTURE, Setup(oversampling=1.3))
    assert diagnosis(noisy, wrong, [noisy.noise_floor] * 4).cause is Cause.NOISE
    assert diagnosis(noisy, wrong, np.tile([4.9, 5], 4) * noisy.noise_floor).cause is Cause.RESTLESS_IN_NOISE
    assert diagnosis(noisy, wrong, np.linspace(2, 1.9, 8) * noisy.noise_floor).cause is Cause.STAGNATED
    assert diagnosis(coarse, coarse.x**2).cause is Cause.UNDERSAMPLED


@pytest.mark.parametrize("algorithm", ["er", "hio", "raar"])
def test_the_walkthrough_shows_the_run_itself(algorithm):
    experiment = measure(PICTURE, Setup(beam_stop=1))
    stages, run = walk_through(experiment, algorithm, experiment.A.support, [3])[3], experiment.run(algorithm, 3, 0)
    for _ in range(3):
        run.advance()
    np.testing.assert_allclose(stages[4].wave, run.x, atol=1e-10)
    measured = np.isfinite(experiment.y)
    np.testing.assert_allclose(np.abs(stages[2].wave)[measured], experiment.y[measured], atol=1e-10)
