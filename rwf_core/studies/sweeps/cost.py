"""A rough forecast of a sweep's running time, to tell what a shared server can take on."""

import math
from collections import Counter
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


def _lifted_seconds(sweep: Sweep, m: float, n: int) -> float:
    """PhaseLift factors an m×m matrix once, and in each pass an n×n one."""
    one_pass = 2e-4 + (1e-9 * (n**3 + m * m) + 1.5e-10 * m * n * n) * (1 if MODELS[sweep.model].is_real else 2.5)
    is_easy = m >= 6 * n and sweep.noise is None and sweep.experiment != "race" and not sweep.all_passes
    return 2e-10 * m**3 + one_pass * min(sweep.max_passes, 60 + n if is_easy else 1000)


def _run_seconds(sweep: Sweep, algorithm: str, n: int, ratio: float) -> float:
    model, m, batch = MODELS[sweep.model], ratio * n, ALGORITHMS[algorithm].batch_size
    if algorithm == "phaselift":
        return _lifted_seconds(sweep, m, n)
    updates = 0 if batch is None else ratio if model.uses_masks else math.ceil(m / min(batch, n / 2))
    arithmetic = m * (model.seconds_per_measurement + n * model.seconds_per_entry)
    one_pass = arithmetic + _PER_UPDATE * (3 + updates)
    return _likely_passes(sweep, algorithm, ratio) * one_pass + _SET_UP_PASSES * (arithmetic + _PER_UPDATE)


def forecast_seconds(sweep: Sweep) -> float:
    """Good to a factor of about three."""
    repeats = Counter(variant.algorithm for variant in sweep.variants())
    one_each = (
        count * _run_seconds(sweep, algorithm, n, ratio)
        for n, ratio, (algorithm, count) in product(sweep.n, sweep.ratios, repeats.items())
        if ALGORITHMS[algorithm].fits(round(ratio * n), n)
    )
    return sweep.trials * len(sweep.levels) * sum(one_each)
