"""Solve a user's measurements, and run the extra fits that say whether to trust the result."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..seeds import Stream, generator
from ..solving.options import Options
from ..solving.results import Progress, Result, Status
from ..solving.run import Run
from ..solving.solver import Callback, drive, solve
from . import held_out
from .comparison import distance
from .fits import Fits, Watcher
from .loading import Measurements
from .roles import Kind
from .scan_trust import judge_scan
from .trust import Findings, judge
from .verdict import Trust, Verdict

DEFAULT_PASSES = {Kind.PATTERN: 6000}  # room for several restarts
_NOISE_OR_STUCK, _CONJUGATE = "no exact fit", "conjugate of the result"
_NO_FAULT = ("(masked or NaN)", _NOISE_OR_STUCK, _CONJUGATE)  # words of the notes that name no fault
_UNCHECKED = Verdict(Trust.UNKNOWN, ("The run was stopped before the check had ended.",))


@dataclass(frozen=True)
class Method:
    """None takes what suits the measurements. A `constraint` of "none" overrules their suggestion."""

    algorithm: str = "auto"
    constraint: str | None = None
    max_passes: int | None = None
    tol: float = Options.tol
    seed: int = 0

    def arguments(self, data: Measurements) -> dict[str, Any]:
        """For `solve`."""
        passes = DEFAULT_PASSES.get(data.kind, Options.max_passes) if self.max_passes is None else self.max_passes
        constraint = None if self.constraint == "none" else self.constraint or data.constraint
        return vars(self) | {"constraint": constraint, "max_passes": passes}


@dataclass(frozen=True, eq=False)
class Recovery:
    result: Result
    verdict: Verdict
    arguments: dict[str, Any]  # with which `solve` gives this result
    fit: int  # which of the fits gave it
    as_complex: bool = False  # `solve` was given a real matrix as a complex one
    notes: tuple[str, ...] = ()


def recover(data: Measurements, method: Method, watch: Watcher = lambda _: None) -> Recovery:
    fits = Fits(data, watch)
    arguments = method.arguments(data)
    if data.kind is Kind.SCAN:
        recovery = _recover_scan(fits, arguments)
    else:
        recovery = _recover(fits, data.A, arguments)
        recovery = _retry_as_complex(fits, recovery) or recovery
    notes = [*recovery.notes, *recovery.result.notes]
    if recovery.as_complex:  # its own note says this
        notes = [note for note in notes if _CONJUGATE not in note]
    if recovery.verdict.trust is Trust.YES:  # the check has answered this doubt
        notes = [note for note in notes if _NOISE_OR_STUCK not in note]
    if method.constraint is None and data.constraint:
        notes.insert(0, f"The object was taken to be {data.constraint}. If it is not, choose another constraint.")
    return replace(recovery, notes=tuple(notes))


def _recover_scan(fits: Fits, arguments: dict[str, Any]) -> Recovery:
    data = fits.data
    Run(data.A, data.y, Options(**arguments))  # this refuses bad settings before the check takes its time
    report = fits.callback("Checking, with a tenth of the frames left out", 0.3, is_trial=True)
    latest: list[Progress] = []
    history: list[tuple[float, float]] = []

    def keep_and_report(progress: Progress) -> object:
        latest[:] = [progress]
        history.append((progress.residual, progress.seconds))
        return report(progress)

    verdict = judge_scan(data.A, data.y, seed=arguments["seed"], callback=keep_and_report)
    if verdict is None:
        (last,), (residuals, seconds) = latest, np.transpose([history[0], *history])
        trial = Result(last.x, Status.CANCELLED, last.passes, residuals, None, seconds, extras=last.extras)
        note = (
            "This is the check's trial fit, without a tenth of the frames. A fit to all of them will differ a little."
        )
        return Recovery(trial, _UNCHECKED, arguments, fits.count, notes=(note,))
    result = solve(data.A, data.y, **arguments, callback=fits.callback("Fitting all the frames", 1))
    return Recovery(result, _unless_unfinished(verdict, result), arguments, fits.count)


def _unless_unfinished(verdict: Verdict, result: Result) -> Verdict:
    """A scan's check vouches for the data and the geometry, and not for a fit that was cut short."""
    if verdict.trust is not Trust.YES or result.residuals[-1] <= 1.1 * (verdict.held_out or np.inf):
        return verdict
    shortfall = f"But this fit ended early, at a residual of {result.residuals[-1]:.2g}. Let it run longer."
    return replace(verdict, trust=Trust.DOUBTFUL, evidence=(*verdict.evidence, shortfall))


