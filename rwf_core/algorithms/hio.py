"""Hybrid input-output: where a constraint is broken, push against the fault instead of erasing it."""

from functools import partial

from ..arrays import Array
from .base import Algorithm, steps
from .projections import PROJECTION_START, Projections, passes_until_at_rest

BETA = 0.9


def hybrid_input_output(P: Projections, w: Array, fitted: Array, beta: float) -> Array:
    """fitted = P_M w where that is allowed, and w − β P_M w elsewhere."""
    pushed = w - beta * fitted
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
