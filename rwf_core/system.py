"""The equations |A z| = y, which are all that a solver knows."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

import numpy as np

from .arrays import Array, magnitude, norm
from .metrics import relative
from .operators.abilities import HasRows
from .operators.base import Batching, Block, Operator, Rule

CONSTRAINTS = (None, "real", "nonnegative")

Pieces = Iterable[tuple[Array, Array]]  # (|u|, y), one slice of the measurements after another


@dataclass
class System:
    A: Operator
    y: Array
    constraint: str | None = None
    checkpoint: Callable[[], None] = lambda: None  # called during a spectral start, which it may abandon by raising
    after_batch: Callable[[Array], None] | None = None  # sees z within an incremental pass, and must not keep it
    notes: list[str] = field(default_factory=list)  # an algorithm may add `Note`s for the result

    @property
    def is_real(self) -> bool:
        return self.A.is_real or self.constraint is not None

    @property
    def oversampling(self) -> float:
        """Measurements per real unknown."""
        return self.A.m / (self.A.n if self.is_real else 2 * self.A.n)

    @cached_property
    def y_norm(self) -> float:
        return norm(self.y)

    def batches(self, batching: Batching) -> Iterator[Iterable[Block]]:
        """Those of one pass after another. The operator must offer its rows."""
        return cast(HasRows, self.A).passes(batching)

    def project(self, z: Array) -> Array:
        """Impose the constraint in place. A real iterate stays real by its dtype."""
        return np.maximum(z, 0, out=z) if self.constraint == "nonnegative" else z

    def relative(self, misfit: float) -> float:
        """The residual that belongs to misfit = ‖|A z| − y‖²."""
        return relative(math.sqrt(misfit), self.y_norm)

    def residual(self, z: Array) -> float:
        """‖|A z| − y‖ / ‖y‖."""
        return self.relative(sum(block.misfit_and_power(z, self.y[block.rows])[0] for block in self.A.blocks))

    def backproject(self, z: Array, rule: Rule) -> tuple[Array, float]:
        """(1/m) A* rule(u, |u|, y) at u = A z, and the residual at z, which comes free with it."""
        total = np.zeros(z.shape, z.dtype)
        misfit = sum(block.accumulate(z, self.y[block.rows], rule, 1 / self.A.m, total) for block in self.A.blocks)
        return total, self.relative(misfit)

    def backproject_with(
        self, z: Array, statistic: Callable[[Pieces], float], make_rule: Callable[[float], Rule]
    ) -> tuple[Array, float]:
        """`backproject` for a rule that needs a statistic of all the measurements."""
        if len(self.A.blocks) == 1 and not self.A.blocks[0].in_strips:  # the rule will see them all at once
            return self.backproject(z, lambda u, size, y: make_rule(statistic([(size, y)]))(u, size, y))
        # A large picture pays a second forward product, to avoid holding all its fields in memory.
        pieces = ((magnitude(block.forward(z)), self.y[block.rows]) for block in self.A.blocks)
        return self.backproject(z, make_rule(statistic(pieces)))
