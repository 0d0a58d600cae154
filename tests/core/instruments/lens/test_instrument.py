import numpy as np
import pytest
from click.testing import CliRunner

import rwf_core as rwf
from rwf_core.files.writing import mat_bytes, npz_bytes
from rwf_ui.cli import lab
from tests.core.instruments.lens.optical_bench import geometry, intensities, random_fault, step_for

FAULT, STEP = random_fault(np.random.default_rng(0), 0.15), step_for(0.35)
NUMBERS = geometry() | {"focus_step": STEP}


def counts(planes=5, side=48, photons=3e5, **more):
    light = intensities(FAULT, STEP * (np.arange(planes) - (planes - 1) / 2), side, **more)
    return np.random.default_rng(0).poisson(photons * light + 30).astype(np.uint16)


def recovered(frames, **changes):
    return rwf.recover(rwf.load_measurements(npz_bytes({"stack": frames}), **NUMBERS | changes))


def error(zernike):
    return np.linalg.norm((zernike - FAULT)[3:]) / np.linalg.norm(FAULT)


def test_the_command_asks_for_the_numbers_and_then_writes_the_wavefront(tmp_path):
    np.save(tmp_path / "stack.npy", counts(side=150, shift=(-12, 9)))
    command = ["solve", str(tmp_path / "stack.npy"), "-o", str(tmp_path / "out.npz")]
    asked = str(CliRunner().invoke(lab, command).exception)
    flags = [f"--{name.replace('_', '-')}" for name in NUMBERS]
    assert all(flag in asked for flag in flags)
    done = CliRunner().invoke(
        lab, command + [f"{flag}={value}" for flag, value in zip(flags, NUMBERS.values(), strict=True)]
    )
    assert "cut to 128×128" in done.output
    assert "Strehl ratio" in done.output
    out = np.load(tmp_path / "out.npz")
    assert out["trust"] == "yes"
    assert error(out["zernike"]) < 0.05
    assert out["x"].shape == out["wavefront"].shape
    assert (tmp_path / "out.modes.csv").read_text().splitlines()[11].startswith("11,spherical,")


@pytest.mark.parametrize("form", ["matlab", "background subtracted", "saturated", "hot pixel"])
def test_forms_of_a_stack(form):
    frames = counts()
    frames[:, 5, 7] = 60000 if form == "hot pixel" else frames[:, 5, 7]
    file = {
        "matlab": mat_bytes({"psf": np.moveaxis(frames, 0, -1), **NUMBERS}),
        "background subtracted": npz_bytes({"psf": frames - 30.0, **NUMBERS}),
        "saturated": npz_bytes({"psf": np.minimum(frames, 4095), **NUMBERS}),
    }.get(form, npz_bytes({"psf": frames, **NUMBERS}))
    found = rwf.recover(rwf.load_measurements(file))
    assert error(found.result.extras["zernike"]) < 0.05
    assert found.trust == "yes"


def test_one_plane_cannot_tell_the_sign():
    found = recovered(counts(planes=1))
    assert found.trust == "unknown"
    assert "even-signs" in [note.code for note in found.notes]


def test_steps_the_other_way_flip_the_even_modes_unseen_and_the_verdict_says_so():
    found = recovered(counts(), focus_step=-STEP)
    assert found.result.extras["zernike"][[5, 7, 10]] == pytest.approx(FAULT[[5, 7, 10]] * [-1, 1, -1], abs=2e-9)
    assert "focus-direction" in [note.code for note in found.verdict.unchecked]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["focus_step", "pixel", "numerical_aperture"])
def test_a_wrong_number_is_not_trusted(name):
    assert recovered(counts(), **{name: 1.3 * NUMBERS[name]}).trust != "yes"


@pytest.mark.slow
def test_shuffled_planes_and_noise_are_not_trusted():
    assert recovered(counts()[[2, 0, 4, 1, 3]]).trust == "no"
    assert recovered(counts(photons=100)).trust == "no"


def test_a_published_method_gets_a_wavefront_too():
    data = rwf.load_measurements(npz_bytes({"stack": 1e6 * intensities(FAULT, STEP * np.arange(-2, 3), 48)}), **NUMBERS)
    assert error(rwf.recover(data, algorithm="irwf", max_passes=30).result.extras["zernike"]) < 0.1
