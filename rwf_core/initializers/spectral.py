"""The leading eigenvector of A* diag(w) A, by Lanczos iteration."""

from contextlib import nullcontext, suppress

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from ..arrays import Array, gaussian, norm
from ..metrics import align
from ..operators.abilities import single_precision_blocks
from ..system import System
from ..threads import one_blas_thread

_DENSE_UP_TO = 16  # unknowns; Lanczos needs more dimensions than basis vectors
_BASIS = 12
_TOLERANCE = 1e-2  # a start is far from x anyway, so a tighter eigenvector would be no closer


def leading_direction(system: System, weights: Array, rng: np.random.Generator) -> Array:
    """The eigenvector of the largest algebraic eigenvalue, scaled so that ‖A z‖² ≈ m.

    Uneven masks would pull it toward the brightest pixels, so A is first whitened by diag(A* A).
    """
    blocks, real_type = single_precision_blocks(system.A)
    wave_type = real_type if system.is_real else np.result_type(real_type, np.complex64)
    coverage: Array = np.asarray(system.A.lighting.coverage, real_type)
    weights = weights.astype(real_type, copy=False)
    whiten = np.divide(1, np.sqrt(coverage), out=np.zeros_like(coverage), where=coverage > 0)
    guess = gaussian(rng, (system.A.n,), not system.is_real)
    # ARPACK's tolerance is relative to the eigenvalue, which negative weights can bring near zero.
    shift = max(0.0, -float(weights.mean()))

    # A Hermitian matrix acts on the pairs (real part, imaginary part) as a symmetric one.
    def product(pairs: Array) -> Array:
        v = np.ascontiguousarray(pairs).reshape(-1).view(wave_type)
        z, back = whiten * v, np.zeros_like(v)
        for block in blocks:
            system.checkpoint()
            u = block.forward(z)
            u *= weights[block.rows]
            block.add_back(u, 1 / system.A.m, back)
        return (whiten * back + shift * v).view(real_type)

    vector: Array = guess.view(float).astype(real_type)
    if vector.size <= _DENSE_UP_TO:
        identity: Array = np.eye(vector.size, dtype=real_type)
        vector = np.linalg.eigh([product(column) for column in identity])[1][:, -1]
    else:
        matrix = LinearOperator((vector.size, vector.size), product, dtype=real_type)
        # Between products, ARPACK's idle BLAS threads would spin on the cores that the FFTs need.
        threads = one_blas_thread() if len(blocks) > 1 else nullcontext()
        with threads, suppress(ArpackError):  # it fails if no direction stands out, as when every weight is zero
            vector = eigsh(matrix, 1, which="LA", v0=vector, ncv=_BASIS, tol=_TOLERANCE, maxiter=50)[1]
    direction = np.ascontiguousarray(vector, float).reshape(-1).view(guess.dtype)
    return whiten * align(direction, guess) / norm(direction)
