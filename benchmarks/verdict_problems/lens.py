"""A star through a faulty telescope, in frames of 48 × 48."""

from typing import Any

import numpy as np

import rwf_core as rwf
from rwf_core.arrays import Array, norm
from rwf_core.files.writing import npz_bytes
from rwf_core.instruments.lens.simulation import OPTICS, PER_WAVE, WAVELENGTH, star

from . import Kinds, Problem, between

DRAWS = 10
_SIDE = 48


def _experiment(rng: np.random.Generator, photons: float, planes: int = 0) -> tuple[Array, Array, float]:
    """The mean counts, the coefficients and the focus step."""
    modes, planes = rng.standard_normal(11), planes or int(rng.integers(5, 8))
    fault = np.pad(modes / norm(modes) * between(rng, 0.05, 0.4) * WAVELENGTH, (4, 21))
    step = between(rng, 0.15, 0.5) * PER_WAVE
    return photons * star(fault, step * (np.arange(planes) - (planes - 1) / 2), _SIDE) + 10, fault, step


def _problem(counts: Array, fault: Array, step: float, unseen: str = "", **changes: Any) -> Problem:
    data = rwf.load_measurements(npz_bytes({"intensities": counts, "focus_step": step, **OPTICS}), **changes)
    return Problem(data, lambda found: norm((found.result.extras["zernike"] - fault)[3:]) / norm(fault), unseen)


def _counted(rng: np.random.Generator, photons: float, planes: int = 0) -> Problem:
    light, fault, step = _experiment(rng, photons, planes)
    return _problem(rng.poisson(light), fault, step)


def _wrong_geometry(rng: np.random.Generator) -> Problem:
    light, fault, step = _experiment(rng, 3e5)
    counts, numbers = rng.poisson(light), {"focus_step": step, **OPTICS}
    if (name := str(rng.choice([*numbers, "direction"]))) == "direction":
        return _problem(counts, fault, -step, "focus-direction")
    factor = 0 if name == "obstruction" else between(rng, 1.1, 1.6) ** rng.choice([-1, 1])
    changes: dict[str, Any] = {name: factor * numbers[name]}
    return _problem(counts, fault, step, **changes)


def _faulty_detector(rng: np.random.Generator) -> Problem:
    light, fault, step = _experiment(rng, 3e5)
    counts, (row, column) = rng.poisson(light).astype(np.float32), rng.integers(1, 20, 2)
    match rng.integers(4):
        case 0:
            counts = np.minimum(counts, 1023)
        case 1:
            counts[:, row, column] = between(rng, 1e4, 1e6)
        case 2:
            counts[:, row] = 2**32 - 1
        case _:
            counts += np.rint(rng.normal(between(rng, 100, 1000), 5, counts.shape))
    return _problem(counts, fault, step)


def _wrong_model(rng: np.random.Generator) -> Problem:
    """The star is double, or it jumps between exposures."""
    light, fault, step = _experiment(rng, 3e5)
    if rng.integers(2):
        light = light + rng.uniform(0.1, 1) * np.roll(light, rng.integers(2, 8, 2), (1, 2))
    else:
        light = np.array([np.roll(frame, rng.integers(-2, 3, 2), (0, 1)) for frame in light])
    return _problem(rng.poisson(light), fault, step)


KINDS: Kinds = {
    "sound": lambda rng: _counted(rng, between(rng, 1e5, 1e7)),
    "noisy": lambda rng: _counted(rng, between(rng, 200, 1e4)),
    "too few": lambda rng: _counted(rng, 3e5, int(rng.integers(1, 4))),
    "wrong geometry": _wrong_geometry,
    "detector fault": _faulty_detector,
    "wrong model": _wrong_model,
}
