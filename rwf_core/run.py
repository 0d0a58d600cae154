"""The one loop that serves every algorithm, as an object that advances a pass at a time."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .algorithms import ALGORITHMS, AUTO
from .algorithms.base import Pass, Tuning
from .arrays import Array, norm
from .checks import InputError
from .initializers import INITIALIZERS, starting_point
from .metrics import distance, relative
from .operators import as_operator
from .options import Options
from .results import Progress, Result, Status
from .seeds import Stream, generator
from .stopping import has_stalled, is_closing_in, is_thrashing
from .system import System

_DIVERGED = 1e6  # times the starting residual


class Run:
    """Creating a run checks the input and finds the start. Call `advance` until `status` is set."""

    def __init__(
        self,
        A: Any,
        y: ArrayLike,
        options: Options,
        truth: ArrayLike | None = None,
        checkpoint: Callable[[], None] = lambda: None,
    ) -> None:
        self.status: Status | None = None
        self.residuals: list[float] = []
        self.errors: list[float] = []
        self.seconds: list[float] = []
        self._options, self._algorithm = options, ALGORITHMS[options.algorithm]
        self._elapsed = 0.0
        self._watched: list[float] = []
        self._moves: list[float] = []
        with self._clock():
            self._set_up(A, y, checkpoint)
        self._truth = None if truth is None else self._to_internal("truth", truth)
        with self._clock():
            z = self._start()
            self._latest = Pass(z, self._system.residual(z))
            self._passes = self._algorithm.passes(self._system, z, self._tuning())
        if not math.isfinite(self._latest.residual):
            raise InputError("init is so large that its measurements overflow. Give a start of the signal's size.")
        self._record()
        if not self._system.y_norm or self._meets_tolerance():
            self.status = Status.CONVERGED
        elif options.max_passes == 0:
            self.status = Status.MAX_PASSES

    @property
    def passes(self) -> int:
        return len(self.residuals) - 1

    @property
    def x(self) -> Array:
        """The estimate so far, as a new array in the caller's shape and units."""
        return (self._latest.z * self._signal_unit).reshape(self._system.A.signal_shape)

    def advance(self) -> None:
        with self._clock():
            latest = next(self._passes)
            is_finite = math.isfinite(latest.residual) and math.isfinite(norm(latest.z))
            if is_finite:
                if self._algorithm.drops_misfits:
                    self._moves.append(relative(norm(latest.z - self._latest.z), norm(latest.z)))
                self._latest = latest
                self.status = self._verdict()
        if is_finite:
            self._record()
        else:
            self.status = Status.DIVERGED

    def progress(self) -> Progress:
        error = self.errors[-1] if self.errors else None
        return Progress(self.x, self.passes, self.residuals[-1], error, self.seconds[-1])

    def result(self) -> Result:
        """The run as it stands; one that has not ended counts as cancelled."""
        with np.errstate(all="ignore"):
            self._make_residual_exact()
        self.residuals[-1] = self._latest.residual
        errors = np.array(self.errors) if self.errors else None
        status = self.status or Status.CANCELLED
        return Result(self.x, status, self.passes, np.array(self.residuals), errors, np.array(self.seconds))

    @contextmanager
    def _clock(self) -> Iterator[None]:
        """Count solver time. Overflow is how divergence shows, so it raises no warning."""
        began = perf_counter()
        with np.errstate(all="ignore"):
            yield
        self._elapsed += perf_counter() - began

    def _set_up(self, A: Any, y: ArrayLike, checkpoint: Callable[[], None]) -> None:
        operator = as_operator(A)
        if self._algorithm.needs_rows and not operator.has_rows:
            others = ", ".join(name for name, other in ALGORITHMS.items() if not other.needs_rows)
            raise InputError(
                f"algorithm = {self._algorithm.name!r} needs the rows of A, which a LinearOperator or a sparse "
                f"matrix does not offer. Give A as an array, or choose one of: {others}."
            )
        data = checks.real("y", y, "Give the magnitudes, abs(y).")
        data = checks.flattened("y", data, operator.data_shape)
        # Fourth powers of y must stay in range. Ordinary data is left alone, which saves a copy.
        peak = max(data.max(), -data.min())
        unit = 1.0 if peak == 0 or 1e-30 < peak < 1e30 else float(peak)
        self._system = System(operator, data if unit == 1 else data / unit, self._options.constraint, checkpoint)
        self._signal_unit = unit * operator.gain

    def _to_internal(self, name: str, signal: ArrayLike) -> Array:
        return checks.flattened(name, checks.finite(name, signal), self._system.A.signal_shape) / self._signal_unit

    def _start(self) -> Array:
        system, init = self._system, self._options.init
        dtype = float if system.is_real else complex
        given = None if init is None or isinstance(init, str) else self._to_internal("init", init)
        if given is not None and system.is_real and given.imag.any():
            raise InputError("init is complex, but a real A or a constraint means a real signal. Give a real start.")
        if not system.y_norm:
            return np.zeros(system.A.n, dtype)
        # Zero is a fixed point of every update, so `auto` treats it as no guess at all.
        if given is not None and (given.any() or self._algorithm is not AUTO):
            return system.project((given.real if system.is_real else given).astype(dtype))
        start = INITIALIZERS[init] if isinstance(init, str) else self._algorithm.start
        rng = generator(self._options.seed, Stream.START)
        return starting_point(system, start, self._options.init_thresholds, rng)

    def _tuning(self) -> Tuning:
        options, A = self._options, self._system.A
        default_batch = min(self._algorithm.batch_size or A.m, max(1, A.n // 2))
        return Tuning(
            step=float(options.step or self._algorithm.default_step(A)),
            step_was_given=options.step is not None,
            batch_size=int(options.batch_size or default_batch),
            sampling=options.sampling,
            rng=generator(options.seed, Stream.ORDER),
        )

    def _verdict(self) -> Status | None:
        latest = self._latest
        if latest.residual > _DIVERGED * max(1.0, self.residuals[0]):
            return Status.DIVERGED
        if self._meets_tolerance():
            return Status.CONVERGED
        if self._options.tol and latest.may_settle:
            self._watched.append(latest.residual)
            still_improving = self._moves and is_closing_in(self._moves, self._options.tol)
            if not still_improving and has_stalled(self._system, self._watched, latest.exact):
                return Status.DIVERGED if latest.exact and is_thrashing(self._watched) else Status.SETTLED
        return Status.MAX_PASSES if len(self.residuals) >= self._options.max_passes else None

    def _meets_tolerance(self) -> bool:
        tol = self._options.tol
        if not tol or self._latest.residual > tol:
            return False
        self._make_residual_exact()
        return self._latest.residual <= tol

    def _make_residual_exact(self) -> None:
        if not self._latest.exact:
            exact = self._system.residual(self._latest.z)
            if math.isfinite(exact):
                self._latest = self._latest._replace(residual=exact, exact=True)

    def _record(self) -> None:
        self.residuals.append(self._latest.residual)
        self.seconds.append(self._elapsed)
        if self._truth is not None:
            self.errors.append(relative(distance(self._latest.z, self._truth), norm(self._truth)))
