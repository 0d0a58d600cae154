"""Measurements by a LinearOperator, of which only the two products are known."""

import math
from functools import cached_property, partial
from typing import Any, Protocol, runtime_checkable

import numpy as np
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from .. import checks
from ..arrays import Array, gaussian, norm, power
from ..checks import InputError
from . import survey
from .base import Map, MappedBlock, adjoint_of
from .dense import DenseOperator, transform
from .general import GeneralOperator

_PROBES = 16
_TINY = 2**18  # entries; finding the row sizes of so small an operator already visits every column
_MAX_FACTORED_N = 1024  # A* A costs n passes here


@runtime_checkable
class TwoProducts(Protocol):
    """All that `solve` needs, at any scale. With `is_real = True`, the entries and the signal are real."""

    signal_shape: tuple[int, ...]
    data_shape: tuple[int, ...]

    def forward(self, x: Array) -> Array: ...
    def adjoint(self, u: Array) -> Array: ...


def shaped_operator(A: TwoProducts) -> "MatrixFreeOperator":
    operator = users_operator(
        LinearOperator(
            (math.prod(A.data_shape), math.prod(A.signal_shape)),
            lambda z: np.ravel(A.forward(z.reshape(A.signal_shape))),
            lambda r: np.ravel(A.adjoint(r.reshape(A.data_shape))),
            dtype=np.float64 if getattr(A, "is_real", False) else np.complex128,
        )
    )
    operator.signal_shape, operator.data_shape = tuple(A.signal_shape), tuple(A.data_shape)
    return operator


def users_operator(A: Any) -> "MatrixFreeOperator":
    """Anything that SciPy's `aslinearoperator` accepts, once its adjoint has passed a dot test."""
    try:
        linear = aslinearoperator(A)
    except (TypeError, ValueError) as error:
        raise InputError(f"A cannot act as a LinearOperator ({error}). Give it a 2-D shape and a matvec.") from error
    if not all(linear.shape):
        raise InputError(f"A is empty (shape {linear.shape}). Give at least one row and one column.")
    _check_adjoint(linear)
    operator = MatrixFreeOperator(linear)
    # PyLops gives its signals and products these shapes.
    if math.prod(data_shape := getattr(A, "dimsd", (0,))) == operator.m:
        operator.data_shape = tuple(data_shape)
    operator.other_signal_shape = tuple(getattr(A, "dims", ()))
    return operator


def _check_adjoint(A: LinearOperator) -> None:
    """Re <A v, u> = Re <v, A* u> for random u and v, up to the operator's own rounding."""
    rng, (m, n) = np.random.default_rng(0), A.shape
    mismatch, epsilon = 0.0, 0.0
    for _ in range(2):
        v = gaussian(rng, (n,), np.dtype(A.dtype).kind == "c")
        try:
            forward = np.array(A.matvec(v.copy()))
            u = gaussian(rng, (m,), np.iscomplexobj(forward))
            back = np.array(A.rmatvec(u.copy()))
        except (NotImplementedError, TypeError) as error:
            raise InputError(f"A has no adjoint that works ({error}). Give the LinearOperator an rmatvec.") from error
        except ValueError as error:
            raise InputError(f"A or its adjoint does not fit the shape {A.shape}: {error}. Correct it.") from error
        kinds = (np.dtype(A.dtype), forward.dtype, back.dtype)
        epsilon = max((float(np.finfo(kind).eps) for kind in kinds if kind.kind in "fc"), default=0.0)
        forward, back = checks.finite("A @ v", forward), checks.finite("The adjoint of A", back)
        if peak := max(np.abs(forward).max(), np.abs(back).max()):
            forward, back = forward / peak, back / peak
            gap = abs(np.vdot(forward, u).real - np.vdot(v, back).real)
            mismatch = max(mismatch, gap / max(norm(forward), norm(back)))
    # An operator in double precision may still work in single inside.
    if mismatch > max(1e-4, 10 * math.sqrt(epsilon)):
        raise InputError(
            f"The adjoint of A is wrong: in a dot test, <A v, u> and <v, A* u> differ by {mismatch:.2g} of their "
            "usual size. Make rmatvec the conjugate transpose of matvec, with the same scale."
        )


