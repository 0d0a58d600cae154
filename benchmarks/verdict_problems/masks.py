"""A picture of 16 × 16 behind masks of four phases."""

import numpy as np
import scipy.ndimage

import rwf_core as rwf
from rwf_core.arrays import Array
from rwf_core.files.writing import npz_bytes

from . import Kinds, Problem, between

DRAWS = 10
_SHAPE = 16, 16


def _experiment(rng: np.random.Generator, photons: float, count: int = 0) -> tuple[Array, Array, Array]:
    """The masks, the mean counts and the signal. `photons` is the mean in a pixel."""
    thickness, density = (scipy.ndimage.gaussian_filter(rng.standard_normal(_SHAPE), 1.2) for _ in range(2))
    x = np.exp(1j * thickness / thickness.std() + 0.3 * density / density.std())
    x *= np.sqrt(photons / np.mean(np.abs(x) ** 2))
    masks = 1j ** rng.integers(4, size=(count or rng.integers(6, 9), *_SHAPE))
    return masks, np.abs(np.fft.fft2(masks * x, norm="ortho")) ** 2, x


def _problem(masks: Array, counts: Array, x: Array, unseen: str = "") -> Problem:
    data = rwf.load_measurements(npz_bytes({"masks": masks, "intensities": counts}))
    return Problem(data, lambda found: rwf.relative_error(found.x, x), unseen)


def _counted(rng: np.random.Generator, photons: float, count: int = 0) -> Problem:
    masks, light, x = _experiment(rng, photons, count)
    return _problem(masks, rng.poisson(light), x)


def _faulty_detector(rng: np.random.Generator) -> Problem:
    masks, light, x = _experiment(rng, 1000)
    counts, (row, column) = rng.poisson(light).astype(np.float32), rng.integers(1, 8, 2)
    match rng.integers(5):
        case 0:
            counts = np.minimum(counts, rng.choice([1023, 2047]))
        case 1:
            counts[:, row, column] = rng.poisson(between(rng, 1e5, 1e7), len(counts))
        case 2:
            counts[:, row] = 2**32 - 1
        case 3:
            counts[0] = rng.poisson(between(rng, 1e4, 1e5), _SHAPE)
        case _:
            counts += np.rint(rng.normal(between(rng, 100, 1000), 3, counts.shape))
    return _problem(masks, counts, x)


def _wrong_geometry(rng: np.random.Generator) -> Problem:
    masks, light, x = _experiment(rng, 1000)
    changes = np.roll(light, 1, axis=0), light[:, ::-1], light.transpose(0, 2, 1), np.fft.fftshift(light, (1, 2))
    return _problem(masks, rng.poisson(changes[rng.integers(len(changes))]), x)


def _wrong_model(rng: np.random.Generator) -> Problem:
    """The masks' phases are not as stated, or the detector blurs."""
    masks, light, x = _experiment(rng, 1000)
    if rng.integers(2):
        masks = masks * np.exp(1j * between(rng, 0.1, 1.2) * rng.standard_normal(masks.shape))
    else:
        light = scipy.ndimage.gaussian_filter(light, rng.uniform(0.3, 1), mode="wrap", axes=(1, 2))
    return _problem(masks, rng.poisson(light), x)


KINDS: Kinds = {
    "sound": lambda rng: _counted(rng, between(rng, 300, 1e5)),
    "noisy": lambda rng: _counted(rng, between(rng, 0.5, 50)),
    "too few": lambda rng: _counted(rng, 1e4, int(rng.integers(1, 5))),
    "wrong geometry": _wrong_geometry,
    "detector fault": _faulty_detector,
    "wrong model": _wrong_model,
}
