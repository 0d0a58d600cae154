"""Shrinkwrap: HIO that also finds the support, by drawing it ever closer around the blurred picture."""

from collections.abc import Iterator
from itertools import count
from typing import cast

import numpy as np

from ..arrays import Array
from ..operators.base import Feature
from ..periodic import middle_of, shifted
from ..system import System
from .base import Algorithm, Pass, Tuning, steps
from .hio import BETA, hybrid_input_output
from .projections import PROJECTION_START, SupportProjections, one_pass, projections_for

PASSES_PER_SUPPORT = 20
_LEVEL = 0.1  # a share of the peak
_FIRST_BLUR, _LAST_BLUR, _BLUR_KEPT = 3.0, 1.5, 0.99  # deviations in pixels, and what each new support keeps


def wrapped(P: SupportProjections, w: Array, blur: float, level: float = _LEVEL, share: float = 1.0) -> Array:
    """Where the blurred |w| is strong, within the support that was given, and on at most `share` of the array."""
    from scipy.ndimage import gaussian_filter

    blurred = gaussian_filter(np.abs(w).reshape(P.shape), blur, mode="wrap")
    strong = (blurred >= max(level * blurred.max(), np.quantile(blurred, 1 - share))) & P.given
    return strong.ravel() if strong.any() else P.support


def recentered(P: SupportProjections, w: Array) -> Array:
    """Move the support to the middle, and w with it, so that the object never wraps around an edge."""
    if not P.given.all():
        return w
    support = P.support.reshape(P.shape)
    shift = tuple(side // 2 - at for side, at in zip(P.shape, middle_of(support), strict=True))
    P.support = shifted(support, shift).ravel()
    return shifted(w.reshape(P.shape), shift).ravel()


def _passes(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    P = cast(SupportProjections, projections_for(system))
    P.support = P.first_support()
    w = P.signal_of(z)
    for supports in count():
        for _ in range(PASSES_PER_SUPPORT):
            w, latest = one_pass(P, w, hybrid_input_output, tuning.step)
            yield P.with_support(latest, P.support)
        # Outside the support, w holds HIO's feedback and no picture. A support drawn around that would spread.
        P.support = wrapped(P, P.onto_magnitudes(w), max(_LAST_BLUR, _FIRST_BLUR * _BLUR_KEPT**supports))
        w = recentered(P, w)


SHRINKWRAP = Algorithm(
    name="shrinkwrap",
    label="Shrinkwrap",
    summary="HIO for an unknown support S. Every 20 passes, S becomes the place where the blurred picture is bright.",
    formula=r"\text{HIO, and}\quad S \leftarrow \big\{ G_\sigma * |P_M w| \ge 0.1 \max (G_\sigma * |P_M w|) \big\}",
    source="Marchesini and others, 2003",
    steps=steps(BETA),
    start=PROJECTION_START,
    passes=_passes,
    needs=frozenset({Feature.SUPPORT}),
    scales_itself=True,
)
