"""Well-posed matrices that are far from Gaussian."""

import numpy as np
import scipy.linalg

from rwf_core.arrays import gaussian


def _conditioned(G, rng, condition):
    n = G.shape[1]
    left, right = (np.linalg.qr(gaussian(rng, (n, n), np.iscomplexobj(G)))[0] for _ in range(2))
    return G @ (left * np.geomspace(1, condition, n)) @ right


def _spread(count, rng, span):
    return rng.permutation(np.geomspace(1, span, count))


def scaled(G, rng, rows=1, columns=1, condition=1):
    m, n = G.shape
    return _spread(m, rng, rows)[:, None] * _conditioned(G, rng, condition) * _spread(n, rng, columns)


def _nearly_dependent(G, rng):
    G[:, 1] = G[:, 0] + 1e-3 * G[:, 1]
    return G


def _hadamard(G, rng):
    m, n = G.shape
    turns = np.array([1, -1, 1j, -1j]) if np.iscomplexobj(G) else np.array([1, -1])
    return np.vstack([scipy.linalg.hadamard(n) * rng.choice(turns, n) for _ in range(m // n)])


def _beam(count):
    return np.exp(-(np.linspace(-2.5, 2.5, count) ** 2))


KINDS = {
    "uneven rows": lambda G, rng: scaled(G, rng, rows=1000),
    "uneven columns": lambda G, rng: scaled(G, rng, columns=1000),
    "uneven rows and columns": lambda G, rng: scaled(G, rng, 1000, 1000),
    "one long row": lambda G, rng: G * np.where(np.arange(len(G)) == 77, 300, 1)[:, None],
    "Cauchy": lambda G, rng: G / np.abs(rng.standard_normal(G.shape)),
    "Student": lambda G, rng: G / np.sqrt(rng.chisquare(2, G.shape)),
    "log-normal": lambda G, rng: G * rng.lognormal(0, 2, G.shape),
    "ill-conditioned": lambda G, rng: scaled(G, rng, condition=1000),
    "correlated": lambda G, rng: G @ np.linalg.cholesky(scipy.linalg.toeplitz(0.99 ** np.arange(G.shape[1]))).T,
    "nearly dependent": _nearly_dependent,
    "mean 1": lambda G, rng: G + 1,
    "mean 10": lambda G, rng: G + 10,
    "0 or 1": lambda G, rng: (G.real > 0) + (1j * (G.imag > 0) if np.iscomplexobj(G) else 0.0),
    "each row twice": lambda G, rng: np.repeat(G[: len(G) // 2], 2, axis=0),
    "one row often": lambda G, rng: G[np.maximum(np.arange(len(G)), len(G) // 3)],
    "beam on the signal": lambda G, rng: G * _beam(G.shape[1]),
    "beam on the detector": lambda G, rng: G * _beam(len(G))[:, None],
    "sparse": lambda G, rng: G * (rng.random(G.shape) < 0.1),
    "very sparse": lambda G, rng: G * (rng.random(G.shape) < 0.05),
    "signs": lambda G, rng: np.sign(G.real) + (1j * np.sign(G.imag) if np.iscomplexobj(G) else 0),
    "Hadamard": _hadamard,
    "phase only": lambda G, rng: G / np.abs(G),
}


def problem(make, is_complex, seed=0, n=64, ratio=8):
    """A, y and x."""
    rng = np.random.default_rng(seed)
    A = (KINDS[make] if isinstance(make, str) else make)(gaussian(rng, (round(ratio * n), n), is_complex), rng)
    x = gaussian(rng, (n,), is_complex)
    return A, np.abs(A @ x), x
