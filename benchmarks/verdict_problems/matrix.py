"""A real or complex signal of 32 values behind a Gaussian matrix."""

import numpy as np

import rwf_core as rwf
from rwf_core.arrays import Array, gaussian
from rwf_core.files.writing import npz_bytes

from . import Kinds, Problem, between

DRAWS = 10
_LENGTH = 32


def _experiment(rng: np.random.Generator, per_unknown: float = 0) -> tuple[Array, Array]:
    is_complex = bool(rng.integers(2))
    count = round((per_unknown or rng.uniform(4, 7)) * _LENGTH * (1 + is_complex))
    return gaussian(rng, (count, _LENGTH), is_complex), gaussian(rng, (_LENGTH,), is_complex)


def _noisy(rng: np.random.Generator, y: Array, noise: float) -> Array:
    return np.abs(y + noise * np.sqrt(np.mean(y**2)) * rng.standard_normal(y.shape))


def _problem(A: Array, y: Array, x: Array, unseen: str = "") -> Problem:
    data = rwf.load_measurements(npz_bytes({"A": A, "y": y}))
    return Problem(data, lambda found: rwf.relative_error(found.x, x), unseen)


def _measured(rng: np.random.Generator, noise: float, per_unknown: float = 0) -> Problem:
    A, x = _experiment(rng, per_unknown)
    return _problem(A, _noisy(rng, np.abs(A @ x), noise), x)


def _ill_conditioned(rng: np.random.Generator) -> Problem:
    A, x = _experiment(rng)
    left, _, right = np.linalg.svd(A, full_matrices=False)
    A = left * np.geomspace(1, 1 / between(rng, 10, 1000), _LENGTH) @ right
    return _problem(A, _noisy(rng, np.abs(A @ x), between(rng, 1e-3, 0.05)), x)


def _wrong_order(rng: np.random.Generator) -> Problem:
    """Of some rows, which the data show, or of the columns, which they cannot."""
    A, x = _experiment(rng)
    y = _noisy(rng, np.abs(A @ x), 0.01)
    if not rng.integers(4):
        return _problem(A[:, ::-1], y, x, unseen="columns")
    count = round(between(rng, 0.05, 1) * len(y))
    y[:count] = np.roll(y[:count], 1)
    return _problem(A, y, x)


def _faulty_detector(rng: np.random.Generator) -> Problem:
    A, x = _experiment(rng)
    y = _noisy(rng, np.abs(A @ x), 0.01)
    wild = rng.random(len(y)) < between(rng, 0.01, 0.1)
    faulty = (
        np.minimum(y, np.quantile(y, rng.uniform(0.5, 0.95))),
        y + wild * between(rng, 3, 100) * y.mean(),
        y * ~wild,
    )
    return _problem(A, faulty[rng.integers(len(faulty))], x)


def _wrong_model(rng: np.random.Generator) -> Problem:
    """Intensities under the name of magnitudes, stray light, or a matrix that was calibrated badly."""
    A, x = _experiment(rng)
    actual = A + between(rng, 0.05, 1) * gaussian(rng, A.shape, np.iscomplexobj(A))
    y = np.abs(A @ x)
    faulty = y**2, np.sqrt(y**2 + between(rng, 0.05, 2) * np.mean(y**2)), np.abs(actual @ x)
    return _problem(A, _noisy(rng, faulty[rng.integers(len(faulty))], 0.01), x)


KINDS: Kinds = {
    "sound": lambda rng: _measured(rng, between(rng, 1e-4, 0.05)),
    "noisy": lambda rng: _measured(rng, between(rng, 0.1, 1)),
    "too few": lambda rng: _measured(rng, 0.01, rng.uniform(1.1, 2.5)),
    "ill-conditioned": _ill_conditioned,
    "wrong geometry": _wrong_order,
    "detector fault": _faulty_detector,
    "wrong model": _wrong_model,
}
