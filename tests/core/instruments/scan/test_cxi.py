import io
import random
from contextlib import suppress

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import rwf_core as rwf
from rwf_core.instruments.common.choices import ParameterNeeded
from rwf_core.instruments.scan.cxi import cxi_bytes, read_scan
from tests.core.beamline import DETECTOR, DISTANCE, ENERGY, SOURCE, TRANSLATION, WAVELENGTH, Experiment, cxi

LAB = Experiment((12, 15), count=4, photons=1e5, pixel=(75e-6, 55e-6))
FILE = LAB.datasets()
DATA, MASK, BASIS = (DETECTOR + name for name in ("data", "mask", "basis_vectors"))
ENERGY_ONLY = {SOURCE + "wavelength": None}
MAIN, RING = "entry_1/data_1/data", {SOURCE + "energy": 3.0, SOURCE + "energy@units": "GeV"}
KEV = ENERGY / 1.602176634e-16


def read(changes, focus_distance=0):
    return read_scan({name: value for name, value in (FILE | changes).items() if value is not None}, focus_distance)


def assert_is_the_experiment(data):
    assert data.y**2 == pytest.approx(LAB.intensities)
    assert data.A.positions / LAB.pitch == pytest.approx(LAB.middles)
    assert data.A.pixel_size / LAB.pitch == pytest.approx(1)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        ENERGY_ONLY | {SOURCE + "energy": ENERGY},
        ENERGY_ONLY | {SOURCE + "energy": KEV},
        ENERGY_ONLY | {SOURCE + "energy": 1e3 * KEV},
        {SOURCE + "wavelength": np.full(16, WAVELENGTH)},
        {BASIS: FILE[BASIS].T},
        {BASIS: np.array(LAB.axes)},
        {BASIS: None},
        {DETECTOR + "x_pixel_size": None, DETECTOR + "y_pixel_size": None},
        {DETECTOR + "distance": None, DETECTOR + "corner_position": [1e-3, 1e-3, DISTANCE]},
        {TRANSLATION: LAB.translations.T},
        {TRANSLATION: LAB.translations[:, :2]},
        {TRANSLATION: LAB.translations.reshape(4, 4, 3), DATA: LAB.intensities.reshape(4, 4, 12, 15)},
        {
            TRANSLATION: None,
            DATA: None,
            "entry_1/data_1/translation": LAB.translations,
            "entry_1/data_1/data": FILE[DATA],
        },
        {DATA: LAB.intensities + 7.0, DETECTOR + "data_dark": np.full((12, 15), 7)},
        {DATA: LAB.intensities + 7.0, DETECTOR + "dark": np.full((12, 15), 7)},
        {DATA: LAB.intensities + 7.0, MAIN: LAB.intensities + 7.0, DETECTOR + "dark": np.full((12, 15), 7)},
        {DATA: 3 * LAB.intensities + 7, MAIN: LAB.intensities, DETECTOR + "data_dark": np.full((12, 15), 7)},
        {DATA: LAB.intensities.transpose(2, 1, 0), DATA + "@axes": "x:y:translation"},
        {DATA: np.fft.ifftshift(LAB.intensities, (1, 2))},
        {MAIN: np.sqrt(LAB.intensities, dtype=float), "entry_1/data_1/data_type": "unphased amplitude"},
        ENERGY_ONLY | RING | {"entry_1/instrument_1/beam_1/incident_energy": ENERGY},
        ENERGY_ONLY | RING | {"entry_1/instrument_1/beam_1/energy": 1e3 * KEV},
    ],
)
def test_ways_to_say_the_same(changes):
    assert_is_the_experiment(read(changes))


def test_units_are_read_from_the_file():
    changes = ENERGY_ONLY | {SOURCE + "energy": KEV, SOURCE + "energy@units": np.bytes_("keV")}
    changes |= {TRANSLATION: 1e6 * LAB.translations, TRANSLATION + "@units": "µm"}
    assert_is_the_experiment(rwf.load_measurements(cxi(FILE | changes)))


def test_what_we_write_is_read_back():
    scan = read({})
    assert_is_the_experiment(rwf.load_measurements(cxi_bytes(scan.A, scan.y)))


def test_what_we_write_has_the_fields_that_the_specification_requires():
    scan = read({})
    with h5py.File(io.BytesIO(cxi_bytes(scan.A, scan.y))) as file:
        middle = file[DETECTOR + "corner_position"][()] + np.array([6.5, 7.5]) @ file[BASIS][()]
        assert middle == pytest.approx([0, 0, DISTANCE])
        for data in (MAIN, DATA):
            axis, *_ = file[data].attrs["axes"].split(":")
            assert file[data.removesuffix("data") + axis].shape == (16, 3)


def test_the_notes_name_the_frames_that_were_taken_and_what_was_not_used():
    more = {MAIN: LAB.intensities, DETECTOR + "data_white": np.ones((12, 15)), MASK: np.full((12, 15), 1 << 24)}
    data = rwf.load_measurements(cxi(FILE | more))
    assert_is_the_experiment(data)
    for words in (f"those of {MAIN}", "could change the result: instrument_1/detector_1/data_white", "0x1000000"):
        assert words in " ".join(data.notes)
    assert len(rwf.load_measurements(cxi(FILE)).notes) == 1


