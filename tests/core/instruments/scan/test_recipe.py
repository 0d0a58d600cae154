import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.arrays import gaussian
from rwf_core.instruments.scan.fit import Rates, ScanFit
from rwf_core.instruments.scan.model import ScanModel
from rwf_core.instruments.scan.simulation import simulate_scan
from tests.core.beamline import DETECTOR, DISTANCE, ENERGY, SOURCE, WAVELENGTH, Experiment, cxi

GEOMETRY = {"wavelength": WAVELENGTH, "distance": DISTANCE, "detector_pixel": 75e-6}
NEAR = {"beam": "wide", "focus_distance": 3e-3, "shape": (40, 40), "count": 5}


def recover(lab, changes=None):
    data = rwf.load_measurements(cxi(lab.datasets() | (changes or {})), focus_distance=lab.focus_distance)
    return rwf.solve(data.A, data.y)


def transform(wave):
    return np.fft.fftshift(np.fft.fft2(wave, norm="ortho"))


def transform_back(field):
    return np.fft.ifft2(np.fft.ifftshift(field), norm="ortho")


@pytest.fixture
def one_frame():
    """(A, O, P, y, the window), with a bad pixel."""
    rng = np.random.default_rng(0)
    A = rwf.Ptychography([[0, 0]], (9, 12), **GEOMETRY)
    x, y = gaussian(rng, A.object_shape, True), rng.uniform(0, 2, (1, 9, 12))
    y[0, 2, 3] = np.nan
    top, left = A._corners[0].astype(int)
    return A, x, gaussian(rng, (9, 12), True), y, np.s_[top : top + 9, left : left + 12]


def test_irwf_on_a_scan_is_the_pie_update(one_frame):
    _, x, probe, y, window = one_frame
    A = rwf.Ptychography([[0, 0]], (9, 12), **GEOMETRY, probe=probe)
    result = rwf.solve(A, y, "irwf", init=x, max_passes=1)

    y[0, 2, 3] = y[0, 2, 2]  # the probe takes the frame's energy, with a neighbor for the bad pixel
    probe = probe * np.linalg.norm(y) / np.linalg.norm(probe)
    u, patch, beam = transform(probe * x[window]), x[window].copy(), np.abs(probe) ** 2
    misfit = u - y[0] * u / np.abs(u)
    misfit[2, 3] = 0
    r = transform_back(misfit)
    x[window] -= 0.5 * probe.conj() * r / (0.8 * beam + 0.2 * beam.max())
    assert result.x == pytest.approx(x, abs=1e-5)
    assert result.extras["probe"] == pytest.approx(probe - 0.2 * patch.conj() * r / np.abs(patch).max() ** 2, abs=1e-5)


def test_feedback_is_the_multiplier_of_admm(one_frame):
    A, x, probe, y, window = one_frame
    fit = ScanFit(ScanModel.plain(A, probe), x.astype(np.complex64), y.astype(np.float32), np.array([0]))
    sweeps, multiplier = fit.sweeps(np.random.default_rng(0), Rates(0.5, 0, alpha=1, feedback=0.75)), 0
    for _ in range(3):
        next(sweeps)
        u = transform(probe * x[window])
        v = u + multiplier
        fitting = np.where(np.isnan(y[0]), v, y[0] * v / np.abs(v))
        multiplier = 0.75 * (v - fitting)
        x[window] -= 0.5 * probe.conj() * transform_back(u - fitting + multiplier) / np.abs(probe).max() ** 2
    assert fit.picture == pytest.approx(x, abs=1e-5)


