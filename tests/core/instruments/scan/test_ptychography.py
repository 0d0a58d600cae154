import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rwf_core as rwf
from rwf_core.arrays import gaussian
from rwf_core.instruments.scan.alignment import aligned_error
from tests.core.beamline import DISTANCE, WAVELENGTH, Experiment, centered, smooth_noise

GEOMETRY = {"wavelength": WAVELENGTH, "distance": DISTANCE, "detector_pixel": 75e-6}
FIELDS = [None, 4e-3, -4e-3, np.inf]


@pytest.mark.parametrize("focus_distance", FIELDS)
@pytest.mark.parametrize("shape", [(24, 24), (21, 30)])
def test_frames_match_explicit_sums(shape, focus_distance):
    lab = Experiment(shape, count=3, grain=2.5, pixel=(75e-6, 55e-6), focus_distance=focus_distance)
    geometry = GEOMETRY | {"detector_pixel": lab.pixel, "focus_distance": focus_distance}
    A = rwf.Ptychography(lab.middles * lab.pitch, shape, **geometry)
    origin = lab.middles[0] - A._corners[0] + [centered(side)[0] for side in shape]
    x = lab.sample(*(start + np.arange(side) for start, side in zip(origin, A.object_shape, strict=True)))
    assert A.pixel_size == pytest.approx(np.abs(lab.pitch), rel=1e-12, abs=0)
    y = np.sqrt(lab.intensities)
    assert np.linalg.norm(np.abs(A.forward(x, lab.probe)) - y) < 2e-3 * np.linalg.norm(y)


@given(st.tuples(st.integers(8, 21), st.integers(8, 21)), st.sampled_from(FIELDS), st.booleans(), st.integers(0, 99))
def test_adjoint_identity(shape, focus_distance, on_whole_pixels, seed):
    rng = np.random.default_rng(seed)
    places = rng.integers(0, 9, (3, 2)) if on_whole_pixels else rng.uniform(0, 9, (3, 2))
    pixel = rwf.Ptychography(places * 0, shape, **GEOMETRY, focus_distance=focus_distance).pixel_size
    A = rwf.Ptychography(places * pixel, shape, **GEOMETRY, focus_distance=focus_distance)
    x, probe, v = (gaussian(rng, each, True) for each in (A.object_shape, shape, (3, *shape)))
    back = np.zeros(A.object_shape, complex)
    for corner, field in zip(A._corners, v, strict=True):
        A._windows.at(corner).add(probe.conj() * A._optics.back(field.copy()), back)
    fields = A.forward(x, probe)
    assert abs(np.vdot(fields, v) - np.vdot(x, back)) < 1e-6 * np.linalg.norm(fields) * np.linalg.norm(v)


def test_the_error_ignores_only_what_no_scan_can_fix():
    rng, (rows, columns) = np.random.default_rng(0), np.indices((48, 40))
    truth, other = (np.exp(0.5j * smooth_noise(rng, (48, 40), 2)) for _ in range(2))
    lit = np.hypot(rows - 24, columns - 20) < 15
    moved = 3j * np.roll(truth, (2, -1), (0, 1)) * np.exp(0.02j * rows - 0.03j * columns)
    assert aligned_error(moved, truth, lit) < 1e-3
    assert aligned_error(other, truth, lit) > 0.3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"positions": np.zeros((4, 3))}, r"positions has shape \(4, 3\)"),
        ({"positions": [[0, np.nan]]}, "positions"),
        ({"positions": [[0, 0], [30, 30]]}, "every length is in meters"),
        ({"frame_shape": (4, 16)}, "frame_shape"),
        ({"frame_shape": 16}, "frame_shape"),
        ({"wavelength": 0}, "wavelength"),
        ({"distance": -1}, "distance"),
        ({"detector_pixel": (1e-4, 0)}, "detector_pixel"),
        ({"focus_distance": np.nan}, "focus_distance"),
        ({"focus_distance": -DISTANCE}, "focus on the detector"),
        ({"probe": np.ones((8, 8))}, "probe"),
        ({"probe": np.zeros((16, 16))}, "no light"),
    ],
)
def test_bad_geometry_is_named(change, cause):
    with pytest.raises(rwf.InputError, match=cause):
        rwf.Ptychography(**{"positions": [[0, 0], [1e-6, 0]], "frame_shape": (16, 16), **GEOMETRY, **change})
