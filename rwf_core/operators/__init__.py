"""Measurement operators."""

from typing import Any

import scipy.sparse

from .base import Operator, OperatorSource
from .coded_diffraction import CodedDiffraction
from .dense import DenseOperator
from .diffraction import DiffractionOperator
from .matrix_free import users_operator
from .sparse import SparseOperator


def as_operator(A: Any) -> Operator:
    if isinstance(A, Operator):
        return A
    if isinstance(A, CodedDiffraction):
        return DiffractionOperator(A)
    if isinstance(A, OperatorSource):
        return A._operator()
    if scipy.sparse.issparse(A):
        return SparseOperator(A)
    if hasattr(A, "shape") and hasattr(A, "matvec"):
        return users_operator(A)
    return DenseOperator(A)
