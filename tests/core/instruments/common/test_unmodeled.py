import numpy as np
import pytest
from PIL import Image

import rwf_core as rwf
from rwf_core.instruments.common.unmodeled import Unmodeled, looks_like_a_photograph
from tests.core.writers import hdf5, named, npy, npz, pattern_problem, table, tiff
from tests.support import ROOT, encoded

RNG = np.random.default_rng(0)
PHOTOS = ROOT / "rwf_core/imaging/photos"
CAT = rwf.load_image(PHOTOS / "cat.jpg", 40).mean(axis=-1)
SPECTRUM = np.abs(np.fft.fft(RNG.random(20), 64))


@pytest.mark.parametrize("photo", ["cat.jpg", "cell.png"])
def test_a_photograph_is_sent_to_the_image_page_unless_the_user_insists(photo):
    with Image.open(PHOTOS / photo) as image:
        gray = image.convert("L").reduce(4)
    for file in (
        encoded(gray, "PNG"),
        named("pattern.tif", tiff(np.asarray(gray))),
        hdf5({"data": np.asarray(gray) / 3}),
    ):
        with pytest.raises(Unmodeled, match=r"ordinary photograph.*Image page.*--kind pattern"):
            rwf.load_measurements(file)
        assert rwf.load_measurements(file, kind="pattern").kind == "pattern"
    with pytest.raises(rwf.InputError, match="Image page"):
        rwf.load_measurements(encoded(gray, "JPEG"))


def test_a_symmetric_picture_without_a_dark_place_is_no_pattern():
    rows, columns = np.indices((40, 40)) - 20
    assert looks_like_a_photograph(1 + 0.3 * np.cos((rows**2 + columns**2) / 15))


@pytest.mark.parametrize("x", [CAT, np.exp(6j * CAT), np.exp(40j * CAT), np.exp(7j * RNG.random((30, 30)))])
def test_no_pattern_is_taken_for_one(x):
    light = np.abs(np.fft.fftshift(np.fft.fft2(x, (96, 96)))) ** 2
    for photons in (0.1, 100):
        counts = np.random.default_rng(0).poisson(photons * light / light.mean())
        off_center, clipped = np.roll(counts, (9, -14), (0, 1)) + 100, np.minimum(counts, np.percentile(counts, 80))
        for pattern in (counts, np.sqrt(counts), np.log1p(counts), np.fft.ifftshift(counts), off_center, clipped):
            assert not looks_like_a_photograph(pattern)


@pytest.mark.parametrize(
    ("file", "seems"),
    [
        (npy(RNG.random((16, 16, 16))), "3-D volume"),
        (npz(intensities=RNG.random((9, 16, 16)), mask=np.ones((9, 16, 16)), q=np.arange(16)), "3-D volume"),
        (npy(SPECTRUM), "1-D spectrum"),
        (("wavelength,intensity\n" + table(np.column_stack([np.linspace(400, 700, 64), SPECTRUM]))).encode(), "1-D"),
        (table(np.column_stack([np.geomspace(400, 700, 64), SPECTRUM])).encode(), "1-D spectrum"),
        (npy(RNG.integers(256, size=(20, 30, 3), dtype=np.uint8)), "color photograph"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_has_no_model_is_named(file, seems):
    with pytest.raises(Unmodeled, match=seems):
        rwf.load_measurements(file)


def test_a_spectrum_is_fitted_if_the_user_insists():
    data = rwf.load_measurements(npy(SPECTRUM), kind="pattern")
    assert rwf.recover(data, max_passes=50).x.shape == (64,)


@pytest.mark.parametrize(
    "name", ["image", "sample_40x", "x", "A", "masks", "mask", "support", "dark", "bad", "flatfield", "scan", "error"]
)
def test_a_files_name_never_causes_a_refusal(name):
    counts = np.rint(1e4 * np.fft.fftshift(pattern_problem()[1]) ** 2).astype(np.uint32)
    assert np.allclose(rwf.load_measurements(named(f"{name}.tif", tiff(counts))).y ** 2, counts)
