"""A rough forecast of a sweep's running time, to tell what a shared server can take on."""

import math
from itertools import product

from ...algorithms import ALGORITHMS
from ...problems.models import MODELS
from .sweep import Sweep

# Seconds on one core of a current server.
_PER_UPDATE = 1.5e-5
_SET_UP_PASSES = 60  # drawing the problem and finding a spectral start


def _likely_passes(sweep: Sweep, algorithm: str, ratio: float) -> int:
    if sweep.all_passes:
        return sweep.max_passes
    limit = MODELS[sweep.model].information_limit
    if algorithm == "vamp":
        return min(sweep.max_passes, 500 if ratio < 1.3 * limit else 100)
    is_scarce = ratio < 3 * limit
    if ALGORITHMS[algorithm].batch_size:
        return min(sweep.max_passes, 500 if is_scarce else 30)
    return min(sweep.max_passes, 700 if is_scarce or algorithm == "wf" else 200)


def forecast_seconds(sweep: Sweep) -> float:
    """Good to a factor of about three."""
    model, total = MODELS[sweep.model], 0.0
    for n, ratio, algorithm in product(sweep.n, sweep.ratios, sweep.algorithms):
        m, batch = ratio * n, ALGORITHMS[algorithm].batch_size
        updates = 0 if batch is None else ratio if model.uses_masks else math.ceil(m / min(batch, n / 2))
        arithmetic = m * (model.seconds_per_measurement + n * model.seconds_per_entry)
        one_pass = arithmetic + _PER_UPDATE * (3 + updates)
        total += _likely_passes(sweep, algorithm, ratio) * one_pass + _SET_UP_PASSES * (arithmetic + _PER_UPDATE)
    return total * sweep.count_runs() / (len(sweep.n) * len(sweep.ratios) * len(sweep.algorithms))
