"""Ways for a simulated matrix to break the paper's assumption of independent Gaussian entries."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..arrays import Array, norm
from ..checks import InputError
from .models import MODELS

_SCALE_RANGE = 100
_CORRELATION = 0.95
_DEGREES_OF_FREEDOM = 1.5


@dataclass(frozen=True)
class MatrixKind:
    """`distort` changes a Gaussian matrix in place. Its first rows must not depend on how many follow."""

    name: str
    label: str
    description: str
    distort: Callable[[Array, np.random.Generator], None] | None = None
    consequence: str = ""  # for a method that expects Gaussian entries


def _uneven_rows(A: Array, rng: np.random.Generator) -> None:
    A *= rng.lognormal(0, math.log(_SCALE_RANGE) / 4, (len(A), 1))  # the range spans four standard deviations


def _uneven_columns(A: Array, rng: np.random.Generator) -> None:
    A *= rng.permutation(np.geomspace(1, _SCALE_RANGE, A.shape[1]))


def _correlated(A: Array, _: np.random.Generator) -> None:
    A[:, 1:] *= math.sqrt(1 - _CORRELATION**2)
    for column in range(1, A.shape[1]):
        A[:, column] += _CORRELATION * A[:, column - 1]


def _heavy_tails(A: Array, rng: np.random.Generator) -> None:
    for row in A:
        row /= np.sqrt(rng.chisquare(_DEGREES_OF_FREEDOM, row.size))


MATRICES = {
    kind.name: kind
    for kind in (
        MatrixKind("gaussian", "Gaussian", "the entries are independent and Gaussian, as the paper assumes"),
        MatrixKind(
            "uneven-rows",
            "Uneven rows",
            f"each row has its own gain, and the gains differ about {_SCALE_RANGE}-fold",
            _uneven_rows,
            "A few strong rows drown the rest: they decide the start, and make the loss too steep for a fixed step.",
        ),
        MatrixKind(
            "uneven-columns",
            "Uneven columns",
            f"some unknowns are measured {_SCALE_RANGE} times as strongly as others",
            _uneven_columns,
            "No one step suits them all: it overshoots the strong unknowns, or hardly moves the weak ones.",
        ),
        MatrixKind(
            "correlated",
            "Correlated",
            f"neighboring columns have correlation {_CORRELATION}, as under a blur",
            _correlated,
            "No one step suits the loss, which is steep for smooth changes of z and nearly flat for fine detail.",
        ),
        MatrixKind(
            "heavy-tails",
            "Heavy tails",
            f"the entries follow Student's t with {_DEGREES_OF_FREEDOM} degrees of freedom, so a few are huge",
            _heavy_tails,
            "Those few decide the start, and make the loss far too steep in their directions for a fixed step.",
        ),
    )
}


def check_matrix(matrix: str, model: str) -> None:
    if MATRICES[checks.choice("matrix", matrix, MATRICES)].distort and MODELS[model].uses_masks:
        raise InputError(
            f"matrix = {matrix!r} needs a stored matrix, and model = {model!r} has masks instead. "
            "Choose the model 'real' or 'complex', or leave matrix at 'gaussian'."
        )


def distort(A: Array, matrix: str, rng: np.random.Generator) -> None:
    """Turn a Gaussian matrix into this kind, in place. Its entries keep their mean square of 1."""
    if change := MATRICES[matrix].distort:
        change(A, rng)
        A *= math.sqrt(A.size) / norm(A)
