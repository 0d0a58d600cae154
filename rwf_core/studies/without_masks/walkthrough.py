"""One update of ER, HIO or RAAR, an operation at a time, in both domains."""

from collections.abc import Collection

import numpy as np
import scipy.fft

from ...algorithms import ALGORITHMS
from ...algorithms.hio import hybrid_input_output
from ...algorithms.projections import Update
from ...algorithms.raar import relaxed_reflections
from ...arrays import Array
from ...imaging.walkthrough import Stage
from ...instruments.pattern.operator import FourierProjections
from ...operators import as_operator
from ...operators.restricted import restricted
from ...system import System
from .experiment import Experiment

UPDATES: dict[str, tuple[str, Update]] = {
    "er": ("Go on from z", lambda P, _, fitted, __: P.onto_support(fitted)),
    "hio": ("Feed back", hybrid_input_output),
    "raar": ("Reflect, average", relaxed_reflections),
}
FOURIER_STAGES = (1, 2)  # the others are pictures


def walk_through(
    experiment: Experiment, algorithm: str, support: Array, wanted: Collection[int]
) -> dict[int, list[Stage]]:
    """The stages of the updates with the `wanted` numbers, counted from the start that the runs had."""
    measured = np.isfinite(experiment.y)
    A = restricted(as_operator(experiment.A), measured.ravel())
    P = FourierProjections(System(A, experiment.y[measured], "nonnegative"))
    P.support = support.ravel()
    title, update = UPDATES[algorithm]
    beta = ALGORITHMS[algorithm].default_step(A)

    def picture(w: Array) -> Array:
        return A.gain * w.reshape(P.shape)

    def transform(w: Array) -> Array:
        # With the origin in a corner, the phases would alternate from pixel to pixel.
        return scipy.fft.fftshift(scipy.fft.fft2(scipy.fft.ifftshift(picture(w)), norm="ortho"))

    w, updates = experiment.start().ravel() / A.gain, {}
    for number in range(1, max(wanted) + 1):
        fitted = P.onto_magnitudes(w)
        following = update(P, w, fitted, beta)
        if number in wanted:
            updates[number] = [
                Stage("Iterate", "w", picture(w)),
                Stage("Transform", "u = Fw", transform(w)),
                Stage("Replace the magnitudes", r"v = y \odot \operatorname{ph}(u)", transform(fitted)),
                Stage("Transform back", "P_M w = F^{-1} v", picture(fitted)),
                Stage("Cut to the support", "z = P_S P_M w", picture(P.onto_support(fitted))),
                Stage(title, r"\text{the next } w", picture(following)),
            ]
        w = following
    return updates
