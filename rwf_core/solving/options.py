"""The options of one run, checked."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from .. import checks
from ..algorithms import ALGORITHMS
from ..checks import InputError
from ..initializers import INITIALIZERS, PAPER_THRESHOLDS, Thresholds
from ..operators.base import SAMPLINGS
from ..system import CONSTRAINTS


@dataclass(frozen=True, eq=False)
class Options:
    """See `solve` for the meaning of each."""

    algorithm: str = "auto"
    init: str | ArrayLike | None = None
    step: float | None = None
    batch_size: int | None = None
    constraint: str | None = None
    max_passes: int = 1000
    tol: float = 1e-10
    seed: int = 0
    sampling: str = "shuffle"
    init_thresholds: Thresholds = PAPER_THRESHOLDS
    sparsity: int | None = None

    def __post_init__(self) -> None:
        checks.choice("algorithm", self.algorithm, ALGORITHMS)
        if isinstance(self.init, str):
            checks.choice("init", self.init, INITIALIZERS)
        if self.step is not None:
            checks.positive("step", self.step)
        if self.batch_size is not None:
            checks.integer("batch_size", self.batch_size, 1)
        if self.sparsity is not None:
            checks.integer("sparsity", self.sparsity, 1)
        checks.choice("constraint", self.constraint, CONSTRAINTS)
        checks.integer("max_passes", self.max_passes, 0)
        checks.nonnegative("tol", self.tol)
        checks.integer("seed", self.seed, 0)
        checks.choice("sampling", self.sampling, SAMPLINGS)
        pair = checks.numbers("init_thresholds", self.init_thresholds)
        if pair.shape != (2,) or pair.dtype != float or not 0 <= pair[0] < pair[1]:
            raise InputError(
                f"init_thresholds = {self.init_thresholds!r} is not allowed. "
                "Give (lower, upper) with 0 ≤ lower < upper."
            )
