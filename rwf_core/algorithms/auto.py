"""The default recipe: the optimal spectral start, minibatch IRWF, then RWF to polish."""

from collections.abc import Iterator
from dataclasses import replace

from ..arrays import Array
from ..initializers import INITIALIZERS
from ..operators.base import Feature
from ..system import System
from .base import MINIBATCH, Algorithm, Pass, Tuning, gradient_passes, steps
from .irwf import irwf_passes
from .polish import polish
from .rwf import reshaped
from .stalling import has_stalled

_BLOWN_UP = 3.0  # z = 0 has residual 1, so several times that is no search for a solution


def _best_step(system: System, default: float) -> float:
    """Dropping the imaginary part of each update shortens it; uneven masks tolerate no overshoot."""
    step = 1.0 if system.A.batch_peak > 1 else default
    return 1.25 * step if system.constraint and not system.A.is_real else step


def _passes(system: System, z: Array, tuning: Tuning) -> Iterator[Pass]:
    if Feature.ROWS in system.A.offers:
        start, residuals = z, []
        uneven_masks = system.A.batch_peak > 1  # these call for block Kaczmarz, which divides by them
        if not tuning.step_was_given:
            tuning = replace(tuning, step=_best_step(system, tuning.step))
        for latest in irwf_passes(system, start, tuning, uneven_masks):
            residuals.append(latest.residual)
            if not tuning.step_was_given and not latest.residual < _BLOWN_UP:
                z = start  # this matrix is too far from Gaussian for a fixed step
                break
            yield latest._replace(may_settle=False)
            z = latest.z
            if has_stalled(system, residuals, exact=False, is_last_stage=False):
                z = min(z, start, key=system.residual)  # heavy noise can shake z further off than it began
                break
    elif tuning.step_was_given:
        yield from gradient_passes(system, z, tuning.step, reshaped)
    yield from polish(system, z)


AUTO = Algorithm(
    name="auto",
    label="Auto",
    summary="The optimal spectral start, then minibatch IRWF, then RWF to polish once progress stops.",
    formula=r"z \leftarrow z - \frac{\rho}{n} A_S^* r_S, \quad\text{then}\quad z \leftarrow z - \frac{\mu_t}{m} A^* r",
    source="RWF Lab",
    steps=steps(1.2),  # a slight overshoot is quicker, and shakes z out of shallow false minima
    start=INITIALIZERS["optimal"],
    passes=_passes,
    batch_size=MINIBATCH,
    scales_itself=True,
    replaces_zero_start=True,
)
