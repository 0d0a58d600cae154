"""Measurement operators."""

from typing import Any

import scipy.sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from .base import Operator, OperatorSource
from .coded_diffraction import CodedDiffraction
from .dense import DenseOperator
from .diffraction import DiffractionOperator
from .matrix_free import MatrixFreeOperator


def as_operator(A: Any) -> Operator:
    if isinstance(A, CodedDiffraction):
        return DiffractionOperator(A)
    if isinstance(A, OperatorSource):
        return A._operator()
    if isinstance(A, LinearOperator) or scipy.sparse.issparse(A):
        return MatrixFreeOperator(aslinearoperator(A))
    return DenseOperator(A)
