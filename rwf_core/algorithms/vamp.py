"""Vector approximate message passing, which recovers from almost as few measurements as theory allows.

It keeps a Gaussian belief about u = A x, of mean p and variance tau, and passes it between two estimators:
one knows the magnitudes, and the other knows that u lies in the range of A. Each hands on only what it added.
"""

import math
from collections.abc import Iterator
from typing import cast

import numpy as np
from scipy.special import i0e, i1e

from ..arrays import Array, inner, norm, phase
from ..initializers import INITIALIZERS
from ..operators.abilities import HasGram
from ..operators.base import Feature
from ..system import System
from .base import Algorithm, Pass, Tuning
from .polish import polish

_DAMPING = 0.8
_CLOSE_FIT = 0.03


def _patience(system: System) -> int:
    """Passes without gain. Near the limit, phases take hundreds of passes to lock, and signs a few dozen."""
    if system.oversampling >= 3:
        return 12
    return 300 if system.oversampling < 1.5 and not system.A.is_real else 60


def message_passes(system: System, z: Array, at_best_length: bool = False) -> Iterator[Pass]:
    """It ends when it has stopped gaining, or if its arithmetic breaks down.

    The length of z swings from pass to pass. `at_best_length` steadies what is reported, and changes no message.
    """
    gram = cast(HasGram, system.A).gram(system.is_real)
    A, measured = gram.operator, gram.measured
    rms = system.y_norm / math.sqrt(system.A.m)
    y = np.maximum(system.y, 0) / rms
    parts = 2 if system.is_real and not A.is_real else 1
    p = A.forward(z)
    p *= math.sqrt(0.1 * A.m) / (norm(p) or 1)
    tau, best, waited = 0.9, math.inf, 0
    patience = _patience(system)
    while waited < patience:
        evidence = y * np.abs(p[measured]) / tau
        trust = np.tanh(evidence) if A.is_real else i1e(2 * evidence) / i0e(2 * evidence)
        w = p.copy()
        w[measured] = y * trust * phase(p[measured])
        a = min(max((inner(y * y, 1 - trust * trust) / tau + A.m - y.size) / A.m, 1e-9), 0.999)
        r, t = (w - a * p) / (1 - a), tau * a / (1 - a)

        spread = gram.eigenvalues + t * A.n / parts
        z = gram.from_eigenbasis(gram.to_eigenbasis(A.adjoint(r, system.is_real)) / spread)
        u, b = A.forward(z), min(float(np.sum(gram.eigenvalues / spread)) / (parts * A.m), 0.999)
        p = _DAMPING * (u - b * r) / (1 - b) + (1 - _DAMPING) * p
        tau = _DAMPING * t * b / (1 - b) + (1 - _DAMPING) * tau

        size = np.abs(u[measured])
        length = rms * inner(size, y) / (inner(size, size) or 1) if at_best_length else rms
        gap = length * size - system.y
        residual = system.relative(inner(gap, gap))
        if not math.isfinite(residual):
            return
        z = length * z
        if system.constraint == "nonnegative":
            z = system.project(z if z.sum() > 0 else -z)
            residual = system.residual(z)
        yield Pass(z, residual, may_settle=False)
        best, waited = (residual, 0) if residual < 0.98 * best else (best, waited + (10 if best < _CLOSE_FIT else 1))


def _passes(system: System, z: Array, _: Tuning) -> Iterator[Pass]:
    for latest in message_passes(system, z):
        z = latest.z
        yield latest
    yield from polish(system, z)


VAMP = Algorithm(
    name="vamp",
    label="VAMP",
    summary="Message passing. It weighs each guessed phase by how sure it is, and needs the fewest measurements.",
    formula=r"w = y \odot R \odot \operatorname{ph}(p), \quad z = (A^*A + nt I)^{-1} A^* \frac{w - a p}{1 - a}",
    source="Schniter, Rangan and Fletcher, 2016",
    steps=None,
    start=INITIALIZERS["optimal"],
    passes=_passes,
    needs=frozenset({Feature.EIGENVECTORS}),
)
