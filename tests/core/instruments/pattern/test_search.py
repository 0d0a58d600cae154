import numpy as np
import pytest
from scipy.ndimage import binary_erosion, gaussian_filter

import rwf_core as rwf
from rwf_core.instruments.pattern.averaging import difference, resolution, transfer_function
from rwf_core.instruments.pattern.descent import Fitter, Update
from tests.core.camera import camera_frame, small_object
from tests.core.writers import npz


def problem(kind="letters", width=16, side=48, phase=0.0, **camera):
    rng = np.random.default_rng(0)
    return camera_frame(small_object(kind, width, rng, phase), side, rng, **camera)


def recovered(counts, choices=None, **settings):
    return rwf.recover(rwf.load_measurements(npz(intensities=counts), **choices or {}), **settings)


@pytest.mark.parametrize("is_nonnegative", [True, False])
@pytest.mark.parametrize(("algorithm", "update"), [("hio", Update(True, 0.9)), ("raar", Update(False, 0.8))])
def test_its_updates_are_the_published_ones(algorithm, update, is_nonnegative):
    x = problem()[1] / 100
    y, support = np.abs(np.fft.fft2(x, norm="ortho")), x > 0
    start = support * np.random.default_rng(1).random(x.shape)
    fitter = Fitter(y, np.zeros(y.shape, bool), is_nonnegative)
    w = fitter.advanced(start.astype(np.float32 if is_nonnegative else np.complex64), support, update, 3)
    options = {"constraint": "nonnegative" if is_nonnegative else None, "step": update.beta, "max_passes": 4}
    expected = rwf.solve(rwf.OversampledFourier(support), y, algorithm, init=start, **options).x
    np.testing.assert_allclose(fitter.reduced(w, support, 1), expected, atol=1e-3 * expected.max())


@pytest.mark.parametrize(
    "camera",
    [
        {"peak": 2e4},
        {"phase": 0.7},
        {"off_center": (2.5, -1.3)},
        {"peak": 1e5, "full_well": 16383},
        {"peak": 1e5, "offset": 100, "read_noise": 2},
        {"beam_stop": 2},
    ],
    ids=str,
)
def test_a_faulty_frame_is_recovered_and_trusted(camera):
    counts, x = problem(**camera)
    found = recovered(counts)
    assert difference(found.x, x) < 0.1
    assert found.trust == "yes"
    assert np.iscomplexobj(found.x) == ("phase" in camera)
    assert found.result.extras["support"].sum() < 2 * np.count_nonzero(x)
    assert not found.x[~found.result.extras["support"]].any()
    assert "candidates" not in found.result.extras


def test_the_user_sets_the_size_and_the_constraint():
    counts, x = problem(peak=1e4)
    size = int(np.count_nonzero(x))
    tight, loose = (
        recovered(counts, {"support_size": each}, constraint="none", max_passes=600) for each in (size, 800)
    )
    assert np.iscomplexobj(tight.x)
    assert loose.result.extras["support"].sum() == pytest.approx(800, rel=0.15)
    assert loose.verdict.fitted < tight.verdict.fitted  # which is why the residual cannot choose
    assert difference(tight.x, x) < difference(loose.x, x)
    assert loose.trust != "yes"


def test_noise_gives_candidates_and_one_can_be_picked():
    noise = np.random.default_rng(0).poisson(1e4 * gaussian_filter(np.random.default_rng(1).random((24, 24)), 0.5) ** 6)
    first, third = (recovered(noise, {"centered": True, "candidate": each}, max_passes=300) for each in (None, 3))
    assert first.trust == third.trust == "no"
    np.testing.assert_array_equal(first.result.extras["candidates"], third.result.extras["candidates"])
    assert third.result.extras["support"].sum() == pytest.approx(first.result.extras["candidate_sizes"][2], rel=0.2)
    assert difference(first.x, third.x) > 0.2
    with pytest.raises(rwf.InputError, match="Choose from 1 to"):
        recovered(noise, {"candidate": 9}, max_passes=1)


