"""Measurement operators."""

from typing import Any

import scipy.sparse

from ..checks import InputError
from .abilities import METHODS
from .base import Operator, OperatorSource
from .dense import DenseOperator
from .matrix_free import TwoProducts, shaped_operator, users_operator
from .sparse import SparseOperator


def as_operator(A: Any) -> Operator:
    if isinstance(A, Operator | OperatorSource):
        operator = A._operator() if isinstance(A, OperatorSource) else A
        for feature in operator.offers:
            if not hasattr(operator, METHODS[feature]):
                raise InputError(f"A offers {feature}, but has no method {METHODS[feature]}. Add it, or offer less.")
        return operator
    if scipy.sparse.issparse(A):
        return SparseOperator(A)
    if hasattr(A, "shape") and hasattr(A, "matvec"):
        return users_operator(A)
    return shaped_operator(A) if hasattr(A, "adjoint") and isinstance(A, TwoProducts) else DenseOperator(A)
