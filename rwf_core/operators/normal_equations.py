"""Least squares through A* A."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from ..arrays import Array
from .base import Map, Operator

_SINGULAR = 1e-12


def iterative_normal_solver(A: Operator, real: bool) -> Map:
    """g -> pinv(A* A) g, by conjugate gradients."""

    def product(z: Array) -> Array:
        return A.adjoint(A.forward(z), real)

    normal = LinearOperator((A.n, A.n), product, dtype=np.float64 if real else np.complex128)
    return lambda g: cg(normal, g, rtol=1e-6, maxiter=200)[0]


def pseudoinverse(gram: Array) -> Array:
    """pinv of a Gram matrix. A plain inverse is several times quicker, so it is tried first."""
    if gram.size == 1:
        return 1 / gram if gram.any() else gram
    try:
        inverse = np.linalg.inv(gram)
        if np.abs(inverse).max() * np.trace(gram).real * _SINGULAR < 1:
            return inverse
    except np.linalg.LinAlgError:
        pass
    return np.linalg.pinv(gram, rcond=_SINGULAR, hermitian=True)
