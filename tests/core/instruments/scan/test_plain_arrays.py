import numpy as np
import pytest
from numpy.testing import assert_allclose

import rwf_core as rwf
from rwf_core.instruments.common.choices import ParameterNeeded
from tests.core.beamline import DISTANCE, WAVELENGTH, Experiment
from tests.core.writers import hdf5, mat, named, npy, npz, table, tiff

LAB = Experiment((24, 24), count=6, photons=1e6)
FRAMES, PLACES = LAB.intensities, LAB.middles - LAB.middles.mean(axis=0)
METERS = PLACES * LAB.pitch
GEOMETRY = {"wavelength": WAVELENGTH, "distance": DISTANCE, "detector_pixel": 75e-6}
LAYOUTS = {
    "padded, in the corner": lambda: [npz(data=np.fft.ifftshift(FRAMES, (1, 2))[None], scan=PLACES[None])],
    "unnamed": lambda: [npy(PLACES.T), npy(FRAMES)],
    "misleading file names": lambda: [named("object.tif", tiff(FRAMES)), named("data.npy", npy(PLACES))],
    "matlab": lambda: [mat({"dp": np.moveaxis(FRAMES, 0, -1), "positions": PLACES})],
    "a raster": lambda: [npz(frames=FRAMES.reshape(6, 6, 24, 24), pos_x=PLACES[:, 1], pos_y=PLACES[:, 0])],
    "a table": lambda: [tiff(FRAMES), ("x,y\n" + table(PLACES[:, ::-1])).encode()],
    "x, y, z": lambda: [npz(counts=FRAMES, translation=np.pad(PLACES[:, ::-1], [(0, 0), (0, 1)]))],
}


def assert_is_the_experiment(data):
    assert_allclose(data.y**2, FRAMES)
    assert_allclose(data.A.positions / data.A.pixel_size, PLACES)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_frames_and_positions_in_pixels(layout):
    assert_is_the_experiment(rwf.load_measurements(LAYOUTS[layout]()))


def test_positions_as_lengths_need_the_geometry():
    with pytest.raises(ParameterNeeded) as asked:
        rwf.load_measurements(npz(frames=FRAMES, positions=METERS), wavelength=WAVELENGTH)
    assert [each.name for each in asked.value.parameters] == ["distance", "detector_pixel"]
    for files, unit in (
        ([npz(frames=FRAMES, positions=METERS)], None),
        ([npz(frames=FRAMES, positions=PLACES)], None),
        ([npz(frames=FRAMES, positions=1e9 * METERS)], "nm"),
        (
            [hdf5({"frames": FRAMES, "positions": 1e6 * METERS}, lambda f: f["positions"].attrs.update(units="um"))],
            None,
        ),
        ([npy(FRAMES), ("y (µm),x (µm)\n" + table(1e6 * METERS)).encode()], None),
    ):
        data = rwf.load_measurements(files, position_unit=unit, **GEOMETRY)
        assert_is_the_experiment(data)
        assert_allclose(data.A.pixel_size, LAB.pitch)


def test_a_probe_and_a_mask_are_used():
    good = np.ones((24, 24), bool)
    good[2, 3] = False
    data = rwf.load_measurements(npz(data=FRAMES, scan=PLACES, probe=LAB.probe[None, None], mask=good))
    assert (np.isnan(data.y) == ~good).all()
    start = rwf.solve(data.A, data.y, "irwf", max_passes=1).extras["probe"]
    assert abs(np.vdot(start, LAB.probe)) > 0.95 * np.linalg.norm(start) * np.linalg.norm(LAB.probe)


def test_a_scan_without_a_geometry_is_recovered():
    data = rwf.load_measurements(npz(data=np.fft.ifftshift(FRAMES, (1, 2)), scan=PLACES))
    result = rwf.solve(data.A, data.y, max_passes=30)
    assert LAB.errors(result.x, result.extras)[0] < 0.1


def test_pictures_with_one_measurement_each_are_no_scan():
    y = np.random.default_rng(0).uniform(1, 2, 36)
    assert (
        rwf.load_measurements(npy(FRAMES), table(np.column_stack([0.1 * np.arange(36), y])).encode()).kind == "matrix"
    )


def test_nor_are_masks_beside_a_table_or_a_cube_beside_its_axes():
    assert rwf.load_measurements(npz(masks=1j**FRAMES, y=FRAMES, shifts=PLACES)).kind == "masks"
    with pytest.raises(rwf.InputError, match="3-D volume"):
        rwf.load_measurements(npz(data=np.random.default_rng(0).random((9, 9, 9)), x=np.arange(9), y=np.arange(9)))


def test_too_few_positions_are_named():
    with pytest.raises(rwf.InputError, match=r"a position for each.*35×2"):
        rwf.load_measurements(npz(data=FRAMES, positions=PLACES[1:]))