class MatrixFreeOperator(GeneralOperator):
    description = "a LinearOperator"
    other_signal_shape: tuple[int, ...] = ()  # in which the caller may also give a start or a truth

    def __init__(self, A: LinearOperator) -> None:
        self._A = A
        self.m, self.n = A.shape
        self.signal_shape, self.data_shape = (self.n,), (self.m,)
        self.is_real = np.dtype(A.dtype).kind != "c"
        self.gain = math.sqrt(self.m * self.n) / self._frobenius()
        self.blocks = [MappedBlock(slice(None), self.forward, self._adjoint)]

    def _frobenius(self) -> float:
        """Exact for a few columns; otherwise Hutchinson's estimate, from fixed random signs."""
        probes = _probes(self.n, _PROBES)
        size = math.hypot(*(norm(checks.finite("A @ v", self._A.matvec(probe))) for probe in probes))
        if not size:
            raise InputError("A is all zeros, so y says nothing about the signal. Give a non-zero operator.")
        return size

    def forward(self, z: Array) -> Array:
        u = checks.numbers("A @ z", self._A.matvec(self.gain * z))
        return u.astype(u.dtype if self.is_real else complex)  # a copy: the caller's own buffer stays as it is

    def adjoint(self, r: Array, real: bool) -> Array:
        back = self._adjoint(r)
        return np.ascontiguousarray(back.real) if real else back.astype(complex, copy=False)

    def _adjoint(self, r: Array) -> Array:
        return self.gain * checks.numbers("A.H @ r", self._A.rmatvec(r))

    def restricted_to(self, measured: Array) -> GeneralOperator:
        def adjoint(r: Array) -> Array:
            filled = np.zeros(self.m, r.dtype)
            filled[measured] = r
            return self._A.rmatvec(filled)

        return self._of_products(int(measured.sum()), lambda z: self._A.matvec(z)[measured], adjoint)

    @property
    def can_factor(self) -> bool:
        return self.n <= _MAX_FACTORED_N

    @property
    def is_cheap_to_factor(self) -> bool:
        return self.n <= 128

    def row_powers(self, probes: int = 2 * _PROBES) -> Array:
        return _summed_powers(self.forward, _probes(self.n, probes))

    def column_powers(self, probes: int = 2 * _PROBES) -> Array:
        return _summed_powers(self._adjoint, _probes(self.m, probes))

    def normal_matrix(self, real: bool) -> Array:
        columns = np.array([self.adjoint(self.forward(column), real) for column in np.eye(self.n)]).T
        return (columns + columns.conj().T) / 2

    def transformed(self, row_scale: Array | None, basis: Array | None) -> GeneralOperator:
        if self._tiny_matrix is not None:
            return DenseOperator(transform(self._tiny_matrix.copy(), row_scale, basis))
        scale = 1.0 if row_scale is None else row_scale
        change: Map = partial(np.multiply, 1.0 if basis is None else basis)
        change_back = change
        if basis is not None and basis.ndim == 2:
            change, change_back = basis.dot, adjoint_of(basis)
        return self._of_products(
            self.m, lambda w: scale * self.forward(change(w)), lambda r: change_back(self._adjoint(scale * r))
        )

    def irregularities(self, thorough: bool = False) -> list[str]:
        if self._tiny_matrix is not None:
            return DenseOperator(self._tiny_matrix).irregularities(thorough)
        probes = _PROBES if thorough else _PROBES // 4
        rows, columns = self.row_powers(probes), self.column_powers(probes)
        uneven = {survey.UNEVEN_ROWS: (rows, self.n), survey.UNEVEN_COLUMNS: (columns, self.m)}
        return [words for words, (powers, terms) in uneven.items() if survey.is_uneven(powers, min(probes, terms))]

    @cached_property
    def _tiny_matrix(self) -> Array | None:
        if not self.is_cheap_to_factor or self.m * self.n > _TINY:
            return None
        matrix = np.array([self.forward(column) for column in np.eye(self.n)]).T
        return matrix if np.isrealobj(matrix) == self.is_real else None

    def _of_products(self, m: int, forward: Map, adjoint: Map) -> GeneralOperator:
        dtype = np.float64 if self.is_real else np.complex128
        return MatrixFreeOperator(LinearOperator((m, self.n), forward, adjoint, dtype=dtype))


def _probes(size: int, count: int) -> Array:
    """Rows v with Σ v vᵀ = I: exactly if there are few columns, and otherwise on average."""
    if size <= 4 * count:
        return np.eye(size)
    return np.random.default_rng(0).choice([-1.0, 1.0], (count, size)) / math.sqrt(count)


def _summed_powers(product: Map, probes: Array) -> Array:
    return np.asarray(sum(power(product(probe)) for probe in probes))
