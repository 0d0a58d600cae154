"""Least squares for an operator of which only the two products are known."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from ..arrays import Array
from .base import Map, Operator


def iterative_normal_solver(A: Operator, real: bool) -> Map:
    """g -> pinv(A* A) g, by conjugate gradients."""

    def product(z: Array) -> Array:
        return A.adjoint(A.forward(z), real)

    normal = LinearOperator((A.n, A.n), product, dtype=np.float64 if real else np.complex128)
    return lambda g: cg(normal, g, rtol=1e-6, maxiter=200)[0]
