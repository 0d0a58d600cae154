"""Test signals: a random one, and shapes that an eye can follow as they converge."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, gaussian, norm


def _waves(n: int, rng: np.random.Generator) -> Array:
    t = (np.arange(n) + 0.5) / n
    shifts = rng.uniform(0, 2 * np.pi, 2)
    return np.sin(4 * np.pi * t + shifts[0]) + 0.5 * np.sin(10 * np.pi * t + shifts[1])


def _steps(n: int, rng: np.random.Generator) -> Array:
    levels = rng.permutation([-1.0, -0.6, -0.25, 0.3, 0.65, 1.0])
    return levels[np.arange(n) * levels.size // n]


def _spikes(n: int, rng: np.random.Generator) -> Array:
    count = min(n, 6)
    x = np.zeros(n)
    x[rng.choice(n, count, replace=False)] = rng.uniform(0.4, 1, count) * rng.choice([-1, 1], count)
    return x


_SHAPES: dict[str, Callable[[int, np.random.Generator], Array]] = {
    "waves": _waves,
    "steps": _steps,
    "spikes": _spikes,
}
SIGNALS = ("random", *_SHAPES)


def sparse_signal(n: int, k: int, is_complex: bool, rng: np.random.Generator) -> Array:
    """k Gaussian entries in random places, at the power of `make_signal`."""
    values = gaussian(rng, (k,), is_complex)
    x = np.zeros(n, values.dtype)
    x[rng.choice(n, k, replace=False)] = values * np.sqrt(2 * n if is_complex else n) / norm(values)
    return x


def make_signal(kind: str, n: int, is_complex: bool, rng: np.random.Generator) -> Array:
    """A signal with the power of the paper's Gaussian one: ‖x‖² ≈ n if real, 2n if complex."""
    if kind == "random":
        return gaussian(rng, (n,), is_complex)
    x = _SHAPES[kind](n, rng)
    if is_complex:
        # The shape becomes the amplitude, kept above zero so that the phase is defined everywhere.
        amplitude = np.abs(x) + 0.1 if kind == "spikes" else x - x.min() + 0.5
        x = amplitude * np.exp(1.5j * (_steps if kind == "steps" else _waves)(n, rng))
    return x * np.sqrt(2 * n if is_complex else n) / norm(x)
