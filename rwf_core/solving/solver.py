"""`solve`: recover a signal from magnitudes."""

from collections.abc import Callable
from typing import Any, Protocol

from numpy.typing import ArrayLike

from ..algorithms.base import Algorithm
from ..checks import InputError
from ..initializers import PAPER_THRESHOLDS, Thresholds
from .diagnosis import diagnose
from .options import Options
from .results import Progress, Result, Status
from .run import Run

Callback = Callable[[Progress], object]


class Advancing(Protocol):
    status: Status | None

    @property
    def passes(self) -> int: ...
    def advance(self) -> None: ...
    def progress(self) -> Progress: ...


def solve(
    A: Any,
    y: ArrayLike,
    algorithm: str | Algorithm = "auto",
    *,
    init: str | ArrayLike | None = None,
    step: float | None = None,
    batch_size: int | None = None,
    constraint: str | None = None,
    max_passes: int = 1000,
    tol: float = 1e-10,
    truth: ArrayLike | None = None,
    seed: int = 0,
    callback: Callback | None = None,
    sampling: str = "shuffle",
    init_thresholds: Thresholds = PAPER_THRESHOLDS,
    sparsity: int | None = None,
) -> Result:
    """Find x with |A x| = y, up to a global phase.

    Args:
        A: An array (a real one means a real signal), a sparse matrix, a SciPy or PyLops operator, one of this
            package's such as `CodedDiffraction`, or anything with signal_shape, data_shape, forward and adjoint.
        y: The measured magnitudes, not their squares. Masked entries and NaN count as not measured.
        algorithm: auto, rwf, irwf, minibatch-irwf, kaczmarz, block-kaczmarz, wf, twf, itwf, altmin,
            taf, raf, median-rwf, vamp, sparta, phaselift, phasemax, lbfgs, er, hio, raar or shrinkwrap.
            Or an `Algorithm` of your own.
        init: rwf, wf, twf, taf, optimal, random, flat, or an array. None is the algorithm's own.
        step: In the paper's units (μ for batch methods, ρ₀ for incremental ones), however A is scaled.
        batch_size: Rows per update of an incremental method. Coded diffraction always takes one mask.
        constraint: None, "real" or "nonnegative".
        max_passes: The most passes over the data; 0 returns the starting point.
        tol: Stop at this residual ‖|Az| − y‖ / ‖y‖. 0 turns off this stop and the stop on settling.
        truth: The true signal. It only fills `errors`.
        seed: For the start and the order of the batches.
        callback: Receives a `Progress` after each pass, and cancels the run by returning True.
        sampling: "shuffle" visits every row once per pass; "independent" draws each batch afresh,
            as the paper's Algorithms 2 and 3 state.
        init_thresholds: (α_l, α_u) of the rwf initializer.
        sparsity: At most this many entries of x are not zero. For auto and sparta.
    """
    name, own = ("auto", algorithm) if isinstance(algorithm, Algorithm) else (algorithm, None)
    options = Options(
        name, init, step, batch_size, constraint, max_passes, tol, seed, sampling, init_thresholds, sparsity
    )
    check_callback(callback)
    run = Run(A, y, options, truth, algorithm=own)
    drive(run, callback)
    return run.result(diagnose)


def check_callback(callback: object) -> None:
    if callback is not None and not callable(callback):
        raise InputError(f"callback = {callback!r} cannot be called. Give a function of one argument, or None.")


def drive(run: Advancing, callback: Callback | None) -> None:
    """Advance a run until it ends or the callback cancels it."""
    while run.status is None:
        passes_before = run.passes
        run.advance()
        if callback and run.passes > passes_before and callback(run.progress()):
            return
