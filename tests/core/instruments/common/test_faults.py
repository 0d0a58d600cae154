import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import rwf_core as rwf
from rwf_core.files.writing import npz_bytes
from rwf_core.instruments.common.choices import Choices
from rwf_core.instruments.common.faults import Fault, mend
from tests.core.beamline import DETECTOR, Experiment, cxi

LAB = Experiment((24, 24), "pinhole", count=6, photons=1e6)
COUNTS = LAB.intensities.astype(float)


def mended(intensities, **choices):
    notes = []
    return mend(np.sqrt(intensities, dtype=float), Choices.of(**choices), notes) ** 2, [note.code for note in notes]


def spoiled(place, value):
    counts, where = COUNTS.copy(), np.zeros(COUNTS.shape, bool)
    counts[place], where[place] = value, True
    return counts, where


def pattern(rng, peak):
    light = np.abs(np.fft.fftshift(np.fft.fft2(rng.random((20, 24)), (64, 64)))) ** 2
    return rng.poisson(light * (peak / light.max()))


SPOILED = {
    "plateau": (Fault.SATURATION, *spoiled(COUNTS >= 30000, 30000)),
    "hot pixels": (Fault.HOT_PIXELS, *spoiled(np.s_[:, [2, 2, 20], [3, 4, 9]], 1e6)),
    "a cosmic ray": (Fault.HOT_PIXELS, *spoiled(np.s_[7, 2, 3], 1e5)),
    "flashes": (Fault.WILD_FRAMES, *spoiled(np.s_[[4, 30]], 2e4)),
    "a closed shutter": (Fault.WILD_FRAMES, *spoiled(np.s_[11], 1)),
    "a scrambled frame": (Fault.WILD_FRAMES, *spoiled(np.s_[11], np.fft.fftshift(COUNTS[11]))),
    "a code as a float": (Fault.GAPS, *spoiled(np.s_[:, 8:10], np.float32(2**32 - 1))),
    "a dark gap": (Fault.GAPS, *spoiled(np.s_[:, :, 8:10], 0)),
    "a dead pixel": (Fault.GAPS, *spoiled(np.s_[:, 11, 13], 0)),
}


@pytest.mark.parametrize(("fault", "counts", "where"), SPOILED.values(), ids=SPOILED)
def test_exactly_the_faulty_values_are_left_out_unless_the_user_keeps_them(fault, counts, where):
    found, codes = mended(counts)
    assert codes == [fault]
    assert_array_equal(np.isnan(found), where)
    kept, codes = mended(counts, detector_faults="keep")
    assert_allclose(kept, counts)
    assert f"kept-{fault}" in codes


@pytest.mark.parametrize(("fault", "counts", "where"), SPOILED.values(), ids=SPOILED)
def test_a_fault_that_is_kept_is_not_left_out_under_another_name(fault, counts, where):
    assert_allclose(mended(counts, detector_faults=f"keep-{fault}")[0], counts)


def test_faults_are_found_together():
    counts = np.minimum(COUNTS, 30000) + 100
    counts[:, 5], counts[:, 20, 3], counts[9, 6:] = 2.0**32, 1e6, 2e4
    assert mended(counts)[1] == list(Fault)


def test_a_plateau_is_found_after_a_dark_frame_was_subtracted():
    dark = np.random.default_rng(0).uniform(90, 110, LAB.shape)
    assert np.isnan(mended(np.maximum(np.minimum(COUNTS + dark, 30000) - dark, 0))[0][COUNTS > 30000]).all()


@pytest.mark.parametrize(("offset", "read_noise"), [(100, 0), (100, 2), (1000, 10), (37, 3)])
def test_an_offset_is_measured_to_within_the_read_noise(offset, read_noise):
    rng = np.random.default_rng(1)
    clean = pattern(rng, 6e4)
    found, codes = mended(np.rint(clean + rng.normal(offset, read_noise, clean.shape)))
    assert codes == [Fault.OFFSET]
    assert abs(np.mean((found - clean)[clean > 30])) < 1 + 0.5 * read_noise


def test_a_speckle_beside_a_beam_stop_is_no_hot_pixel():
    counts = np.full((16, 16), 100.0) + np.arange(256).reshape(16, 16) / 9
    counts[4:7, 4], counts[6, 5], counts[5, 5:7] = np.nan, np.nan, (6145, 5066)
    counts[5:7, 7], counts[6, 6] = np.nan, np.nan
    assert mended(counts)[1] == []


BEAMS = ["gaussian", "pinhole", "diverging", "zone plate", "focus", "speckle", "wide", "full"]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.sampled_from(BEAMS), st.sampled_from([None, 30, 1e3, 1e5, 1e9]), st.floats(0.02, 2), st.integers(0, 999))
def test_a_clean_scan_raises_no_note(beam, photons, phase, seed):
    focus = 3e-3 if beam in ("wide", "full") else None
    lab = Experiment(
        (24, 24), beam, count=4, phase=phase, focus_distance=focus, photons=photons, flicker=0.1, seed=seed
    )
    assert mended(lab.intensities)[1] == []


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.floats(1, 10), st.sampled_from([1, 37.5]), st.integers(0, 999))
def test_a_clean_pattern_raises_no_note(decades, gain, seed):
    assert mended(gain * pattern(np.random.default_rng(seed), 10**decades))[1] == []


@pytest.mark.parametrize("levels", [(1, 1j, -1, -1j), (0, 1)], ids=["phases", "holes"])
def test_a_grating_behind_masks_raises_no_note(levels):
    masks = np.random.default_rng(0).choice(levels, (8, 32, 32))
    y = np.abs(np.fft.fft2(masks * (1 + np.cos(np.arange(32) * np.pi / 2)), norm="ortho"))
    assert not np.isnan(rwf.load_measurements(npz_bytes({"masks": masks, "y": y})).y).any()


def test_a_hot_pixel_behind_masks_is_left_out():
    rng = np.random.default_rng(0)
    masks, x = 1j ** rng.integers(4, size=(6, 12, 12)), rng.random((12, 12))
    y = np.abs(np.fft.fft2(masks * x, norm="ortho"))
    y[:, 2, 3] = 50
    data = rwf.load_measurements(npz_bytes({"masks": masks, "y": y}))
    assert rwf.relative_error(rwf.solve(data.A, data.y).x, x) < 1e-6


@pytest.mark.parametrize("name", ["plateau", "hot pixels", "flashes", "a code as a float"])
def test_a_scan_with_a_fault_is_recovered(name):
    fault, counts, _ = SPOILED[name]
    data = rwf.load_measurements(cxi(LAB.datasets() | {DETECTOR + "data": counts.astype(np.float32)}))
    result = rwf.solve(data.A, data.y, max_passes=25)
    assert fault in [note.code for note in data.notes]
    assert LAB.errors(result.x, result.extras)[0] < 0.1


@pytest.mark.parametrize("is_light", [True, False])
def test_a_scan_keeps_stray_light_for_its_fit_and_loses_an_offset(is_light):
    rng = np.random.default_rng(0)
    level = rng.poisson(200, COUNTS.shape) if is_light else np.rint(rng.normal(200, 3, COUNTS.shape))
    data = rwf.load_measurements(cxi(LAB.datasets() | {f"{DETECTOR}data": COUNTS + level}))
    assert any(getattr(note, "code", "") == Fault.OFFSET for note in data.notes) != is_light
