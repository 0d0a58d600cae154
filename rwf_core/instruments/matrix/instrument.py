"""A matrix of the user's own."""

from dataclasses import replace
from functools import cache

import numpy as np
import scipy.sparse

from ... import metrics
from ...arrays import Array
from ...files.names import Role
from ...files.writing import csv_bytes, npz_bytes
from ...notes import Note
from ...operators.dense import has_real_entries
from ...seeds import Stream, generator
from ..common.choices import Choices
from ..common.fits import Arguments, Fits, Recovery
from ..common.instrument import Check, Example, Measurements, SampleFile
from ..common.paired import PairedInstrument
from ..common.roles import Pairing
from .reading import read_matrix

_COMPLEX_PAYS = 0.6  # of a real signal's misfit
_GLANCE = 200  # passes


@cache
def _matrix_problem() -> tuple[Array, Array, Array]:
    rng, places = generator(0, Stream.DESIGN), np.linspace(-1, 1, 48)
    x = np.exp(-4 * places**2) * np.cos(11 * places + 0.6)
    A = rng.standard_normal((8 * x.size, x.size))
    y = np.abs(A @ x)
    return A, y + 0.02 * y.mean() * rng.standard_normal(y.size), x


def _squared() -> bytes:
    A, y, _ = _matrix_problem()
    return npz_bytes({"A": A, "y": y**2})


def _matrix() -> bytes:
    A, y, x = _matrix_problem()
    return npz_bytes({"A": A, "y": y, "x": x})


_RUN = SampleFile("run.npz", "A matrix `A`, magnitudes `y`, and the true signal `x`", cache(_matrix))
_SQUARED = SampleFile("squared.npz", "Intensities under the name `y`", cache(_squared))


class Matrix(PairedInstrument):
    name, label, role = "matrix", "a matrix", Role.MATRIX
    operator_types = (np.ndarray, scipy.sparse.sparray, scipy.sparse.spmatrix)
    samples = (
        _RUN,
        SampleFile(
            "matrix.csv", "The same matrix, one row for each measurement", lambda: csv_bytes(_matrix_problem()[0])
        ),
        SampleFile(
            "magnitudes.csv", "Its magnitudes, under a header", lambda: b"y\n" + csv_bytes(_matrix_problem()[1])
        ),
    )
    examples = {
        "matrix": Example("A matrix", "magnitudes through a random matrix", _RUN),
        "squared": Example("A matrix with a fault", "a matrix whose file has a fault to mend", _SQUARED),
    }
    causes = (
        "Check that the measurements belong to this matrix, in the order of its rows, "
        "and whether they are magnitudes or intensities."
    )
    on_faith = (Note("the order and the units of the matrix's columns, which the signal would take up", "columns"),)
    turns_under_noise = 3  # a matrix may see a single direction weakly, along which one turn can be lucky

    def assemble(self, pairing: Pairing, y: Array, choices: Choices, notes: list[str]) -> Measurements:
        assert pairing.operator
        A, y = read_matrix(pairing.operator, y, pairing.y.stored.column_major, notes)
        return Measurements(A, y, self, (A.shape[1],))

    def recover(self, data: Measurements, fits: Fits, arguments: Arguments, standard: Check) -> Recovery:
        """`solve` takes a real matrix to mean a real signal, but light through a real matrix is often complex."""
        real = standard(data, fits, arguments)
        if data.A.dtype.kind == "c" or arguments["constraint"] or fits.was_stopped:
            return real
        unknowns = arguments.get("sparsity") or data.A.shape[1]
        if not (misfit := real.verdict.held_out) or misfit < 1e-4 or data.y.size < 3 * unknowns:
            return real
        # A spectral start from a real matrix is real, and the updates would keep it so.
        data, arguments = replace(data, A=data.A.astype(complex)), real.arguments | {"init": "random"}
        glance = arguments | {"max_passes": min(arguments["max_passes"], _GLANCE)}
        trial = fits.trial(data.A, data.y, glance, "Trying a complex signal", 1)
        if fits.was_stopped or trial.residuals[-1] > _COMPLEX_PAYS * real.result.residuals[-1]:
            return real
        found = standard(data, fits, arguments)
        if found.verdict.held_out is None or found.verdict.held_out > _COMPLEX_PAYS * misfit:
            return real
        note = (
            "The matrix is real, but a complex signal predicts the measurements far better than a real one, so x is "
            "complex. Its conjugate gives the same magnitudes, and may be the one that you are after."
        )
        return replace(found, notes=(Note(note, "conjugate"),))

    def guesses(self, data: Measurements, known: Array, kept: Array) -> list[Array]:
        """The length of each row."""
        sizes = abs(data.A) / abs(data.A).max()
        squares = sizes.multiply(sizes) if scipy.sparse.issparse(sizes) else np.square(sizes, out=sizes)
        return [np.sqrt(np.ravel(squares.sum(axis=1)))]

    def distance(self, data: Measurements, z: Array, x: Array) -> float:
        return min(metrics.distance(twin, x) for twin in ((z, z.conj()) if has_real_entries(data.A) else (z,)))
