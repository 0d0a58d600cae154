"""Relaxed averaged alternating reflections, with the reflections R = 2P − I."""

from functools import partial

from ..arrays import Array
from .base import Algorithm, steps
from .projections import PROJECTION_START, Projections, passes_until_at_rest


def relaxed_reflections(P: Projections, w: Array, fitted: Array, beta: float) -> Array:
    """(β/2)(R_S R_M + I) w + (1 − β) P_M w, with fitted = P_M w."""
    reflected = 2 * fitted - w
    twice_reflected = 2 * P.onto_support(reflected) - reflected
    return beta / 2 * (twice_reflected + w) + (1 - beta) * fitted


RAAR = Algorithm(
    name="raar",
    label="RAAR",
    summary="Relaxed averaged alternating reflections. It explores like HIO, but is drawn toward the data, "
    "so that it comes to rest even under noise. Its step is β.",
    formula=r"w \leftarrow \frac{\beta}{2} (R_S R_M + I) w + (1 - \beta) P_M w, \quad R = 2P - I",
    source="Luke, 2005",
    steps=steps(0.9),
    start=PROJECTION_START,
    passes=partial(passes_until_at_rest, update=relaxed_reflections),
    scales_itself=True,
)
