import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rwf_core as rwf
from rwf_core.recovery.loading import load_measurements
from tests.core.writers import (
    masks_problem,
    mat,
    mat_7_3,
    matrix_problem,
    named,
    npy,
    npz,
    pattern_problem,
    table,
    tiff,
)

A, Y, X = matrix_problem()


@pytest.mark.parametrize(
    "arrays",
    [
        {"A": A.T, "y": Y[None]},
        {"X": A, "y": Y},
        {"first": Y, "second": A, "third": X},
        {"first": Y, "second": A, "noise": Y / 9, "times": np.arange(48), "signs": A @ X},
        {"A": A, "y": Y, "y_clean": 2 * Y, "other": A},
        {"data": A, "readings": Y},
        {"A": A, "y": Y.astype(complex)},
    ],
    ids=" ".join,
)
def test_the_matrix_and_its_magnitudes_are_found(arrays):
    data = load_measurements(npz(**arrays))
    assert_array_equal(data.A, A)
    assert_array_equal(data.y, Y)
    assert data.x is None


def test_the_notes_say_what_was_taken_for_what():
    data = load_measurements(npz(Phi=A.T, intensity=Y**2, x_true=X, spare=np.ones(5)))
    assert_array_equal(data.x, X)
    said = " ".join(data.notes)
    for words in (
        "'Phi' (6×48) was taken for the matrix, and transposed",
        "intensities",
        "true signal",
        "Not used: 'spare'",
    ):
        assert words in said


def test_shapes_overrule_the_names_of_files():
    assert_array_equal(load_measurements(named("y.npy", npy(A)), named("A.npy", npy(Y))).A, A)


def test_doubt_lists_the_arrays_and_a_choice_settles_it():
    file = npz(A=A, monday=Y, tuesday=2 * Y)
    with pytest.raises(rwf.InputError, match=r"'monday' \(48 values\), 'tuesday' \(48 values\).*'A' \(48×6\)"):
        load_measurements(file)
    assert_array_equal(load_measurements(file, y="tuesday").y, 2 * Y)
    with pytest.raises(rwf.InputError, match="y = 'friday' does not name one array"):
        load_measurements(file, y="friday")


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"A": A, "y": Y[1:], "other": Y}, r"'y' \(47 values\) does not fit 'A' \(48×6\)"),
        ({"p": np.abs(A), "q": Y[1:]}, "No two arrays fit"),
        ({"A": A}, "Give the magnitudes"),
        ({"y": Y}, "Give the matrix or the masks"),
        ({"A": A, "y": Y * 1j}, "complex"),
        ({"A": A, "y": Y * np.nan}, "no measurement left"),
        ({"A": A * np.inf, "y": Y}, "NaN or infinity"),
    ],
)
def test_arrays_that_cannot_be_used(arrays, cause):
    with pytest.raises(rwf.InputError, match=cause):
        load_measurements(npz(**arrays))


def test_intensities_by_name_or_by_choice_are_rooted_once():
    for name, choice, expected in (
        ("I", None, Y),
        ("I", True, Y),
        ("y", True, Y),
        ("I", False, Y**2),
        ("y", None, Y**2),
    ):
        assert_allclose(load_measurements(npz(A=A, **{name: Y**2}), intensities=choice).y, expected)


def test_a_detectors_codes_for_gaps_are_missing_but_a_subtracted_background_is_not():
    for dtype, codes, expected in ((np.int32, (-1, -2), np.nan), (np.uint16, (65535,) * 2, np.nan), (int, (-1, -7), 0)):
        counts = np.full(48, 9, dtype)
        counts[:2] = codes
        assert_array_equal(load_measurements(npz(A=A, counts=counts)).y[:3], [expected, expected, 3])


@pytest.mark.parametrize("levels", [(1, 1j, -1, -1j), (0.0, 1.0), (0.5, -2.0)])
@pytest.mark.parametrize(("count", "shape"), [(6, (8, 12)), (12, (8, 8)), (4, (40,))])
@pytest.mark.parametrize("layout", ["numpy", "unnamed", "matlab", "matlab 7.3", "matlab y(:)", "flat"])
def test_masks_in_any_usual_layout(layout, count, shape, levels):
    masks, y, x = masks_problem(count, shape, levels)
    last = {"masks": np.moveaxis(masks, 0, -1), "y": np.moveaxis(y, 0, -1), "x": x}
    file = {
        "numpy": lambda: npz(masks=masks, y=y, x=x),
        "unnamed": lambda: npz(p=y, q=masks, x=x),
        "matlab": lambda: mat(last),
        "matlab 7.3": lambda: mat_7_3(last),
        "matlab y(:)": lambda: mat(last | {"y": last["y"].ravel("F"), "x": x.ravel("F")}),
        "flat": lambda: npz(masks=masks, y=y.reshape(count, -1), x=x),
    }[layout]()
    data = load_measurements(file)
    assert_array_equal(data.A.masks, masks)
    assert_allclose(np.abs(data.A @ data.x), data.y, atol=1e-12)


