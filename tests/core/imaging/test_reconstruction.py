import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.algorithms import ALGORITHMS
from rwf_core.imaging.pixels import resized, to_gray
from rwf_core.imaging.samples import load_sample
from rwf_core.imaging.walkthrough import one_update, with_phases_of
from rwf_core.instruments.masks.coded_diffraction import MASK_LEVELS
from tests.support import colors

SMALL = np.asarray(colors(31, 23)) / 255


def photograph(side):
    return resized(to_gray(load_sample("cat", side).pixels), (side, side))


def error(image, original):
    return np.linalg.norm(image - original) / np.linalg.norm(original)


def test_three_masks_recover_a_photograph():
    photo = load_sample("cat", 256).pixels
    assert error(rwf.reconstruct_image(rwf.measure_image(photo, 3)).image, photo) < 1e-8


@pytest.mark.parametrize(
    ("masks", "algorithm", "reference"),
    [(6, "irwf", 22), (6, "rwf", 139), (6, "altmin", 209), (12, "irwf", 8)],
)
def test_the_papers_method_matches_an_independent_trial(masks, algorithm, reference):
    photo = photograph(256)
    shot = rwf.measure_image(photo, masks)
    result = rwf.reconstruct_image(shot, algorithm, 0, mode="paper", truth=photo, callback=lambda s: s.error <= 1e-14)
    assert result.passes == pytest.approx(reference, rel=0.2)


@pytest.mark.parametrize("algorithm", ["auto", "irwf"])
@pytest.mark.parametrize("kind", MASK_LEVELS)
def test_the_papers_method_works_on_every_mask_kind(kind, algorithm):
    photo = photograph(512 if (kind, algorithm) == ("octanary", "auto") else 192)  # uneven masks are hardest when large
    shot = rwf.measure_image(photo, 8, mask_kind=kind)
    assert error(rwf.reconstruct_image(shot, algorithm, 1e-7, mode="paper").image, photo) < 1e-5


@pytest.mark.parametrize("algorithm", [name for name, each in ALGORITHMS.items() if each.is_general])
@pytest.mark.parametrize("kind", ["four-phase", "octanary"])
def test_every_algorithm_rebuilds_a_picture(algorithm, kind):
    result = rwf.reconstruct_image(rwf.measure_image(SMALL, 8, mask_kind=kind), algorithm, 1e-6, max_passes=3000)
    assert error(result.image, SMALL) < 1e-4


@pytest.mark.parametrize("mode", ["picture", "paper"])
@pytest.mark.parametrize("picture", [SMALL * [1, 0, 0], 0 * SMALL, SMALL[:1], SMALL[:1, :1], SMALL[..., 0]])
def test_empty_channels_and_thin_pictures(picture, mode):
    result = rwf.reconstruct_image(rwf.measure_image(picture, 8), mode=mode, truth=picture)
    assert result.status == "converged"
    assert result.errors[-1] < 1e-8
    np.testing.assert_allclose(result.image, picture, atol=1e-7)


def test_a_shot_holds_only_masks_and_magnitudes():
    shot = rwf.measure_image(SMALL, 4)
    assert set(vars(shot)) == {"A", "magnitudes", "phase_object"}
    np.testing.assert_allclose(shot.magnitudes[1], np.abs(np.fft.fft2(shot.masks * SMALL[..., 1], norm="ortho")))


def test_truth_does_not_change_the_picture():
    shot = rwf.measure_image(SMALL, photons=50)
    blind, told = (rwf.reconstruct_image(shot, mode="paper", truth=truth) for truth in (None, SMALL))
    np.testing.assert_array_equal(blind.image, told.image)


def test_photon_noise_falls_with_the_square_root_of_the_count():
    dim, bright = (rwf.reconstruct_image(rwf.measure_image(SMALL, photons=count)).image for count in (100, 10_000))
    assert error(dim, SMALL) / error(bright, SMALL) == pytest.approx(10, rel=0.2)


def test_a_transparent_specimen_comes_back_up_to_a_constant():
    specimen = SMALL[..., 2]
    result = rwf.reconstruct_image(rwf.measure_image(specimen, phase_object=True))
    np.testing.assert_allclose(result.image, specimen - specimen.min(), atol=1e-7)


def test_the_walkthrough_is_one_irwf_update():
    shot = rwf.measure_image(SMALL[..., 0], 1)
    z = SMALL[..., 1] + 0.1j
    solved = rwf.solve(shot.A, shot.magnitudes[0], "irwf", init=z, max_passes=1).x
    np.testing.assert_allclose(one_update(z, shot.masks[0], shot.magnitudes[0, 0])[-1].wave, solved, atol=1e-12)


def test_swapped_phases_carry_the_picture():
    cat, field = photograph(64), resized(to_gray(load_sample("deep-field", 128).pixels), (64, 64))
    likeness = np.corrcoef([with_phases_of(field, cat).ravel(), cat.ravel(), field.ravel()])[0]
    assert likeness[1] > 0.4 > 0.2 > abs(likeness[2])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rwf.measure_image(255 * SMALL), "dividing"),
        (lambda: rwf.measure_image(np.ones((4, 4, 4))), "shape"),
        (lambda: rwf.measure_image(SMALL, 0), "n_masks"),
        (lambda: rwf.measure_image(SMALL, mask_kind="binary"), "octanary"),
        (lambda: rwf.measure_image(SMALL, photons=0), "photons"),
        (lambda: rwf.reconstruct_image(SMALL), "measure_image"),
        (lambda: rwf.reconstruct_image(rwf.measure_image(SMALL), mode="phase"), "does not suit"),
        (lambda: rwf.reconstruct_image(rwf.measure_image(SMALL), truth=SMALL[1:]), "truth has shape"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(rwf.InputError, match=cause):
        call()
