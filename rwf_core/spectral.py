"""The leading eigenvector of A* diag(w) A, by Lanczos iteration."""

from dataclasses import replace

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from .arrays import Array, gaussian, norm
from .metrics import align
from .system import System

_DENSE_UP_TO = 16  # unknowns; Lanczos needs more dimensions than basis vectors
_BASIS = 12
_TOLERANCE = 1e-2  # a start is far from x anyway, so a tighter eigenvector would be no closer


def leading_direction(system: System, weights: Array, rng: np.random.Generator) -> Array:
    """The eigenvector of the largest algebraic eigenvalue, scaled so that ‖A z‖² ≈ m.

    Uneven masks would pull it toward the brightest pixels, so A is first whitened by diag(A* A).
    """
    coverage = np.asarray(system.A.coverage)
    whiten = np.divide(1, np.sqrt(coverage), out=np.zeros_like(coverage), where=coverage > 0)
    weighted = replace(system, y=weights)
    guess = gaussian(rng, (system.A.n,), not system.is_real)
    # ARPACK's tolerance is relative to the eigenvalue, which negative weights can bring near zero.
    shift = max(0.0, -float(weights.mean()))

    # A Hermitian matrix acts on the pairs (real part, imaginary part) as a symmetric one.
    def product(pairs: Array) -> Array:
        v = np.ascontiguousarray(pairs).reshape(-1).view(guess.dtype)
        back, _ = weighted.backproject(whiten * v, lambda u, _size, w: w * u)
        return (whiten * back + shift * v).view(float)

    size = guess.view(float).size
    if size <= _DENSE_UP_TO:
        vector = np.linalg.eigh([product(column) for column in np.eye(size)])[1][:, -1]
    else:
        matrix = LinearOperator((size, size), product, dtype=float)
        try:
            vector = eigsh(matrix, 1, which="LA", v0=guess.view(float), ncv=_BASIS, tol=_TOLERANCE, maxiter=50)[1]
        except ArpackError:  # no direction stands out, as when every weight is zero
            vector = guess.view(float)
    direction = np.ascontiguousarray(vector).reshape(-1).view(guess.dtype)
    return whiten * align(direction, guess) / norm(direction)
