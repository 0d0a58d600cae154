"""What a page shows of an estimate: some of its entries, and the signs that it guesses wrongly."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, norm, phase
from ..metrics import align
from ..problems.simulation import Problem

_ENTRIES_SHOWN = 256
MEASUREMENTS_SHOWN = 400
_INVISIBLE = 2e-3  # an error below this moves no pixel
_FAR_OFF = 1e30  # within single precision
_NO_SIGNS = (np.empty((0, 2)), np.empty((0, 2)), 0)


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
        signs = list(map(self._signs, self._fields(aligned))) if with_signs else [_NO_SIGNS] * len(aligned)
        snapshots, finished = [], None
        for passes, z, (right, wrong, wrong_count) in reversed(list(zip(estimates, aligned, signs, strict=True))):
            is_finished = not wrong_count and norm(z - self._x) < _INVISIBLE * length
            if is_finished and finished:
                snapshots.append(replace(finished, passes=passes))
                continue
            snapshots.append(Snapshot(passes, z[self.positions], norm(z) / length, right, wrong, wrong_count))
            finished = snapshots[-1] if is_finished else finished
        return snapshots[::-1]

    def _fields(self, estimates: list[Array]) -> Iterable[Array]:
        if isinstance(self._A, np.ndarray):
            return np.stack(estimates) @ self._A.T  # one product of matrices is far quicker than many
        return ((self._A @ z).ravel() for z in estimates)

    def _signs(self, field: Array) -> tuple[Array, Array, int]:
        guessed = (field * self._unturn).real

        def points(rows: Array) -> Array:
            return np.array([self._magnitudes[rows], np.clip(guessed[rows], -_FAR_OFF, _FAR_OFF)], np.float32).T

        right, wrong = np.flatnonzero(guessed[:MEASUREMENTS_SHOWN] >= 0), np.flatnonzero(guessed < 0)
        return points(right), points(wrong[:MEASUREMENTS_SHOWN]), wrong.size
