import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from prysm import polynomials

import rwf_core as rwf
from rwf_core.arrays import gaussian
from rwf_core.instruments.lens import zernike
from rwf_core.instruments.lens.model import LensModel, Unknowns
from rwf_core.operators import as_operator
from tests.core.instruments.lens.optical_bench import WAVELENGTH, geometry, intensities, random_fault, step_for


def photographed(
    fault, planes=5, waves=0.4, side=48, photons=5e5, sky=0, seed=0, sampling=2.0, obstruction=0.0, **more
):
    defocus = (np.arange(planes) - (planes - 1) / 2) * step_for(waves)
    light = intensities(fault, defocus, side, sampling, obstruction, **more)
    A = rwf.FocalStack(defocus, (side, side), obstruction=obstruction, **geometry(sampling))
    return A, np.sqrt(np.random.default_rng(seed).poisson(photons * light + sky))


def error(found, fault):
    return np.linalg.norm((found - fault)[3:]) / np.linalg.norm(fault)


def fault_of(waves, seed=0):
    return random_fault(np.random.default_rng(seed), waves)


def test_the_modes_are_prysms():
    down, across = np.random.default_rng(0).uniform(-0.7, 0.7, (2, 20))
    radius, angle = np.hypot(down, across), np.arctan2(down, across)
    expected = [polynomials.zernike_nm(*polynomials.noll_to_nm(j), radius, angle) for j in range(1, 57)]
    np.testing.assert_allclose(zernike.modes(down, across, 56), expected, atol=1e-10)


def test_the_names():
    names = [zernike.name(j) for j in range(1, zernike.MODES + 1)]
    assert len(set(names)) == len(names)
    assert names[4:8] == ["astigmatism 45°", "astigmatism 0°", "coma y", "coma x"]
    assert (names[10], names[21]) == ("spherical", "secondary spherical")


def test_the_images_are_prysms():
    fault, defocus = fault_of(0.2), step_for(0.5) * np.array([-1, 0, 1])
    A = rwf.FocalStack(defocus, (64, 64), **geometry())
    ours, theirs = np.abs(A @ A.pupil(fault)) ** 2 / np.sum(A.aperture**2), intensities(fault, defocus)
    assert np.linalg.norm(ours - theirs) < 0.02 * np.linalg.norm(theirs)


@given(rows=st.integers(8, 20), columns=st.integers(8, 20), sampling=st.floats(0.6, 4), seed=st.integers(0, 99))
def test_dot(rows, columns, sampling, seed):
    rng = np.random.default_rng(seed)
    A = rwf.FocalStack(rng.normal(0, 1e-4, 2), (rows, columns), obstruction=0.3, **geometry(sampling))
    x, u = gaussian(rng, A.pupil_shape, True), gaussian(rng, A.data_shape, True)
    assert np.vdot(A @ x, u) == pytest.approx(np.vdot(x, A.adjoint(u)))
    inner = as_operator(A)
    np.testing.assert_allclose(inner.forward(x.ravel()), inner.gain * (A @ x).ravel())
    np.testing.assert_allclose(inner.adjoint(u.ravel(), False), inner.gain * A.adjoint(u).ravel(), atol=1e-9)


@pytest.mark.parametrize("part", Unknowns._fields)
def test_the_gradient_is_a_finite_difference(part):
    A, y = photographed(fault_of(0.1), 3, side=24, sky=50, sampling=1.5)
    model, rng = LensModel(A, y**2, [0, 1, 2]), np.random.default_rng(0)
    at = model.start(fault_of(0.1, 1), np.full(3, 0.1), blur=2.0)._replace(stretch=np.array([0.1]))
    move = 0.003 * rng.choice([-1, 1], getattr(at, part).size) * (0.1 if part == "backgrounds" else 1)
    above, below = (model.misfit(at._replace(**{part: getattr(at, part) + side * move}))[0] for side in (1, -1))
    assert (above - below) / 2 == pytest.approx(getattr(model.misfit(at)[1], part) @ move, rel=0.02)


@pytest.mark.parametrize(
    ("waves", "planes", "seed"), [(0.05, 5, 0), (0.1, 6, 1), (0.2, 7, 2), (0.3, 5, 3), (0.3, 7, 4)]
)
def test_coefficients_and_their_signs(waves, planes, seed):
    fault = fault_of(waves, seed)
    assert error(rwf.solve(*photographed(fault, planes, seed=seed)).extras["zernike"], fault) < 0.05


@pytest.mark.parametrize(
    "camera",
    [{"shift": (7, -5)}, {"side": 28}, {"sky": 500}, {"fine": 3}, {"sampling": 1.1, "fine": 3}, {"obstruction": 0.4}],
    ids=["off center", "cropped", "offset", "square pixels", "coarse pixels", "obstructed"],
)
def test_frames_as_they_come(camera):
    fault = fault_of(0.25)
    result = rwf.solve(*photographed(fault, **camera))
    assert error(result.extras["zernike"], fault) < 0.05
    assert [note.code for note in result.notes] == ["coarse-pixels"] * ("sampling" in camera)


def test_the_uncertainties_are_the_scatter():
    fault = fault_of(0.1)
    runs = [rwf.solve(*photographed(fault, 3, side=32, photons=2e4, sky=5, seed=seed)).extras for seed in range(12)]
    scatter = np.std([run["zernike"][3:] for run in runs], axis=0, ddof=1)
    stated = np.mean([run["zernike_uncertainty"][3:] for run in runs], axis=0)
    assert np.linalg.norm(stated) == pytest.approx(np.linalg.norm(scatter), rel=0.3)


def test_the_rms_and_the_strehl_ratio():
    fault = fault_of(0.06)
    found = rwf.solve(*photographed(fault)).extras
    assert found["rms"] == pytest.approx(0.06 * WAVELENGTH, rel=0.03)
    assert found["wavefront"][found["aperture"] > 0.5].std() == pytest.approx(found["rms"], rel=0.03)
    middle = [intensities(each, [0])[0, 32, 32] for each in (fault, 0 * fault)]
    assert found["strehl"] == pytest.approx(middle[0] / middle[1], abs=0.01)


@pytest.mark.parametrize("algorithm", ["rwf", "irwf", "block-kaczmarz", "altmin", "er", "hio", "raar", "taf"])
def test_published_methods(algorithm):
    fault = fault_of(0.1)
    A, y = photographed(fault, side=32, waves=0.25, photons=1e8)
    y[1, 3:5] = np.nan
    assert error(A.zernike(rwf.solve(A, y, algorithm, max_passes=60).x), fault) < 0.1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"numerical_aperture": 1.4}, "immersion"),
        ({"pixel": 130}, "meters"),
        ({"wavelength": 520}, "meters"),
        ({"obstruction": 33}, "share"),
        ({"defocus": [0, 300]}, "meters"),
        ({"frame_shape": (4096, 4096)}, "frame_shape"),
    ],
)
def test_bad_optics(change, cause):
    with pytest.raises(rwf.InputError, match=cause):
        rwf.FocalStack(**{"defocus": [0, 1e-4], "frame_shape": (32, 32)} | geometry() | change)
