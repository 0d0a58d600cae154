"""The one loop that serves every algorithm, as an object that advances a pass at a time."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..algorithms.base import Algorithm, Pass
from ..arrays import Array, norm
from ..checks import InputError
from ..metrics import relative
from ..notes import Note
from ..operators.abilities import distance
from ..system import System
from .notes import has_failed, notes_on
from .options import Options
from .preparation import PreparedProblem
from .results import Progress, Result, Status
from .stopping import StoppingRule

Diagnosis = Callable[[System, Pass, int | None], Iterable[Note]]  # the last is the sparsity


class Run:
    """Creating a run checks the input and finds the start. Call `advance` until `status` is set."""

    def __init__(
        self,
        A: Any,
        y: ArrayLike,
        options: Options,
        truth: ArrayLike | None = None,
        checkpoint: Callable[[], None] = lambda: None,
        *,
        algorithm: Algorithm | None = None,
        after_batch: Callable[[Array], None] | None = None,
    ) -> None:
        """`algorithm` replaces the one that `options` names. `after_batch` sees the estimate within a pass."""
        self.residuals: list[float] = []
        self.errors: list[float] = []
        self.seconds: list[float] = []
        self._elapsed = 0.0
        with self._clock():
            self._problem = problem = PreparedProblem(A, y, options, checkpoint, algorithm)
        if after_batch:
            problem.system.after_batch = lambda z: after_batch(problem.to_caller(z))
        self._truth = None if truth is None else problem.to_internal("truth", truth)
        self._truth_norm = 0.0 if self._truth is None else norm(self._truth)
        with self._clock():
            z = problem.start()
            self._passes = problem.algorithm.passes(problem.system, z, problem.tuning())
            finds_own_start = problem.algorithm.start is None and problem.system.y_norm
            self._latest = next(self._passes) if finds_own_start else Pass(z, problem.system.residual(z))
        if not math.isfinite(self._latest.residual):
            raise InputError("init is so large that its measurements overflow. Give a start of the signal's size.")
        self._stopping = StoppingRule(problem.system, options, self._latest, problem.algorithm.drops_misfits)
        self.status: Status | None = self._stopping.at_start(self._latest)
        self._record()

    def advance(self) -> None:
        with self._clock():
            previous, latest = self._latest, next(self._passes, None)
            if latest is None:
                self.status = Status.SETTLED
                return
            if latest is not previous and not (math.isfinite(latest.residual) and math.isfinite(norm(latest.z))):
                self.status = Status.DIVERGED
                return
            self._latest = self._with_exact_residual(latest) if self._stopping.is_close_enough(latest) else latest
            self.status = self._stopping.after_pass(self.passes + 1, previous, self._latest)
        self._record()

    @property
    def passes(self) -> int:
        return len(self.residuals) - 1

    @property
    def x(self) -> Array:
        """The estimate so far, as a new array in the caller's shape and units."""
        return self._problem.to_caller(self._latest.z)

    def progress(self) -> Progress:
        error = self.errors[-1] if self.errors else None
        return Progress(self.x, self.passes, self.residuals[-1], error, self.seconds[-1], self._latest.extras or {})

    def result(self, diagnose: Diagnosis = lambda *_: ()) -> Result:
        """The run as it stands; one that has not ended counts as cancelled. `diagnose` adds notes if it failed."""
        with np.errstate(all="ignore"):
            self._latest = self._with_exact_residual(self._latest)
        self.residuals[-1] = self._latest.residual
        errors = np.array(self.errors) if self.errors else None
        status = self.status or Status.CANCELLED
        system, latest, sparsity = self._problem.system, self._latest, self._problem.sparsity
        failed = has_failed(status, self.passes)
        with np.errstate(all="ignore"):
            notes = (
                *notes_on(system, self._problem.algorithm, latest, failed, sparsity),
                *(diagnose(system, latest, sparsity) if failed else ()),
            )
        histories = np.array(self.residuals), errors, np.array(self.seconds)
        return Result(self.x, status, self.passes, *histories, notes, latest.extras or {})

    @contextmanager
    def _clock(self) -> Iterator[None]:
        """Count solver time. Overflow is how divergence shows, so it raises no warning."""
        began = perf_counter()
        with np.errstate(all="ignore"):
            yield
        self._elapsed += perf_counter() - began

    def _with_exact_residual(self, latest: Pass) -> Pass:
        if not latest.exact and math.isfinite(exact := self._problem.system.residual(latest.z)):
            return latest._replace(residual=exact, exact=True)
        return latest

    def _record(self) -> None:
        self.residuals.append(self._latest.residual)
        self.seconds.append(self._elapsed)
        if self._truth is not None:
            gap = distance(self._problem.system.A, self._latest.z, self._truth)
            self.errors.append(relative(gap, self._truth_norm))
