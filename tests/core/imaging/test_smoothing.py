import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import rwf_core as rwf
from rwf_core.imaging.pixels import to_gray
from rwf_core.imaging.quality import psnr
from rwf_core.imaging.samples import load_sample, resolution_target
from rwf_core.imaging.shot import Shot, counted_photons
from rwf_core.imaging.total_variation import Denoiser

CAT = load_sample("cat", 96).pixels
GRAY = to_gray(CAT)


def smooth(shot, **options):
    return rwf.reconstruct_image(shot, mode="smooth", **options)


def test_the_denoiser_finds_the_minimum_that_a_general_optimizer_finds():
    noisy = np.random.default_rng(0).random((4, 5))

    def objective(z):
        z = z.reshape(noisy.shape)
        down, across = np.diff(z, axis=0, append=z[-1:]), np.diff(z, axis=1, append=z[:, -1:])
        return ((z - noisy) ** 2).sum() / 2 + 0.08 * np.sqrt(down**2 + across**2 + 1e-10).sum()

    expected = minimize(objective, noisy.ravel()).x
    np.testing.assert_allclose(Denoiser((1, 4, 5))(noisy[None], 0.08, steps=500).ravel(), expected, atol=1e-3)


@pytest.mark.parametrize(
    ("picture", "masks", "photons", "kind", "gain"),
    [
        (GRAY, 1, None, "four-phase", 12),
        (GRAY, 2, 3, "four-phase", 10),
        (GRAY, 6, 1, "octanary", 7),
        (GRAY, 6, 100, "random-phase", -1),
        (CAT, 2, 3, "four-phase", 10),
    ],
)
def test_the_prior_gains_over_picture_mode(picture, masks, photons, kind, gain):
    shot = rwf.measure_image(picture, masks, photons=photons, mask_kind=kind)
    result = smooth(shot)
    assert result.status == "settled"
    assert psnr(result.image, picture) > psnr(rwf.reconstruct_image(shot, max_passes=200).image, picture) + gain


def test_enough_clean_masks_give_the_exact_picture():
    picture = CAT[:20, :30] * [1, 1, 0]
    result = smooth(rwf.measure_image(picture, 3), truth=picture)
    assert result.status == "converged"
    assert result.errors[-1] == pytest.approx(rwf.relative_error(result.image, picture), rel=1e-3)
    assert result.errors[-1] < 1e-8


@settings(max_examples=25)
@given(photons=st.sampled_from([None, 0.2, 1, 30, 1e3, 1e5]), masks=st.integers(1, 4), seed=st.integers(0, 99))
def test_the_photons_are_read_from_the_magnitudes(photons, masks, seed):
    counted = counted_photons(rwf.measure_image(GRAY, masks, seed, photons=photons))
    assert counted == (photons and pytest.approx(photons, rel=0.15))


def test_noise_of_another_kind_is_smoothed_too():
    clean = rwf.measure_image(GRAY, 4)
    shot = Shot(clean.A, clean.magnitudes + np.random.default_rng(0).normal(0, 0.1, clean.magnitudes.shape), False)
    assert psnr(smooth(shot).image, GRAY) > psnr(rwf.reconstruct_image(shot).image, GRAY) + 3


def test_the_weight_follows_the_brightness_and_the_control_but_never_the_truth():
    star = resolution_target(48)
    shot = rwf.measure_image(star, 4, photons=10)
    usual = smooth(shot).image
    np.testing.assert_array_equal(smooth(shot, truth=star).image, usual)
    dim = smooth(Shot(shot.A, shot.magnitudes / 100)).image
    np.testing.assert_allclose(np.minimum(100 * dim, 1), usual, atol=1e-4)
    less, more = (np.abs(np.diff(smooth(shot, smoothing=times).image)).sum() for times in (0.3, 2))
    assert less > np.abs(np.diff(usual)).sum() > more


@pytest.mark.parametrize("picture", [0 * GRAY[:4], GRAY[:1], CAT[:1, :1], CAT[:, :1]])
@pytest.mark.parametrize("photons", [None, 0.01, 5])
def test_empty_and_thin_pictures_end_soon(picture, photons):
    result = smooth(rwf.measure_image(picture, 2, photons=photons), truth=picture)
    assert result.status in ("converged", "settled")
    assert result.image.shape == picture.shape
    assert np.isfinite(result.image).all()


def test_the_usual_stops():
    shot = rwf.measure_image(GRAY[:16, :16], 2, photons=3)
    assert smooth(shot, tol=0, max_passes=40).passes == 40
    assert smooth(shot, callback=lambda now: now.passes == 2).status == "cancelled"


@pytest.mark.parametrize(
    ("phase_object", "options", "cause"),
    [(True, {}, "does not suit"), (False, {"algorithm": "wf"}, "runs RWF"), (False, {"smoothing": -1}, "smoothing")],
)
def test_bad_input(phase_object, options, cause):
    with pytest.raises(rwf.InputError, match=cause):
        smooth(rwf.measure_image(GRAY, phase_object=phase_object), **options)
