"""Reweighted Amplitude Flow."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from ..initializers import RAF_START
from ..system import System
from .base import Algorithm, Pass, Tuning, gradient_passes, steps
from .rwf import reshaped


def _passes(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    beta = 10 if system.A.is_real else 5

    def reweighted(u: Array, size: Array, y: Array) -> Array:
        return reshaped(u, size, y) * (size / (size + beta * np.maximum(y, 0)))  # y < 0 would make a pole

    return gradient_passes(system, z, tuning.step, reweighted)


RAF = Algorithm(
    name="raf",
    label="RAF",
    summary="RWF with each measurement weighted by how far its guessed phase can be trusted.",
    formula=r"z \leftarrow z - \frac{\mu}{m} A^*\Big(\frac{|u|}{|u| + \beta y} \odot r\Big)",
    source="Wang, Giannakis, Saad and Chen, 2017",
    steps=steps(2.0, 4.0),
    start=RAF_START,
    passes=_passes,
)
