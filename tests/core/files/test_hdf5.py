import os
import subprocess
import sys

import h5py
import hdf5plugin
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from rwf_core import InputError, load_measurements
from tests.core.writers import hdf5, masks_problem, matrix_problem, named, npy, pattern_problem, virtual
from tests.support import ROOT

A, Y, _ = matrix_problem()
MASKS, PATTERNS, _ = masks_problem()
MAGNITUDES = np.fft.fftshift(pattern_problem()[1])
COUNTS = np.rint(1e4 * MAGNITUDES**2).astype(np.int32)
DETECTOR, IMAGE = "entry_1/instrument_1/detector_1/", "entry_1/image_1/"


@pytest.mark.parametrize("compression", [hdf5plugin.Bitshuffle, hdf5plugin.LZ4, hdf5plugin.Blosc])
def test_the_compression_of_fast_detectors(compression):
    file = hdf5({"A": A}, lambda file: file.create_dataset("y", data=Y, **compression()))
    assert_array_equal(load_measurements(file).y, Y)


@pytest.mark.parametrize("target", ["raw.h5", "/data/visit/raw.h5", "D:\\visit\\raw.h5"])
def test_a_link_finds_a_given_file_by_its_name(target):
    run = hdf5({"A": A, "raw": h5py.ExternalLink(target, "/entry"), "y": h5py.SoftLink("/raw/magnitudes")})
    files = [named("run.h5", run), named("raw.h5", hdf5({"entry/magnitudes": Y}))]
    for data in (load_measurements(files), load_measurements(files[::-1])):
        assert_array_equal(data.y, Y)
        assert "Not used" not in " ".join(data.notes)


def test_a_given_file_is_read_in_place_of_the_one_that_the_link_names(tmp_path):
    (tmp_path / "raw.h5").write_bytes(hdf5({"y": 2 * Y}))
    link = h5py.ExternalLink(str(tmp_path / "raw.h5"), "y")
    source = [(str(tmp_path / "raw.h5"), "y", 48)]
    for run in (hdf5({"A": A, "y": link}), hdf5({"A": A}, lambda file: virtual(file, "y", Y, source))):
        assert_array_equal(load_measurements(run, named("raw.h5", hdf5({"y": Y}))).y, Y)
        with pytest.raises(InputError, match="2 files have that name"):
            load_measurements(run, *(named("raw.h5", hdf5({"y": Y})) for _ in range(2)))
        with pytest.raises(InputError, match=r"raw\.h5"):
            load_measurements(run, named("raw.h5", hdf5({"other": Y})))


def test_a_virtual_dataset_is_put_together_from_files_from_itself_and_from_another_virtual_one():
    def build(file):
        virtual(file, "y", PATTERNS, [(".", "own", 1), ("a.h5", "part", 2), ("b.h5", "part", 3)])

    def nested(file):
        virtual(file, "part", PATTERNS[3:], [("a.h5", "more", 3)])

    run = hdf5({"masks": MASKS, "own": PATTERNS[:1]}, build)
    a, b = named("a.h5", hdf5({"part": PATTERNS[1:3], "more": PATTERNS[3:]})), named("b.h5", hdf5({}, nested))
    assert_array_equal(load_measurements(run, a, b).y, PATTERNS)
    with pytest.raises(InputError, match=r"'b\.h5'"):
        load_measurements(run, a)


def test_a_virtual_dataset_that_crops_its_source_and_leaves_a_gap():
    def build(file):
        layout = h5py.VirtualLayout(COUNTS.shape, COUNTS.dtype)
        layout[2:] = h5py.VirtualSource("a.h5", "wide", (32, 40))[2:, 3:35]
        file.create_virtual_dataset("counts", layout, fillvalue=-1)

    y = load_measurements(hdf5({}, build), named("a.h5", hdf5({"wide": np.pad(COUNTS, [(0, 0), (3, 5)])}))).y
    assert np.isnan(y[:2]).all()
    assert_allclose(y[2:] ** 2, COUNTS[2:])


def test_a_master_file_needs_all_its_batches_and_its_flat_field_is_never_solved():
    masks, y, _ = masks_problem(12)
    links = {f"entry/data/data_{n:06}": h5py.ExternalLink(f"run_{n}.h5", "entry/data/data") for n in range(1, 13)}
    master = hdf5(links | {"entry/detector/flatfield": MAGNITUDES, "entry/detector/gain": MAGNITUDES})
    batches = [named(f"run_{n}.h5", hdf5({"entry/data/data": y[n - 1 : n]})) for n in range(1, 13)]
    assert_array_equal(load_measurements(master, npy(masks), *batches).y, y)
    with pytest.raises(InputError, match=r"run_1\.h5"):
        load_measurements(master)
    with pytest.raises(InputError, match=r"run_12\.h5"):
        load_measurements(master, npy(masks[:11]), *batches[:11])


