"""Sparse Truncated Amplitude Flow: TAF that keeps only the k largest entries.

z ← H_k(z − (μ/m) A* (1[|u| ≥ y/1.7] ⊙ r))
"""

import math
from collections.abc import Iterator

import numpy as np

from ..arrays import Array, power
from ..checks import InputError
from ..system import System
from .base import Algorithm, Pass, Tuning, batch_passes, steps
from .entries import dense, entries_of
from .taf import truncated
from .thresholding import keep_largest, largest


def _start(system: System, k: int) -> Array:
    """The support is where Σ_i y_i² |A_ij|² is largest. On it, the start is TAF's."""
    if (matrix := entries_of(system)) is None:
        raise InputError(
            f"algorithm = 'sparta' starts from the entries of A, and {system.A.m:,} × {system.A.n:,} are too many to "
            "find by products. Give it an init, or choose auto."
        )
    y = np.maximum(system.y, 0)
    support = largest((abs(matrix) ** 2).T @ y**2, k)
    rows = dense(matrix[:, support])
    lengths = np.maximum(np.sqrt(power(rows).sum(axis=1)), np.finfo(float).tiny)
    best = largest(np.where(rows.any(axis=1), y, 0) / lengths, math.ceil(y.size / 6))
    aligned = rows[best] / lengths[best, None]
    spectral = aligned.conj().T @ aligned
    direction = np.linalg.eigh(spectral.real if system.is_real else spectral)[1][:, -1]
    z = np.zeros(system.A.n, direction.dtype)
    z[support] = direction * system.y_norm / math.sqrt(system.A.m)
    return system.project(-z if z.real.sum() < 0 else z)


def _passes(system: System, guess: Array, tuning: Tuning) -> Iterator[Pass]:
    k = tuning.sparsity or system.A.n

    def update(z: Array, _: int) -> tuple[Array, float]:
        gradient, residual = system.backproject(z, truncated)
        return keep_largest(system.project(z - tuning.step * gradient), k), residual

    start = keep_largest(guess, k) if guess.any() else _start(system, k)
    yield Pass(start, system.residual(start))
    yield from batch_passes(system, start, update)


SPARTA = Algorithm(
    name="sparta",
    label="SPARTA",
    summary="For a sparse signal. It guesses the support, and runs TAF keeping only the k largest entries.",
    formula=r"z \leftarrow H_k\Big(z - \frac{\mu}{m} A^*\big(\mathbf{1}_{|u| \ge y/1.7} \odot r\big)\Big)",
    source="Wang, Zhang, Giannakis, Akçakaya and Chen, 2018",
    steps=steps(1.0),
    start=None,
    passes=_passes,
    replaces_zero_start=True,
    needs_sparsity=True,
)
