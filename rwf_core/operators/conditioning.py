"""The same problem in better coordinates.

Dividing a row of A and its y by one number, or changing the basis of x, leaves the equations as they are.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg

from ..arrays import Array
from .general import GeneralOperator
from .survey import reciprocal

_ROUNDS = 4
_UNSEEN = 1e-14  # of the largest eigenvalue of A* A: rounding hides anything below this


@dataclass(frozen=True)
class Conditioned:
    """The operator diag(row_scale) · original · basis. A vector stands for a diagonal basis."""

    operator: GeneralOperator
    row_scale: Array | float = 1.0
    basis: Array | float = 1.0
    inverse_basis: Array | float = 1.0

    @property
    def keeps_signs(self) -> bool:
        return np.ndim(self.basis) < 2

    def to_original(self, w: Array) -> Array:
        return _times(self.basis, w)

    def from_original(self, z: Array) -> Array:
        return _times(self.inverse_basis, z)

    def with_even_rows(self, floor: float = 0.0) -> "Conditioned":
        """Rows of one length. Those below the quantile `floor` stay short, so that their noise stays small."""
        powers = self.operator.row_powers()
        if floor:
            powers = np.maximum(powers, np.quantile(powers, floor))
        return self._with_rows(np.sqrt(reciprocal(powers)))

    def _with_rows(self, scale: Array) -> "Conditioned":
        operator = self.operator.transformed(scale, None)
        return replace(self, operator=operator, row_scale=self.row_scale * scale * operator.gain)

    def with_even_columns(self) -> "Conditioned":
        lengths = np.sqrt(self.operator.column_powers())
        return self._in_basis(reciprocal(lengths), lengths)

    def equilibrated(self) -> "Conditioned":
        """Even rows, and nearly even columns. Far more uneven columns skew the rows, and go first."""
        rows, columns = (
            np.log(powers[powers > 0]).std() for powers in (self.operator.row_powers(), self.operator.column_powers())
        )
        view = self.with_even_rows() if 1.5 * rows > columns else self.with_even_columns().with_even_rows()
        return view.with_even_columns().with_even_rows()

    def whitened(self, real: bool) -> "Conditioned":
        """Orthogonal columns of one length."""
        return self._in_basis(*whitening(self.operator.normal_matrix(real)))

    def balanced(self, real: bool) -> "Conditioned":
        """From a whitened operator, toward rows of one length and orthogonal columns at once.

        That has no solution if many rows nearly coincide: lengthening them only makes their direction dominate.
        Whitening has made such rows short, and shortening them further lets them count as one.
        """
        even = self
        for _ in range(_ROUNDS):
            if even.operator.row_powers().std() < 0.15 * even.operator.n:
                break
            even = even.with_even_rows().whitened(real)
        even = even.with_even_rows()
        normal = even.operator.normal_matrix(real)
        if np.vdot(normal, normal).real * len(normal) < 1.3 * normal.trace().real ** 2:
            return even
        thinned = self
        for _ in range(2):
            thinned = thinned._with_rows(np.sqrt(np.minimum(thinned.operator.row_powers() / len(normal), 1))).whitened(
                real
            )
        return thinned.with_even_rows(floor=0.5)

    def _in_basis(self, basis: Array, inverse: Array) -> "Conditioned":
        operator = self.operator.transformed(None, basis)
        return Conditioned(
            operator,
            self.row_scale,
            _compose(self.basis, basis * operator.gain),
            _compose(inverse / operator.gain, self.inverse_basis),
        )


def whitening(normal: Array) -> tuple[Array, Array]:
    """P with P* normal P = I, and its inverse. Directions that `normal` does not see get columns of zeros."""
    lengths = np.sqrt(normal.diagonal().real)
    scale = reciprocal(lengths)
    even = normal * scale * scale[:, None]
    try:  # ten times quicker than eigenvectors
        upper = scipy.linalg.cholesky(even, check_finite=False)
        inverse = scipy.linalg.get_lapack_funcs("trtri", (upper,))(upper)[0]
        if np.abs(inverse).max() < 1e5:
            return scale[:, None] * inverse, upper * lengths
    except np.linalg.LinAlgError:
        pass
    values, vectors = np.linalg.eigh(even)
    roots = np.sqrt(np.where(values > _UNSEEN * values[-1], values, 0))
    return scale[:, None] * vectors * reciprocal(roots), roots[:, None] * vectors.conj().T * lengths


def _times(matrix: Array | float, vector: Array) -> Array:
    return matrix @ vector if np.ndim(matrix) == 2 else matrix * vector


def _compose(left: Array | float, right: Array | float) -> Array:
    if np.ndim(right) < 2:
        return np.multiply(left, right)
    return np.matmul(left, right) if np.ndim(left) == 2 else np.reshape(left, (-1, 1)) * right
