"""Hybrid input-output: where a constraint is broken, push against the fault instead of erasing it."""

from functools import partial

from ..arrays import Array
from .base import Algorithm, steps
from .projections import PROJECTION_START, Projections, SupportProjections, passes_until_at_rest

BETA = 0.9


def hybrid_input_output(P: Projections, w: Array, fitted: Array, beta: float) -> Array:
    """fitted = P_M w where that is allowed, and w − β P_M w elsewhere."""
    pushed = fitted * -beta
    pushed += w
    if isinstance(P, SupportProjections):  # the same sums, but only from the support's first pixel to its last
        at = slice(P.support.argmax(), P.support.size - P.support[::-1].argmax())
        change = fitted[at] - pushed[at]
        change *= P.support[at] & (fitted[at] >= 0) if P.system.constraint == "nonnegative" else P.support[at]
        pushed[at] += change
        return pushed
    return pushed + P.allowed_part(fitted - pushed, judge=fitted)


HIO = Algorithm(
    name="hio",
    label="HIO",
    summary="Hybrid input-output. Like ER, but what breaks a constraint is fed back, which drives it out of "
    "false minima. Its step is β.",
    formula=r"w \leftarrow \begin{cases} P_M w & \text{where that is allowed} \\ w - \beta P_M w & \text{elsewhere}"
    r"\end{cases}",
    source="Fienup, 1982",
    steps=steps(BETA),
    start=PROJECTION_START,
    passes=partial(passes_until_at_rest, update=hybrid_input_output),
    scales_itself=True,
)
