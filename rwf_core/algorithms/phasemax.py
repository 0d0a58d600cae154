"""PhaseMax: a convex program in n unknowns. Go as far along an anchor as the magnitudes allow.

maximize Re <z₀, z>  subject to  |A z| ≤ y

The start is the anchor z₀. The program is the published one; ADMM solves it, with w standing for A z.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, inner, magnitude, norm
from ..initializers import INITIALIZERS
from ..operators.abilities import normal_solver
from ..system import System
from .base import Algorithm, Pass, Tuning

_PUSH = 0.1  # ADMM's 1/ρ, for an anchor as long as x; it sets the speed, and not the answer
_SOLVED = 1e-9  # a relative change; with an answer that is not x, ADMM only creeps below this


def _passes(system: System, anchor: Array, tuning: Tuning) -> Iterator[Pass]:
    A, real = system.A, system.is_real
    bound, solve_normal = np.maximum(system.y, 0), normal_solver(A, real)
    push = anchor * (_PUSH * system.y_norm * np.sqrt(A.m) / (norm(anchor) or 1))
    z, u = anchor, A.forward(anchor)
    excess = np.zeros_like(u)  # the scaled multipliers
    while True:
        v = u + excess
        w = v * np.minimum(1, bound / magnitude(v))  # the nearest point with |w| ≤ y
        change, excess = norm(u - w), v - w
        z = z + solve_normal(A.adjoint(w - excess - u, real) + push)
        before, u = u, A.forward(z)
        gap = np.abs(u) - system.y
        latest = Pass(z, system.relative(inner(gap, gap)), may_settle=False)
        if system.constraint == "nonnegative":  # the program has no place for it, so only the result obeys it
            shown = np.maximum(z, 0)
            latest = Pass(shown, system.residual(shown), may_settle=False)
        yield latest
        if tuning.tol and change + norm(u - before) <= _SOLVED * latest.residual * system.y_norm:
            return


PHASEMAX = Algorithm(
    name="phasemax",
    label="PhaseMax",
    summary="Convex, without lifting: it goes as far along its start as |Az| ≤ y allows. It needs a good start.",
    formula=r"\max_z \operatorname{Re}\langle z_0, z\rangle \quad\text{subject to}\quad |Az| \le y",
    source="Goldstein and Studer; Bahmani and Romberg, 2016",
    steps=None,
    start=INITIALIZERS["twf"],
    passes=_passes,
)
