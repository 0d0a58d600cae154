import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rwf_core as rwf
from rwf_core.instruments.pattern.averaging import difference
from rwf_core.instruments.pattern.centering import Center, find_center
from rwf_core.instruments.pattern.preparation import prepare
from rwf_core.instruments.pattern.resampling import resampled
from rwf_core.instruments.pattern.speckles import speckle_width
from tests.core.camera import OBJECTS, camera_frame, small_object
from tests.core.writers import npz


def frame(kind="cell", width=20, side=64, phase=0.0, seed=0, **camera):
    rng = np.random.default_rng(seed)
    return camera_frame(small_object(kind, width, rng, phase), side, rng, **camera)


def read(counts, **choices):
    return rwf.load_measurements(npz(intensities=counts), **choices)


def codes(data):
    return {note.code for note in data.notes} - {"reading"}


@given(st.integers(1, 4), st.floats(0, 1), st.floats(0, 1))
def test_resampling_is_exact_for_a_cubic(step, down, across):
    def cubic(row, column):
        return (row - 3) ** 3 + row * column**2

    found = resampled(cubic(*np.indices((40, 40), float)), (10 + down, 12 + across), (5, 4), step)
    rows, columns = step * np.indices((5, 4))
    np.testing.assert_allclose(found, cubic(rows + 10 + down, columns + 12 + across), atol=1e-6)


def test_a_missing_patch_hardly_spreads_and_a_lone_pixel_not_at_all():
    values = np.ones((40, 40))
    values[10:14, 10:14] = values[30, 30] = np.nan
    assert np.isnan(resampled(values, (0.5, 0.5), (39, 39))).sum() == 25


@pytest.mark.parametrize("kind", OBJECTS)
def test_the_center_is_found_to_a_tenth_of_a_pixel_behind_a_beam_stop(kind):
    offset = np.random.default_rng(len(kind)).uniform(-9, 9, 2)
    data = read(frame(kind, side=96, off_center=offset, beam_stop=4, peak=1e5)[0])
    assert np.abs(data.prepared.center.offset - offset).max() < 0.1
    assert codes(data) >= {"beam-stop", "center"}
    assert data.constraint == "nonnegative"


def test_a_dark_frame_shows_its_symmetry_and_a_complex_object_is_not_moved():
    counts, _ = frame(side=256, width=40, peak=3000)
    assert np.mean(counts == 0) > 0.8
    assert find_center(np.sqrt(1.0 * counts)).is_symmetric
    counts, _ = frame(phase=0.8)
    data = read(counts)
    assert data.constraint is None
    np.testing.assert_array_equal(data.y, np.sqrt(1.0 * counts))


@pytest.mark.parametrize("kind", OBJECTS)
def test_a_clean_frame_gets_no_note(kind):
    assert not codes(read(frame(kind, peak=1e7)[0]))


def test_blank_rows_and_a_beam_stop_with_read_noise_count_as_missing():
    counts, _ = frame(peak=1e7, beam_stop=4, read_noise=2)
    counts[-5:] = 0
    missing = np.isnan(read(counts).y)
    assert missing[-5:].all()
    np.testing.assert_array_equal(missing[:-5], np.hypot(*(np.indices((59, 64)) - 32)) < 4)


@pytest.mark.parametrize("width", [16, 40])
def test_a_speckle_is_as_wide_as_the_array_over_the_object(width):
    y = np.abs(np.fft.fftshift(np.fft.fft2(np.random.default_rng(0).standard_normal((width, width)), (160, 160))))
    assert speckle_width(y) == pytest.approx(160 / width, rel=0.2)


@pytest.mark.parametrize(("crop", "binning"), [(0, 2), (96, 1), (99, 3)])
def test_the_true_phases_on_a_prepared_pattern_give_back_the_object(crop, binning):
    down, across = np.indices((160, 150)) - np.array([80, 75])[:, None, None]
    x = np.exp(-(down**2 + across**2) / 20) + 2 * np.exp(-((down - 4) ** 2 + (across + 5) ** 2) / 8)
    field = np.fft.fftshift(np.fft.fft2(np.fft.ifftshift(x), norm="ortho"))
    y = np.abs(field) * np.random.default_rng(0).normal(1, 1e-3, x.shape)
    pattern = prepare(y, Center((0, 0), True), crop, binning)
    at = [
        side // 2 + binning * np.fft.fftfreq(own, 1 / own) for side, own in zip(x.shape, pattern.y.shape, strict=True)
    ]
    phases = np.exp(1j * np.angle(field[np.ix_(*(np.rint(each).astype(int) for each in at))]))
    z = np.fft.fftshift(np.fft.ifft2(np.nan_to_num(pattern.y) * phases, norm="ortho")).real
    assert np.linalg.norm(pattern.enlarged(z, np.ones(z.shape, bool))[0] - x) < 0.01 * np.linalg.norm(x)


def test_a_large_frame_is_cut_and_binned_unless_the_user_says_otherwise():
    counts, _ = frame("spheres", width=40, side=384, peak=300)
    data = read(counts)
    assert codes(data) >= {"crop", "binning"}
    assert data.y.shape == counts.shape
    assert data.prepared.y.size < counts.size / 9
    plain = read(counts, crop=0, binning=1, center_row=192, center_column=192)
    assert (codes(plain), plain.prepared.y.shape) == (set(), counts.shape)
    assert read(counts, center_row=190.5).prepared.center.offset[0] == -1.5


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"crop": 8}, "Keep at least 16"),
        ({"binning": 1000}, "Keep at least 16"),
        ({"center_row": 64}, "outside the pattern"),
        ({"center_column": float("inf")}, "outside the pattern"),
        ({"support_size": 0}, "from 1 to 2,048"),
    ],
)
def test_a_bad_choice_is_named(choices, message):
    with pytest.raises(rwf.InputError, match=message):
        read(frame()[0], **choices)


def test_pictures_are_compared_up_to_a_fraction_of_a_pixel_the_twin_and_the_phase():
    x = frame(phase=0.5)[1]
    waves = np.exp(2j * np.pi * np.add.outer(7.3 * np.fft.fftfreq(64), -2.45 * np.fft.fftfreq(64)))
    assert difference(1j * np.fft.ifft2(np.fft.fft2(x).conj() * waves), x) < 0.01 < 0.3 < difference(x.T, x)