def test_a_stopped_search_keeps_its_best_and_a_seed_repeats():
    counts, _ = problem()
    first, second = (recovered(counts, callback=lambda step: step.fit == 2) for _ in range(2))
    assert (first.result.status, first.trust) == ("cancelled", "unknown")
    assert first.result.residuals[-1] < 0.05
    np.testing.assert_array_equal(first.x, second.x)


def test_intensities_taken_for_magnitudes_are_not_trusted():
    counts, _ = problem("discs", 11)
    assert rwf.recover(rwf.OversampledFourier(np.ones(counts.shape), centered=True), 1.0 * counts).trust != "yes"


def test_a_given_support_that_cuts_the_object_is_not_trusted():
    counts, x = problem("photograph", 22)
    data = rwf.load_measurements(npz(intensities=counts, support=binary_erosion(x > 0)))
    found = rwf.recover(data, max_passes=600)
    assert difference(found.x, x) > 0.25
    assert found.trust != "yes"


def test_a_round_objects_fringes_are_no_part_of_the_guess():
    ring = np.abs(np.hypot(*(np.indices((48, 48)) - 24)) - 7) < 2
    y = np.abs(np.fft.fft2(ring)) * np.random.default_rng(0).normal(1, 0.1, ring.shape)
    found = rwf.recover(rwf.OversampledFourier(ring), y, constraint="nonnegative", max_passes=600)
    assert found.trust == "yes"


@pytest.mark.parametrize("cutoff", [0.125, 0.25])
def test_the_resolution_is_where_the_phases_stop_repeating(cutoff):
    rng = np.random.default_rng(0)
    is_fine = np.hypot(*np.meshgrid(*[np.fft.fftfreq(128)] * 2)) > cutoff
    pictures = [np.fft.ifft2(np.exp(2j * np.pi * is_fine * rng.random((128, 128))), norm="ortho") for _ in range(3)]
    assert resolution(transfer_function(pictures, np.ones((128, 128)))) == pytest.approx(0.5 / cutoff, rel=0.15)


def test_a_support_that_spreads_gets_a_note():
    noise = np.random.default_rng(0).random((32, 32))
    result = rwf.solve(rwf.OversampledFourier(np.ones(noise.shape)), noise, "shrinkwrap", max_passes=200)
    assert result.extras["support"].mean() > 0.4
    assert [note.is_fault for note in result.notes if note.code == "large-support"] == [True]


@pytest.mark.parametrize("algorithm", ["hio", "auto"])
@pytest.mark.parametrize("constraint", [None, "nonnegative"])
def test_a_large_pattern_reports_its_true_residual(algorithm, constraint):
    x = np.pad(np.random.default_rng(0).random((100, 120)), ((30, 230), (200, 64)))
    y = np.abs(np.fft.fft2(x, norm="ortho"))
    y[3, 4] = np.nan
    result = rwf.solve(rwf.OversampledFourier(x > 0), y, algorithm, constraint=constraint, max_passes=8)
    gap = np.abs(np.fft.fft2(result.x, norm="ortho")) - y
    assert result.residuals[-1] == pytest.approx(np.sqrt(np.nansum(gap**2) / np.nansum(y**2)))
    assert result.residuals[-1] < result.residuals[0]


@pytest.mark.slow
def test_a_whole_camera_frame_with_every_fault_is_recovered():
    faults = {"off_center": (23.4, -41.7), "offset": 200, "read_noise": 3, "full_well": 65000, "peak": 4e5}
    counts, x = problem("letters", 60, 1024, **faults)
    data = rwf.load_measurements(npz(intensities=counts))
    assert {note.code for note in data.notes} >= {"offset", "saturation", "center", "binning"}
    found = rwf.recover(data)
    assert difference(found.x, x) < 0.1
    assert found.trust == "yes"
