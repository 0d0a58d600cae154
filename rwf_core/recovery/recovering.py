"""`recover`: solve a user's measurements, and run the extra fits that say whether to trust the result."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import InputError
from ..instruments import INSTRUMENTS
from ..instruments.common.fits import Arguments, Fits, Recovery, Watcher
from ..instruments.common.instrument import Instrument, Measurements
from ..instruments.common.verdict import UNCHECKED, Trust, Verdict
from ..notes import Note
from ..operators import as_operator
from ..seeds import Stream, generator
from ..solving.missing import with_gaps
from ..solving.options import Options
from ..solving.results import Status
from ..solving.solver import check_callback, solve
from . import held_out
from .comparison import distance
from .trust import Findings, judge


@dataclass(frozen=True)
class FitSettings:
    """See `recover` for the meaning of each."""

    algorithm: str = "auto"
    constraint: str | None = None
    max_passes: int | None = None
    tol: float = Options.tol
    seed: int = 0
    sparsity: int | None = None

    def __post_init__(self) -> None:
        checks.choice("constraint", self.constraint, (None, "none", "real", "nonnegative"))
        Options(self.algorithm, max_passes=self.max_passes or 0, tol=self.tol, seed=self.seed, sparsity=self.sparsity)

    def arguments(self, data: Measurements) -> Arguments:
        passes = data.instrument.max_passes if self.max_passes is None else self.max_passes
        constraint = None if self.constraint == "none" else self.constraint or data.constraint
        given = {name: value for name, value in vars(self).items() if name != "sparsity" or value is not None}
        return given | {"constraint": constraint, "max_passes": passes}


def recover(
    A: Any,
    y: ArrayLike | None = None,
    *,
    algorithm: str = "auto",
    constraint: str | None = None,
    max_passes: int | None = None,
    tol: float = Options.tol,
    seed: int = 0,
    callback: Watcher | None = None,
    sparsity: int | None = None,
) -> Recovery:
    """Find the signal and test it, as `rwf-lab solve` does. The result has `x`, `trust`, `verdict` and `notes`.

    Args:
        A, y: What `load_measurements` returned, alone; or an operator and magnitudes, as `solve` takes them.
        algorithm, tol, seed, sparsity: As for `solve`.
        constraint: "real", "nonnegative" or "none". None takes what the measurements suggest.
        max_passes: For each fit. None takes what suits the instrument.
        callback: After each pass of each fit it receives `activity`, `share_done`, `fit` and `progress`.
            It stops the work by returning True.
    """
    settings = FitSettings(algorithm, constraint, max_passes, tol, seed, sparsity)
    check_callback(callback)
    if isinstance(A, Measurements) != (y is None):
        raise InputError("Give recover either what load_measurements returned, alone, or both A and y.")
    return fit_and_judge(A if y is None else _measurements(A, y), settings, callback or (lambda _: None))


def _measurements(A: Any, y: ArrayLike) -> Measurements:
    if isinstance(A, list | tuple | np.ndarray):
        A = checks.numbers("A", A)
    elif hasattr(A, "tocsr"):
        A = A.tocsr()
    operator = as_operator(A)
    instrument = next((each for each in INSTRUMENTS.values() if isinstance(A, each.operator_types)), Instrument())
    return Measurements(A, with_gaps(y, operator.data_shape), instrument, operator.signal_shape)


def fit_and_judge(data: Measurements, settings: FitSettings, watch: Watcher = lambda _: None) -> Recovery:
    fits = Fits(watch, data.instrument.usual_passes)
    fits.asked = vars(settings)
    recovery = data.instrument.recover(data, fits, settings.arguments(data), _standard_check)
    outdated = {note.code for note in recovery.notes}  # the check's own note says it better
    if recovery.trust is Trust.YES:
        outdated.add("no-exact-fit")
    notes = [*recovery.notes, *(note for note in recovery.result.notes if note.code not in outdated)]
    if settings.constraint is None and data.constraint and "constraint" not in outdated:
        taken = f"The object was taken to be {data.constraint}. If it is not, choose another constraint."
        notes.insert(0, Note(taken, "constraint"))
    return replace(recovery, notes=tuple(notes), asked=vars(settings), stopped_at=fits.stopped_at)


def _standard_check(data: Measurements, fits: Fits, arguments: Arguments) -> Recovery:
    A, instrument, seed = data.A, data.instrument, arguments["seed"]
    result = solve(A, data.y, **arguments, callback=fits.callback("Fitting all the data", 0.35))
    fit = fits.count
    if result.status is Status.DIVERGED:
        return Recovery(result, Verdict(Trust.NO, (result.status.message,)), arguments, fit)
    if fits.was_stopped:
        return Recovery(result, UNCHECKED, arguments, fit)

    other: dict[str, Any] = arguments | {"seed": seed + 1} | ({} if instrument.is_oversampled else {"init": "random"})
    second = solve(A, data.y, **other, callback=fits.callback("Trying a second start", 0.65))
    if fits.was_stopped:
        return Recovery(result, UNCHECKED, arguments, fit)
    if second.residuals[-1] < 0.5 * result.residuals[-1] and result.residuals[-1] > 1e-6:
        result, second, arguments, fit = second, result, other, fits.count

    disagreement = distance(data, second.x, result.x)
    is_noisy = result.residuals[-1] > 1e-8 and (result.residuals[-1] < 0.1 or disagreement < 0.5)  # and not just wrong
    turns = [each for each in instrument.left_out(data, generator(seed, Stream.TRIAL), is_noisy) if each.any()]
    trials = []
    for turn, left_out in enumerate(turns, 1):
        rest, until = np.where(left_out, np.nan, data.y), 0.65 + 0.35 * turn / len(turns)
        trials.append(fits.trial(A, rest, arguments, "Checking, with a tenth left out", until))
        if fits.was_stopped:
            return Recovery(result, UNCHECKED, arguments, fit)
    # A trial that got stuck, where others did not, shows bad luck with a start and nothing about the data.
    best = min((trial.residuals[-1] for trial in trials), default=np.inf)
    ended = [
        (left_out, trial.x)
        for left_out, trial in zip(turns, trials, strict=True)
        if trial.residuals[-1] <= max(3 * best, 1e-6)
    ]
    count, unknowns = int(np.count_nonzero(~np.isnan(data.y))), instrument.unknowns(data, result)
    if sparsity := arguments.get("sparsity"):
        unknowns = unknowns * int(sparsity) // result.x.size
    findings = Findings(
        instrument=instrument,
        measurements=count,
        unknowns=unknowns,
        residual=float(result.residuals[-1]),
        prediction=held_out.compare(data, ended) if ended else None,
        trial_residual=float(best),
        second_residual=float(second.residuals[-1]),
        typical_misfits=(held_out.typical_misfit(data, result.x), held_out.typical_misfit(data, second.x)),
        disagreement=disagreement,
        likely_error=held_out.likely_error(data, result.x, ended, count - unknowns),
        faults=tuple(note for note in result.notes if note.is_fault),
        doubt=instrument.doubt(data, result),
    )
    return Recovery(result, judge(findings), arguments, fit)