def test_a_missing_file_that_is_not_needed_is_only_mentioned():
    data = load_measurements(hdf5({"data": COUNTS, "log": h5py.ExternalLink("log.h5", "/")}))
    assert "log.h5" in data.notes[-1]


@pytest.mark.parametrize("declared", ["scales", "nexus", "not"])
def test_an_axis_is_never_a_measurement(declared):
    axis = np.linspace(1, 2, 32) ** (1 if declared == "not" else 3)

    def declare(file):
        if declared == "scales":
            file["plot/y"].make_scale()
        if declared == "nexus":
            file["plot"].attrs["axes"] = ["y", "x"]

    data = load_measurements(hdf5({"plot/data": COUNTS, "plot/x": axis, "plot/y": axis}, declare))
    assert (data.kind, data.y.shape) == ("pattern", (32, 32))


def test_integers_of_24_bits_are_read_and_spoil_nothing():
    def add(file):
        narrow = h5py.h5t.STD_I32LE.copy()
        narrow.set_size(3)
        made = h5py.h5d.create(file.id, b"counts", narrow, h5py.h5s.create_simple((48,)))
        made.write(h5py.h5s.ALL, h5py.h5s.ALL, np.arange(48) ** 4)

    file = hdf5({"A": A, "y": Y}, add)
    assert_array_equal(load_measurements(file, y="y").y, Y)
    assert_array_equal(load_measurements(file, y="counts").y, np.arange(48) ** 2)


def test_python_may_print_as_it_starts(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', flush=True)\nprint('to the cluster', end='')")
    (tmp_path / "run.h5").write_bytes(hdf5({"A": A, "y": Y}))
    program = "import rwf_core; print(rwf_core.load_measurements('run.h5').y.size)"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))}
    assert (
        subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment).split()[-1][-2:]
        == b"48"
    )


def test_a_single_pattern_in_cxi_loses_its_dark_frame_and_only_its_bad_pixels():
    mask, frame = np.where(COUNTS > 10, 0x1000, 0).astype(np.uint32), COUNTS + 50
    mask[3, 4], frame[3, 4] = 0x4, 10**8
    fields = {DETECTOR + "data": frame, DETECTOR + "mask": mask, DETECTOR + "data_dark": np.full(mask.shape, 50)}
    fields |= {"entry_1/data_1/data": h5py.SoftLink(f"/{DETECTOR}data"), DETECTOR + "corner_position": [1, 5, 2.0]}
    data = load_measurements(hdf5(fields | {"entry_1/sample_1/geometry_1/translation": [0, 0, 0.1]}))
    assert data.kind == "pattern"
    assert_allclose(data.y**2, np.where(mask == 0x4, np.nan, COUNTS), atol=1e-6)


def test_a_processed_pattern_in_cxi_says_what_it_holds():
    rounded = np.rint(100 * np.fft.ifftshift(MAGNITUDES))  # whole numbers would pass for counts
    fields = {IMAGE + "data": rounded, IMAGE + "data_type": "unphased amplitude", IMAGE + "is_fft_shifted": 1}
    fields |= {"entry_1/data_1/data": h5py.SoftLink(f"/{IMAGE}data")}
    data = load_measurements(hdf5(fields))
    assert_array_equal(data.y, rounded)
    assert not data.A.centered
    assert_array_equal(load_measurements(hdf5(fields), intensities=True).y, np.sqrt(rounded))
    with pytest.raises(InputError, match="in real space"):
        load_measurements(hdf5(fields | {IMAGE + "data_space": "real"}))


@pytest.mark.parametrize("says", [{"scaled": [1.0], "shifted": [1.0], "phased": [0.0]}, {}], ids=["Hawk", "plain"])
def test_a_pattern_beside_its_mask_and_a_few_settings(says):
    y, good = np.fft.ifftshift(MAGNITUDES), np.ones((32, 32), np.int32)
    good[:2, :2] = 0
    data = load_measurements(hdf5({"real": (y * good)[..., None], "mask": good[..., None], "center": [0, 0, 0]} | says))
    assert_array_equal(data.y, np.where(good, y, np.nan))
    assert not data.A.centered
