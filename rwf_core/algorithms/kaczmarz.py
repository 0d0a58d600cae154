"""Kaczmarz methods: project z onto the measurements of one batch."""

from dataclasses import replace
from functools import partial

from ..initializers import INITIALIZERS
from ..operators.base import Feature
from .base import MINIBATCH, Algorithm, steps
from .irwf import irwf_passes

KACZMARZ = Algorithm(
    name="kaczmarz",
    label="Kaczmarz",
    summary="The smallest change to z that fits one measurement exactly.",
    formula=r"z \leftarrow z - \frac{\rho}{\|a_i\|^2}\big(a_i^* z - y_i \operatorname{ph}(a_i^* z)\big)\, a_i",
    source="Wei, 2015",
    steps=steps(1.0),
    start=INITIALIZERS["rwf"],
    passes=partial(irwf_passes, pseudoinverse=True),
    batch_size=1,
    needs=frozenset({Feature.ROWS}),
    scales_itself=True,
)

BLOCK_KACZMARZ = replace(
    KACZMARZ,
    name="block-kaczmarz",
    label="Block Kaczmarz",
    summary="The smallest change to z that fits a batch S of measurements exactly.",
    formula=r"z \leftarrow z - \rho\, A_S^{\dagger}\big(A_S z - y_S \odot \operatorname{ph}(A_S z)\big)",
    batch_size=MINIBATCH,
)
