"""What a page shows of an estimate: some of its entries, its support, and the signs that it guesses wrongly."""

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


@dataclass(frozen=True)
class Signs:
    """Some measurements, each with |a_i x| and with a_i z projected on the true phase.

    A negative guess is a wrong sign or, for a complex signal, a phase more than 90° off.
    """

    magnitudes: Array  # of the first few measurements
    guesses: Array  # at the same
    wrong: Array  # rows (magnitude, guess)
    wrong_count: int

    @property
    def right(self) -> Array:
        """Rows as in `wrong`. Few visitors look at them, so they are made on demand."""
        return np.column_stack([self.magnitudes, self.guesses])[self.guesses >= 0]


_NO_POINTS, _NO_PLACES = np.empty((0, 2)), np.empty(0, int)
_NO_SIGNS = Signs(np.empty(0), np.empty(0), _NO_POINTS, 0)


@dataclass(frozen=True)
class Snapshot:
    """The estimate after some pass, turned to the global phase of the true signal."""

    passes: int
    entries: Array
    size: float  # ‖z‖ / ‖x‖
    signs: Signs
    support: Array  # for a signal with k entries, the places of the estimate's k largest that are not zero


class Camera:
    """Takes snapshots of the estimates of one problem."""

    def __init__(self, problem: Problem, sparsity: int = 0) -> None:
        self._A, self._x, self._sparsity = problem.A, problem.x, sparsity
        x, field = problem.x, (problem.A @ problem.x).ravel()
        spread = np.linspace(0, x.size - 1, min(x.size, _ENTRIES_SHOWN)).round().astype(int)
        self.positions = np.union1d(spread, np.abs(x).argsort()[-max(8, sparsity) :])  # so that no spike is missed
        self._magnitudes, self._unturn = np.abs(field).astype(np.float32), phase(field).conj()
        self._first_magnitudes = self._magnitudes[:MEASUREMENTS_SHOWN].copy()

    def snapshots(self, estimates: Mapping[int, Array], with_signs: bool = True) -> list[Snapshot]:
        """One for each pass in `estimates`. Those that look like the signal share their arrays."""
        aligned, length = [align(z, self._x) for z in reversed(list(estimates.values()))], norm(self._x)
        guesses = self._guesses(aligned) if with_signs else [np.empty(0)] * len(aligned)
        snapshots, finished = [], None
        for passes, z, guessed in zip(reversed(list(estimates)), aligned, guesses, strict=True):
            wrong = (guessed < 0).nonzero()[0]
            is_finished = not (wrong.size or self._sparsity) and norm(z - self._x) < _INVISIBLE * length
            if is_finished and finished:
                snapshots.append(replace(finished, passes=passes))
                continue
            signs = self._signs(guessed, wrong) if with_signs else _NO_SIGNS
            snapshots.append(Snapshot(passes, z[self.positions], norm(z) / length, signs, self._support(z)))
            finished = snapshots[-1] if is_finished else finished
        return snapshots[::-1]

    def _support(self, z: Array) -> Array:
        if not self._sparsity:
            return _NO_PLACES
        largest = np.abs(z).argsort()[-self._sparsity :]
        return np.sort(largest[z[largest] != 0])

    def _guesses(self, estimates: list[Array]) -> Iterable[Array]:
        def projected(fields: Array) -> Array:
            return np.clip((fields * self._unturn).real, -_FAR_OFF, _FAR_OFF).astype(np.float32)

        if isinstance(self._A, np.ndarray):
            return projected(np.stack(estimates) @ self._A.T)  # one product of matrices is far quicker than many
        return (projected((self._A @ z).ravel()) for z in estimates)

    def _signs(self, guessed: Array, wrong: Array) -> Signs:
        shown = wrong[:MEASUREMENTS_SHOWN]
        points = np.array([self._magnitudes[shown], guessed[shown]]).T if wrong.size else _NO_POINTS
        return Signs(self._first_magnitudes, guessed[:MEASUREMENTS_SHOWN].copy(), points, wrong.size)
