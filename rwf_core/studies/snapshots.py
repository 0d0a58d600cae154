"""What a page shows of an estimate: some of its entries, and the signs that it guesses wrongly."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, norm, phase
from ..metrics import align
from ..problems.simulation import Problem

_ENTRIES_SHOWN = 256
MEASUREMENTS_SHOWN = 400
_INVISIBLE = 1e-3  # an error below this moves no pixel
_FAR_OFF = 1e30  # within single precision


@dataclass(frozen=True)
class Snapshot:
    """The estimate after some pass, turned to the global phase of the true signal.

    `right` and `wrong` hold some measurements as rows (|a_i x|, a_i z projected on the true phase). A
    negative second value is a wrong sign or, for a complex signal, a phase more than 90° off.
    """

    passes: int
    entries: Array
    size: float  # ‖z‖ / ‖x‖
    right: Array
    wrong: Array
    wrong_count: int


class Camera:
    """Takes snapshots of the estimates of one problem."""

    def __init__(self, problem: Problem) -> None:
        self._A, self._x = problem.A, problem.x
        x, field = problem.x, (problem.A @ problem.x).ravel()
        spread = np.linspace(0, x.size - 1, min(x.size, _ENTRIES_SHOWN)).round().astype(int)
        self.positions = np.union1d(spread, np.abs(x).argsort()[-8:])  # so that no spike is missed
        self._magnitudes, self._unturn = np.abs(field), phase(field).conj()

    def snapshots(self, estimates: Mapping[int, Array], with_signs: bool = True) -> list[Snapshot]:
        """One for each pass in `estimates`. Those that look like the signal share their arrays."""
        aligned, length = [align(z, self._x) for z in estimates.values()], norm(self._x)
        if not with_signs:
            fields = [np.empty(0)] * len(aligned)
        elif isinstance(self._A, np.ndarray):
            fields = list(np.stack(aligned) @ self._A.T)  # one product of matrices is far quicker than many
        else:
            fields = [(self._A @ z).ravel() for z in aligned]
        snapshots, finished = [], None
        for passes, z, field in reversed(list(zip(estimates, aligned, fields, strict=True))):
            guessed = (field * self._unturn[: field.size]).real
            is_finished = norm(z - self._x) < _INVISIBLE * length and not (guessed < 0).any()
            if is_finished and finished:
                snapshots.append(replace(finished, passes=passes))
                continue
            snapshots.append(Snapshot(passes, z[self.positions], norm(z) / length, *self._signs(guessed)))
            finished = snapshots[-1] if is_finished else finished
        return snapshots[::-1]

    def _signs(self, guessed: Array) -> tuple[Array, Array, int]:
        def points(rows: Array) -> Array:
            return np.array([self._magnitudes[rows], np.clip(guessed[rows], -_FAR_OFF, _FAR_OFF)], np.float32).T

        right, wrong = np.flatnonzero(guessed[:MEASUREMENTS_SHOWN] >= 0), np.flatnonzero(guessed < 0)
        return points(right), points(wrong[:MEASUREMENTS_SHOWN]), wrong.size
