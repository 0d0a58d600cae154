"""`simulate`: a seeded phase retrieval problem whose answer is known."""

import math
from dataclasses import dataclass, field

import numpy as np

from .. import checks
from ..arrays import Array, norm
from ..checks import InputError
from ..instruments.masks.coded_diffraction import CodedDiffraction
from ..metrics import relative
from ..seeds import Stream, generator
from .matrices import check_matrix, distort
from .models import MODELS
from .noise import NOISE_MODELS, check_noise
from .signals import SIGNALS, make_signal, sparse_signal

MAX_ENTRIES = 1e9  # of a Gaussian matrix: 8 GB if real
MAX_MEASUREMENTS = 1e8


@dataclass(frozen=True, eq=False)
class Problem:
    """y = |A x| + w.

    `snr_db` is 20 log₁₀(‖Ax‖ / ‖w‖), infinite without noise. `noise_floor` is ‖w‖ / (√m ‖x‖) at the
    paper's scale of A: its stability theorem bounds the final relative error by a multiple of this.
    """

    A: Array | CodedDiffraction = field(repr=False)
    y: Array = field(repr=False)
    x: Array = field(repr=False)
    snr_db: float
    noise_floor: float


def count_measurements(model: str, n: int, ratio: float) -> int:
    """m for these settings, after checking them."""
    chosen = MODELS[checks.choice("model", model, MODELS)]
    n, ratio = checks.integer("n", n, 1, int(MAX_MEASUREMENTS)), checks.positive("ratio", ratio)
    if ratio != chosen.nearest_ratio(ratio):
        raise InputError(f"ratio = {ratio:g}: with coded diffraction, m/n counts masks. Give a whole number.")
    if ratio * n > MAX_MEASUREMENTS or chosen.stored_entries(n, ratio) > MAX_ENTRIES:
        raise InputError(
            f"n = {n} with ratio = {ratio:g} is past the limits of m ≤ {MAX_MEASUREMENTS:.0e} and, for "
            f"Gaussian models, m·n ≤ {MAX_ENTRIES:.0e}. Lower n or ratio."
        )
    return max(1, round(ratio * n))


def _signal(kind: str, n: int, sparsity: int | None, is_complex: bool, seed: int) -> Array:
    rng = generator(seed, Stream.SIGNAL)
    if sparsity is None:
        return make_signal(kind, n, is_complex, rng)
    if kind != "random":
        raise InputError(f"signal = {kind!r} has a shape of its own. With a sparsity, choose 'random'.")
    return sparse_signal(n, checks.integer("sparsity", sparsity, 1, n), is_complex, rng)


def simulate(
    model: str = "real",
    n: int = 1000,
    ratio: float = 8,
    noise: str | None = None,
    noise_level: float = 0.0,
    seed: int = 0,
    *,
    signal: str = "random",
    matrix: str = "gaussian",
    sparsity: int | None = None,
) -> Problem:
    """Draw a signal of length n and measure it m = ratio · n times.

    Args:
        model: "real" or "complex" Gaussian rows, or "cdp": `ratio` four-phase masks on a complex signal.
        noise: None, "gaussian", "bounded", "poisson" or "outliers".
        noise_level: For gaussian, the standard deviation over the rms magnitude; for bounded,
            ‖w‖ / (√m ‖x‖); for poisson, the paper's α; for outliers, the share of bad measurements.
        signal: "random", "waves", "steps" or "spikes".
        matrix: "gaussian", or a way to break that assumption in the real and complex models:
            "uneven-rows", "uneven-columns", "correlated" or "heavy-tails".
        sparsity: The random signal has only this many entries that are not zero.
    """
    m, n = count_measurements(model, n, ratio), int(n)
    check_noise(noise, noise_level)
    check_matrix(matrix, model)
    chosen = MODELS[model]
    x = _signal(checks.choice("signal", signal, SIGNALS), n, sparsity, not chosen.is_real, seed)
    A, signal_norm = chosen.draw(m, n, generator(seed, Stream.DESIGN)), norm(x) * chosen.entry_size(n)
    if isinstance(A, np.ndarray):
        distort(A, matrix, generator(seed, Stream.DESIGN, 1))
    y = clean = np.abs(A @ x)
    if noise and noise_level:
        y = NOISE_MODELS[noise].apply(clean, noise_level, signal_norm, generator(seed, Stream.NOISE))
    noise_norm = norm(y - clean)
    snr_db = 20 * math.log10(norm(clean) / noise_norm) if noise_norm else math.inf
    return Problem(A, y, x, snr_db, relative(noise_norm / math.sqrt(m), signal_norm))