def _recover(fits: Fits, A: Any, arguments: dict[str, Any]) -> Recovery:
    data, seed = fits.data, arguments["seed"]
    result = solve(A, data.y, **arguments, callback=fits.callback("Fitting all the data", 0.35))
    fit = fits.count
    if result.status is Status.DIVERGED:
        return Recovery(result, Verdict(Trust.NO, (result.status.message,)), arguments, fit)
    if fits.was_stopped:
        return Recovery(result, _UNCHECKED, arguments, fit)

    other: dict[str, Any] = arguments | {"seed": seed + 1} | ({} if data.kind is Kind.PATTERN else {"init": "random"})
    second = solve(A, data.y, **other, callback=fits.callback("Trying a second start", 0.65))
    if fits.was_stopped:
        return Recovery(result, _UNCHECKED, arguments, fit)
    if second.residuals[-1] < 0.5 * result.residuals[-1] and result.residuals[-1] > 1e-6:
        result, second, arguments, fit = second, result, other, fits.count

    disagreement = distance(data, second.x, result.x)
    is_noisy = result.residuals[-1] > 1e-8 and (result.residuals[-1] < 0.1 or disagreement < 0.5)  # and not just wrong
    turns, trials = held_out.tenths(data, generator(seed, Stream.TRIAL), is_noisy), []
    for turn, left_out in enumerate(turns, 1):
        callback = fits.callback("Checking, with a tenth left out", 0.65 + 0.35 * turn / len(turns), is_trial=True)
        trials.append(_trial(A, np.where(left_out, np.nan, data.y), arguments, callback))
        if fits.was_stopped:
            return Recovery(result, _UNCHECKED, arguments, fit)
    # A trial that got stuck, where others did not, shows bad luck with a start and nothing about the data.
    best = min((trial.residuals[-1] for trial in trials), default=np.inf)
    ended = [
        (left_out, trial.x)
        for left_out, trial in zip(turns, trials, strict=True)
        if trial.residuals[-1] <= max(3 * best, 1e-6)
    ]
    count, unknowns = int(np.count_nonzero(~np.isnan(data.y))), _unknowns(data, result)
    findings = Findings(
        kind=data.kind,
        measurements=count,
        unknowns=unknowns,
        residual=float(result.residuals[-1]),
        prediction=held_out.compare(data, A, ended) if ended else None,
        trial_residual=float(best),
        second_residual=float(second.residuals[-1]),
        typical_misfits=(held_out.typical_misfit(data, A, result.x), held_out.typical_misfit(data, A, second.x)),
        disagreement=disagreement,
        likely_error=held_out.likely_error(data, result.x, ended, count - unknowns),
        faults=tuple(note for note in result.notes if not any(words in note for words in _NO_FAULT)),
        is_autocorrelation=_is_autocorrelation(data, result.x),
    )
    return Recovery(result, judge(findings), arguments, fit)


def _trial(A: Any, y: Array, arguments: dict[str, Any], callback: Callback) -> Result:
    """`solve`, without its search for the cause of a poor fit."""
    run = Run(A, y, Options(**arguments))
    drive(run, callback)
    return run.result()


def _is_autocorrelation(data: Measurements, x: Array) -> bool:
    """Intensities are themselves a pattern's magnitudes: those of the autocorrelation, whose phases are all zero."""
    if data.kind is not Kind.PATTERN:
        return False
    y = np.where(np.isnan(data.y), np.abs(data.A @ x), data.y)
    return distance(data, x, np.fft.ifftn(np.fft.ifftshift(y) if data.A.centered else y, norm="ortho")) < 0.05


def _unknowns(data: Measurements, result: Result) -> int:
    if data.kind is Kind.PATTERN:  # a real object has half the unknowns, but its pattern holds each magnitude twice
        return 2 * int(result.extras.get("support", data.A.support).sum())
    return result.x.size * (2 if np.iscomplexobj(result.x) else 1)


def _retry_as_complex(fits: Fits, real: Recovery) -> Recovery | None:
    """`solve` takes a real matrix to mean a real signal, but light through a real matrix is often complex."""
    data, misfit = fits.data, real.verdict.held_out
    if data.kind is not Kind.MATRIX or data.A.dtype.kind == "c" or real.arguments["constraint"] or fits.was_stopped:
        return None
    if not misfit or misfit < 1e-4 or data.y.size < 3 * data.A.shape[1]:
        return None
    # A spectral start from a real matrix is real, and the updates would keep it so.
    A, arguments = data.A.astype(complex), real.arguments | {"init": "random"}
    glance = arguments | {"max_passes": min(arguments["max_passes"], 200)}
    trial = _trial(A, data.y, glance, fits.callback("Trying a complex signal", 1, is_trial=True))
    if fits.was_stopped or trial.residuals[-1] > 0.6 * real.result.residuals[-1]:
        return None
    found = _recover(fits, A, arguments)
    if found.verdict.held_out is None or found.verdict.held_out > 0.6 * misfit:
        return None
    note = (
        "The matrix is real, but a complex signal predicts the measurements far better than a real one, so x is "
        "complex. Its conjugate gives the same magnitudes, and may be the one that you are after."
    )
    return replace(found, as_complex=True, notes=(note,))
