"""The run of "smooth" mode. Its prior ties the channels together, so they cannot be separate runs of `solve`."""

import math
from collections.abc import Callable
from time import perf_counter

import numpy as np

from .. import checks
from ..algorithms.rwf import RWF
from ..arrays import Array, norm
from ..metrics import relative
from ..solving.options import Options
from ..solving.preparation import PreparedProblem
from ..solving.results import Status
from .runs import PictureRun
from .shot import Shot, counted_photons
from .smoothing import smooth_passes


class SmoothRun(PictureRun):
    def __init__(
        self, shot: Shot, options: Options, smoothing: float, truth: Array | None, checkpoint: Callable[[], None]
    ) -> None:
        super().__init__(shot, truth)
        checks.finite("shot.magnitudes", np.ma.filled(shot.magnitudes, np.nan))  # the weight assumes whole patterns
        began = perf_counter()
        self._options = options
        self._problems = [PreparedProblem(shot.A, y, options, checkpoint, RWF) for y in shot.magnitudes]
        self._z = np.array([problem.start() for problem in self._problems])
        systems = [problem.system for problem in self._problems]
        self._passes = smooth_passes(systems, self._z, counted_photons(shot), smoothing, options.step)
        self._residuals, self._errors, self.seconds = [[] for _ in systems], [[] for _ in self._truths], []
        self._record(self._exact_residuals(), perf_counter() - began)
        self.status = self._status_now()

    def advance(self) -> None:
        began = perf_counter()
        with np.errstate(all="ignore"):  # overflow is how divergence shows
            latest = next(self._passes)
        if not math.isfinite(norm(latest.z)):
            self.status = Status.DIVERGED
            return
        self._z = latest.z
        self._record(latest.residuals, self.seconds[-1] + perf_counter() - began)
        self.status = self._status_now(latest.is_settled)

    def estimates(self) -> list[Array]:
        return [problem.to_caller(z) for problem, z in zip(self._problems, self._z, strict=True)]

    def _finish(self) -> Status:
        for history, residual in zip(self._residuals, self._exact_residuals(), strict=True):
            history[-1] = residual
        return self.status or Status.CANCELLED

    def _exact_residuals(self) -> list[float]:
        return [problem.system.residual(z) for problem, z in zip(self._problems, self._z, strict=True)]

    def _record(self, residuals: list[float], seconds: float) -> None:
        self.seconds.append(seconds)
        for history, residual in zip(self._residuals, residuals, strict=True):
            history.append(residual)
        for history, z, x, length in zip(self._errors, self.estimates(), self._truths, self._x_norms, strict=False):
            history.append(relative(norm(z - x), length))

    def _status_now(self, is_settled: bool = False) -> Status | None:
        tol = self._options.tol
        if not any(self._y_norms) or (self.residual(self.passes) <= tol and max(self._exact_residuals()) <= tol):
            return Status.CONVERGED
        if tol and is_settled:
            return Status.SETTLED
        return Status.MAX_PASSES if self.passes >= self._options.max_passes else None
