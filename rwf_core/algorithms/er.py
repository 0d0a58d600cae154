"""Error reduction: impose the magnitudes, then the support. Its residual never rises, but it soon sticks."""

from collections.abc import Iterator

from ..arrays import Array
from ..system import System
from .base import Algorithm, Pass, Tuning
from .projections import PROJECTION_START, Projections, projections_for


def error_reduction(P: Projections, z: Array) -> Iterator[Pass]:
    while True:
        latest = P.estimate(P.onto_magnitudes(P.iterate_of(z)))
        z = latest.z
        yield latest


def _passes(system: System, z: Array, _: Tuning) -> Iterator[Pass]:
    return error_reduction(projections_for(system), z)


ER = Algorithm(
    name="er",
    label="ER",
    summary="Error reduction. It imposes the measured magnitudes (P_M) and then the support (P_S), in turn. "
    "With a matrix or masks, the range of A takes the support's place.",
    formula=r"z \leftarrow P_S P_M z",
    source="Gerchberg and Saxton, 1972; Fienup, 1978",
    steps=None,
    start=PROJECTION_START,
    passes=_passes,
)
