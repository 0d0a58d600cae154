"""From a caller's arguments to equations at the published scale, a start and a tuning."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm, Tuning
from ..arrays import Array
from ..checks import InputError
from ..initializers import INITIALIZERS, starting_point
from ..notes import Note
from ..operators import as_operator
from ..operators.abilities import confined
from ..operators.restricted import restricted
from ..seeds import Stream, generator
from ..system import System
from .missing import measured_values
from .options import Options
from .suitability import suited


class PreparedProblem:
    """Checked input, and the way between the caller's units and the solver's."""

    def __init__(
        self, A: Any, y: ArrayLike, options: Options, checkpoint: Callable[[], None], algorithm: Algorithm | None
    ) -> None:
        operator = as_operator(A)
        self.sparsity = None if options.sparsity is None else int(options.sparsity)
        self._options = options
        self.algorithm = suited(algorithm or ALGORITHMS[options.algorithm], operator, self.sparsity)
        self._shape, self._other_shape = operator.signal_shape, getattr(operator, "other_signal_shape", ())
        data, measured = measured_values(y, operator.data_shape)
        if measured is not None:
            operator = restricted(operator, measured)
        # Fourth powers of y must stay in range. Ordinary data is left alone, which saves a copy.
        peak = max(data.max(), -data.min())
        unit = 1.0 if peak == 0 or 1e-30 < peak < 1e30 else float(peak)
        constraint = options.constraint or operator.constraint
        self.system = System(operator, data if unit == 1 else data / unit, constraint, checkpoint)
        self._signal_unit = unit * operator.gain
        if measured is not None:
            missing = f"{measured.size - data.size:,} of {measured.size:,} measurements"
            self.system.notes.append(Note(f"{missing} are missing (masked or NaN) and were left out.", "missing"))

    def to_internal(self, name: str, signal: ArrayLike) -> Array:
        values = checks.finite(name, signal)
        shape = values.shape if values.shape == self._other_shape and values.size == self.system.A.n else self._shape
        return checks.flattened(name, values, shape) / self._signal_unit

    def to_caller(self, z: Array) -> Array:
        return (z * self._signal_unit).reshape(self._shape)

    def start(self) -> Array:
        system, init = self.system, self._options.init
        dtype = float if system.is_real else complex
        given = None if init is None or isinstance(init, str) else self.to_internal("init", init)
        if given is not None and system.is_real and given.imag.any():
            raise InputError("init is complex, but a real A or a constraint means a real signal. Give a real start.")
        if not system.y_norm:
            return np.zeros(system.A.n, dtype)
        start = INITIALIZERS[init] if isinstance(init, str) else self.algorithm.start
        if given is not None and (given.any() or not self.algorithm.replaces_zero_start):
            return confined(system.A, system.project((given.real if system.is_real else given).astype(dtype)))
        if start is None:
            return np.zeros(system.A.n, dtype)
        rng = generator(self._options.seed, Stream.START)
        return confined(system.A, starting_point(system, start, self._options.init_thresholds, rng))

    def tuning(self) -> Tuning:
        options, A = self._options, self.system.A
        default_batch = min(self.algorithm.batch_size or A.m, max(1, A.n // 2))
        return Tuning(
            step=float(options.step or self.algorithm.default_step(A)),
            step_was_given=options.step is not None,
            batch_size=int(options.batch_size or default_batch),
            sampling=options.sampling,
            rng=generator(options.seed, Stream.ORDER),
            max_passes=int(options.max_passes),
            tol=options.tol,
            sparsity=self.sparsity,
        )