@pytest.mark.parametrize(
    "setup",
    [
        {"beam": "gaussian", "path": "spiral", "photons": 1e7},
        {"beam": "pinhole", "shape": (27, 35), "axes": ((1, 0, 0), (0, -1, 0)), "pixel": (75e-6, 55e-6)},
        {"beam": "zone plate", "axes": ((0.6, 0.8, 0), (-0.8, 0.6, 0)), "photons": 1e6},
        {"beam": "speckle", "phase": 1.2, "grain": 2, "photons": 1e6},
        {"beam": "focus", "phase": 1.0, "step": 0.08, "path": "raster", "photons": 1e7},
        NEAR | {"photons": 1e8},
        NEAR | {"beam": "gaussian", "path": "spiral", "step": 0.06, "phase": 1.0, "grain": 1.2},
        NEAR | {"shape": (35, 41), "path": "spiral", "focus_distance": -3e-3, "axes": ((0, 1, 0), (-1, 0, 0))},
    ],
    ids=lambda setup: f"{setup['beam']} {setup.get('focus_distance', 'far')}",
)
def test_object_and_probe_are_recovered_from_a_file(setup):
    lab = Experiment(**{"count": 6} | setup)
    result = recover(lab)
    assert max(lab.errors(result.x, result.extras)) < 0.06


def test_the_beam_may_miss_the_middle_of_the_detector():
    lab = Experiment(beam="pinhole", count=6, phase=1.0, grain=2, photons=1e6)
    lab.probe *= np.exp(2j * np.pi * (7 * np.arange(32)[:, None] - 10 * np.arange(32)) / 32)
    result = recover(lab)
    assert lab.errors(result.x, result.extras)[0] < 0.06


def test_masked_pixels_have_no_say():
    lab, mask = Experiment(count=6, photons=1e6), np.zeros((32, 32), np.uint32)
    mask[15:17, 15:17], mask[:, 25], mask[4, 9] = 0x10, 0x8, 0x4  # a beamstop, a gap and a hot pixel
    frames = np.where(mask, 10**8, lab.intensities)
    changes = {DETECTOR + "mask": mask, DETECTOR + "data": frames, SOURCE + "wavelength": None}
    result = recover(lab, changes | {SOURCE + "energy": ENERGY})
    assert max(lab.errors(result.x, result.extras)) < 0.06
    assert len(result.notes) == 1  # on the missing pixels: noise alone calls for no more unknowns


@pytest.mark.parametrize(
    ("flaw", "note"),
    [
        ({"position_error": 0.7}, "positions were refined"),
        ({"flicker": 0.15}, "intensity varies"),
        ({"background": 0.03}, "background"),
        ({"second_mode": 0.15}, "incoherent modes"),
    ],
)
def test_a_flaw_of_the_experiment_is_fitted_and_named(flaw, note):
    lab = Experiment((24, 24), count=6, grain=2, photons=1e6, **flaw)
    result = recover(lab)
    assert lab.errors(result.x, result.extras)[0] < 0.05
    assert note in " ".join(result.notes)
    assert result.residuals[-1] < 1.3 * np.sqrt(24 * 24 / 4 / 1e6)  # photon noise


def test_a_result_predicts_its_frames_and_repeats():
    scan = simulate_scan(near_field=True)
    y = scan.y.copy()
    result, again = (rwf.solve(scan.A, y, max_passes=8, truth=truth) for truth in (scan.x, None))
    predicted = np.stack([scan.A.predict(result.x, result.extras, frame) for frame in range(len(y))])
    assert result.residuals[-1] == pytest.approx(np.linalg.norm(predicted - y) / np.linalg.norm(y), rel=1e-4)
    assert result.errors[-1] < result.errors[0] / 2
    assert np.array_equal(result.x, again.x)
    assert np.array_equal(y, scan.y)


@pytest.mark.parametrize("unit", [1e-25, 1e25])
def test_the_unit_of_the_frames_does_not_matter(unit):
    scan = simulate_scan(near_field=True)
    plain, scaled = (rwf.solve(scan.A, factor * scan.y, max_passes=2) for factor in (1, unit))
    assert scaled.x == pytest.approx(plain.x, abs=1e-3)
    assert scaled.extras["probe"] / unit == pytest.approx(plain.extras["probe"], abs=0.1)


def test_an_algorithm_that_knows_no_probe_is_refused(one_frame):
    A, _, _, y, _ = one_frame
    with pytest.raises(rwf.InputError, match="irwf"):
        rwf.solve(A, y, "wf")