def test_flags_stand_in_for_the_geometry():
    file = cxi(FILE | ENERGY_ONLY | {DETECTOR + "distance": 7.0})
    assert_is_the_experiment(rwf.load_measurements(file, wavelength=WAVELENGTH, distance=DISTANCE))


def test_masks_and_detectors_marks_leave_pixels_out():
    mask, frames = np.zeros((12, 15), np.uint32), LAB.intensities.astype(np.int32)
    mask[0, :7] = 0x1, 0x2, 0x4, 0x8, 0x10, 0x80, 0x1001
    mask[1, :2] = 0x1000, 0x10000  # "has signal" and "inside the support" are no faults
    frames[:, 5, 5], frames[3, 6, 6] = -1, 2**31 - 1
    expected = np.zeros(frames.shape, bool)
    expected[:, 0, :7] = expected[:, 5, 5] = expected[3, 6, 6] = True
    assert np.array_equal(np.isnan(read({MASK: mask, DATA: frames}).y), expected)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (ENERGY_ONLY, "no wavelength or energy"),
        ({DETECTOR + "distance": None}, "no detector distance"),
        (ENERGY_ONLY | RING, "storage ring"),
        ({DATA + "@axes": "module_identifier:y:x"}, "module by module"),
        ({DATA + "@axes": "z:y:x"}, "3-D volume"),
        ({DETECTOR + "data_type": "electron density"}, "not a measurement"),
        ({TRANSLATION: None}, "no positions"),
        ({TRANSLATION: LAB.translations[1:]}, "16 frames need"),
        ({TRANSLATION: np.ones((16, 3))}, "one position only"),
        ({TRANSLATION: 1e6 * LAB.translations}, "in meters"),
        ({TRANSLATION + "@units": "furlong"}, "furlong"),
        ({DATA: LAB.intensities[0]}, r"\(frames, rows, columns\)"),
        ({MASK: np.ones((12, 15))}, "0 marks a good pixel"),
        ({MASK: np.zeros((15, 12))}, r"in shape \(12, 15\)"),
        ({BASIS: np.ones((2, 3))}, "perpendicular"),
        ({SOURCE + "wavelength": [1e-10, 2e-10]}, "one value"),
    ],
)
def test_a_fault_is_named(changes, cause):
    with pytest.raises(rwf.InputError, match=cause):
        read(changes)


@pytest.mark.parametrize(("beam", "focus_distance"), [("wide", 0.02), ("full", 0.01), ("gaussian", 0.03)])
def test_a_near_field_scan_asks_for_its_focus_distance(beam, focus_distance):
    lab = Experiment((48, 48), beam, count=5, step=0.08, focus_distance=focus_distance, photons=1e7)
    with pytest.raises(ParameterNeeded, match="How far is the sample from the focus") as asked:
        read_scan(lab.datasets())
    assert asked.value.estimates["focus_distance"] == pytest.approx(focus_distance, rel=0.1)


@pytest.mark.parametrize("beam", ["pinhole", "diverging", "converging", "astigmatic", "zone plate", "speckle"])
@pytest.mark.parametrize("phase", [0.2, 1.0])
def test_a_far_field_scan_does_not(beam, phase):
    lab = Experiment((48, 48), beam, count=5, step=0.08, phase=phase)
    assert not read_scan(lab.datasets()).A.is_near_field


PATHS = [*FILE, MASK, SOURCE + "energy", DETECTOR + "data_dark", DETECTOR + "corner_position", TRANSLATION + "@units"]
SHAPES = [(), (0,), (3,), (2, 3), (3, 2), (16, 3), (12, 15), (16, 12, 15), (16, 1, 9), (16, 8, 8), (0, 12, 15)]
KINDS = [float, np.float16, np.float32, complex, np.int8, np.uint64, bool, "S3"]


def solve_or_refuse(datasets, focus_distance):
    with suppress(rwf.InputError):
        scan = read(datasets, focus_distance)
        assert np.isfinite(rwf.solve(scan.A, scan.y, "irwf", max_passes=1).x).all()
        return scan


@settings(max_examples=150)
@given(
    st.dictionaries(
        st.sampled_from(PATHS), st.none() | arrays.arrays(st.sampled_from(KINDS), st.sampled_from(SHAPES)), max_size=2
    ),
    st.sampled_from([None, 0, 4e-3, -1.0, np.inf]),
)
def test_any_datasets_give_a_result_or_a_reason(changes, focus_distance):
    solve_or_refuse(changes, focus_distance)


def test_any_scales_give_a_result_or_a_reason():
    rng, solved = random.Random(0), 0
    for _ in range(120):
        factors = [0.0, -1.0, 1e-300, 1e-30, 1e-6, 0.3, 10.0, 1e30, 1e300, np.nan]
        changes = {name: FILE[name] * rng.choice(factors) for name in rng.sample(sorted(FILE), rng.choice([1, 2]))}
        solved += solve_or_refuse(changes, rng.choice([None, 0, 4e-3])) is not None
    assert 0 < solved < 120


@pytest.mark.parametrize("lit", [np.s_[:], np.s_[:, 6, 7], np.s_[:, 0], np.s_[3]], ids=str)
@pytest.mark.parametrize("focus_distance", [0, 4e-3])
def test_frames_without_a_sample_are_not_trusted(lit, focus_distance):
    frames = np.zeros(LAB.intensities.shape)
    frames[lit] = 9
    scan = read({DATA: frames}, focus_distance)
    assert rwf.recover(scan.A, scan.y, max_passes=30).trust != "yes"