@pytest.mark.parametrize(
    ("name", "bad_value"), [("mask", 1), ("mask", 0), ("bad_pixels", 1), ("valid", 0), ("pixel_mask", 1)]
)
def test_bad_pixels_beside_masks(name, bad_value):
    masks, y, x = masks_problem()
    pixels = np.full(x.shape, 1 - bad_value)
    pixels[2, 3:6], y[:, 2, 3:6] = bad_value, 1e6
    file = npz(masks=masks, y=y, **{name: pixels})
    data = load_measurements(file)
    assert_array_equal(np.isnan(data.y), y == 1e6)
    assert rwf.relative_error(rwf.solve(data.A, data.y).x, x) < 1e-8
    assert_array_equal(load_measurements(file, bad_pixels="none").y, y)


def test_a_pattern_with_its_support_in_any_form():
    support, y, _ = pattern_problem()
    for files in (
        [npz(support=support, y=y)],
        [npz(mask=support, pattern=y)],
        [npz(support=support[:10, :12], y=y)],
        [tiff(255 * support.astype(np.uint8)), tiff(y)],
    ):
        data = load_measurements(files)
        assert_array_equal(data.A.support, support)
        assert_array_equal(data.y, y)
        assert not data.A.centered
    assert load_measurements(npz(support=support, y=y), support="none").A.support.all()


def test_a_beam_stop_is_no_support():
    _, y, x = pattern_problem()
    y, stop = np.fft.fftshift(y), np.zeros(y.shape, bool)
    stop[15:18, 15:18], y[15:18, 15:18] = True, 0
    data = load_measurements(npz(pattern=y, mask=stop, x=x))
    assert data.A.support.all()
    assert_array_equal(np.isnan(data.y), stop)


def predicts(data, x):
    return np.allclose(np.abs(data.A @ x), data.y, atol=1e-5)


def test_a_matrix_saved_in_two_files_or_as_a_stack_of_pictures_or_beside_y_in_one_table():
    A, y, x = matrix_problem(is_complex=True)
    parts = named("A_imag.csv", table(A.imag)), named("A_real.csv", table(A.real))
    assert predicts(load_measurements(*parts, npy(y)), x)
    assert predicts(load_measurements(npz(patterns=A.reshape(48, 2, 3), measurements=y)), x)
    assert predicts(load_measurements(mat({"A": A.T.reshape(2, 3, 48, order="F"), "y": y})), x)
    assert predicts(load_measurements(("x1,x2,x3,x4,x5,x6,y\n" + table(np.column_stack([A, y]))).encode()), x)


def test_masks_as_phases_or_named_like_a_matrix_or_with_one_picture_for_each_pattern():
    masks, y, x = masks_problem(count=11)
    assert predicts(load_measurements(npz(phases=np.angle(masks), y=y)), x)
    assert predicts(load_measurements(npz(A=masks, y=y)), x)
    frames = [named(f"frame{place}.tif", tiff(pattern)) for place, pattern in enumerate(y)]
    assert predicts(load_measurements(npy(masks), *sorted(frames, key=lambda file: file.name)), x)
    signs, y, x = masks_problem(levels=(1.0, -1.0))
    assert predicts(load_measurements(npz(phase_masks=signs, y=y)), x)


@pytest.mark.parametrize("write", [npy, tiff])
@pytest.mark.parametrize("power", [1, 2])
def test_an_exact_pattern_shows_by_itself_whether_it_holds_intensities(write, power):
    _, y, _ = pattern_problem()
    assert np.allclose(load_measurements(write(np.float32(y**power))).y, y, atol=1e-5)


def test_a_detectors_frame_loses_its_beam_stop_and_is_centered():
    _, y, _ = pattern_problem(48)
    counts = np.fft.fftshift(np.random.default_rng(0).poisson(1e5 * y**2)).astype(np.uint32)
    stop = np.hypot(*(np.indices(y.shape) - 24)) < 4
    expected = np.where(stop, np.nan, np.sqrt(counts))
    for shift in [(0, 0), (2, -1)]:
        data = load_measurements(tiff(np.roll(counts * ~stop, shift, (0, 1))))
        assert np.array_equal(data.y, expected, equal_nan=True)
        assert (data.A.centered, data.constraint) == (True, "nonnegative")
    assert not np.isnan(load_measurements(tiff(counts * ~stop), bad_pixels="none").y).any()


def test_only_pictures_may_come_in_numbers():
    with pytest.raises(rwf.InputError, match="More than 8 files are not pictures"):
        load_measurements(*[npy(Y)] * 9)


@pytest.mark.parametrize("axis", [0, -1])
def test_a_stack_of_one_mask_is_not_taken_for_rows(axis):
    rng = np.random.default_rng(0)
    mask = 1j ** rng.integers(4, size=(16, 16))
    y = np.abs(np.fft.fft2(mask * rng.random((16, 16))))
    data = rwf.load_measurements(npz(masks=np.expand_dims(mask, axis), y=np.expand_dims(y, axis)))
    assert data.A.masks.shape == (1, 16, 16)


@pytest.mark.parametrize("axis", [0, -1])
def test_a_wild_frame_does_not_turn_the_stack(axis):
    rng = np.random.default_rng(0)
    masks = 1j ** rng.integers(4, size=(7, 16, 16))
    y = np.abs(np.fft.fft2(masks * rng.random((16, 16))))
    y[0] = 1000
    data = rwf.load_measurements(npz(masks=np.moveaxis(masks, 0, axis), y=np.moveaxis(y, 0, axis)))
    assert data.A.masks.shape == masks.shape
