"""Truncated Amplitude Flow."""

from ..arrays import Array
from ..initializers import INITIALIZERS
from .base import Algorithm, gradient_passes, steps
from .rwf import reshaped


def truncated(u: Array, size: Array, y: Array) -> Array:
    return reshaped(u, size, y) * (size >= y / 1.7)


TAF = Algorithm(
    name="taf",
    label="TAF",
    summary="RWF without the measurements whose guessed phase is most likely wrong.",
    formula=r"z \leftarrow z - \frac{\mu}{m} A^*\big(\mathbf{1}_{|u| \ge y/1.7} \odot r\big)",
    source="Wang, Giannakis and Eldar, 2016",
    steps=steps(0.6, 1.0),
    start=INITIALIZERS["taf"],
    passes=lambda system, z, tuning: gradient_passes(system, z, tuning.step, truncated),
)
