"""Search for the support, average the starts that agree, and judge the result."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.fft

from ...arrays import Array, norm
from ...checks import InputError
from ...notes import Note
from ...solving.results import Result, Status
from ..common.fits import Arguments, Fits, Recovery
from ..common.verdict import UNCHECKED, Trust
from . import candidates
from .averaging import RESOLVED, difference, laid_over, resolution, transfer_function
from .descent import LARGEST_SHARE, Answer, Fitter, Update, in_the_middle
from .judging import Findings, judge
from .search import SAME, Search, Start, Stopped, Watch
from .speckles import envelope

# Like the verdict's thresholds, these were set with `python -m benchmarks.verdict pattern --tuning`.
_AS_CLOSE_A_FIT = 1.5  # times the residual
_AS_GOOD = 1.15  # times the score
_NUDGE = 1.5  # times the light on the missing pixels; a change that the fit must undo
_ROOM = 1.6  # times the size of the support
_ECHO, _MOVED = 0.15, 0.2  # relative distances
_EXACT = 1e-5  # a residual, near what single precision reaches


def conclude(search: Search, pick: int | None, fits: Fits, arguments: Arguments) -> Recovery:
    """`pick` is the number of the candidate that the user has chosen."""
    pattern = search.pattern
    try:
        search.run(fits)
        offered = candidates.candidates(search)
        if pick is not None and not 1 <= pick <= len(offered):
            raise InputError(f"candidate = {pick} is not among those found. Choose from 1 to {len(offered)}.")
        chosen = offered[(pick or 1) - 1]
        start = next(each for each in search.starts if chosen in (each.refined, *each.answers))
        others = [each.refined for each in search.starts if each.refined and each is not start]
        if chosen is not offered[0]:
            watch = Watch(search, fits, f"Going on with candidate {pick}", 1.0)
            chosen, start = search.refined(chosen, watch, effort=4), watch.start
        roomy = search.refined(_nudged(search, chosen), Watch(search, fits, "Trying a larger support", 1.0), room=_ROOM)
    except Stopped:
        return _stopped(search, arguments)

    distances = {each: difference(each.z, chosen.z) for each in others}
    nearest = min(distances.values())
    agreeing = [each for each in others if distances[each] <= SAME]
    overlaid = {each: laid_over(each.z, chosen.z) for each in agreeing}
    peers = [
        each
        for each in agreeing
        if each.is_nonnegative == chosen.is_nonnegative and each.residual <= _AS_CLOSE_A_FIT * chosen.residual
    ]
    averaged = [chosen.z, *(overlaid[each] for each in peers)]
    mean = _mean(search, chosen, averaged)
    findings = Findings(
        starts=len(search.starts),
        agreeing=1 + len(agreeing),
        nearest=nearest,
        spread=float(np.median([distances[each] for each in peers] or [nearest])),
        rival=max((far for each, far in distances.items() if each.score <= _AS_GOOD * chosen.score), default=0.0),
        residual=mean.residual,
        misfit=chosen.misfit,
        **_on_the_pattern(search, mean.z),
        looseness=difference(roomy.z, chosen.z),
        is_best=pick in (None, 1),
    )
    verdict, area = judge(findings), float(np.prod(pattern.zoom))
    result = _result(mean, start, search, Status.CONVERGED if mean.residual < _EXACT else Status.SETTLED)
    extras, notes = dict(result.extras), [_on_choice(search, chosen, round(chosen.size * area), len(averaged))]
    if agreeing:
        transfer = transfer_function([chosen.z, *overlaid.values()], search.y)
        finest = resolution(transfer) * float(pattern.zoom.max())
        extras |= {"prtf": transfer / [pattern.zoom.max(), 1], "resolution": np.array(finest)}
        notes.append(_on_resolution(finest, 1 + len(agreeing), finest <= pattern.zoom.max()))
    if len(offered) > 1 and (verdict.trust is not Trust.YES or pick):
        extras |= candidates.as_extras(offered, pick or 1, search.unit, area)
        cure = "To go on with another, give --candidate and its number."
        shown = f"{len(offered)} candidates are shown side by side, and the result is number {pick or 1}."
        notes.append(Note(f"The evidence does not decide. {shown} {cure}", "candidates", cure=cure))
    used = arguments | {"constraint": "nonnegative" if chosen.is_nonnegative else None}
    return Recovery(replace(result, extras=extras), verdict, used, start.fit, tuple(notes))


def change_with_more_room(y: Array, x: Array, support: Array) -> float:
    """How far a fit moves in a support that is two pixels wider, if it then fits far better. Otherwise 0."""
    from scipy.ndimage import maximum_filter

    if (wider := maximum_filter(support, 5, mode="wrap")).mean() > LARGEST_SHARE:
        return 0.0
    fitter = Fitter(y, np.zeros(y.shape, bool), np.isrealobj(x) and x.min() >= 0)
    z = x.astype(np.float32 if fitter.is_nonnegative else np.complex64)
    roomy = fitter.reduced(fitter.advanced(z.copy(), wider, Update(False, 0.95), 200), wider, 30)
    is_better = _AS_CLOSE_A_FIT * fitter.answer(roomy, wider).residual < fitter.answer(z, support).residual
    return moved if is_better and (moved := difference(roomy, z)) > _MOVED else 0.0


def _nudged(search: Search, answer: Answer) -> Answer:
    """With more light on the missing pixels. All starts err alike there, so their agreement proves nothing."""
    z = scipy.fft.ifft2(scipy.fft.fft2(answer.z) * np.where(np.isnan(search.y), _NUDGE, 1))
    return replace(answer, z=(z.real if answer.is_nonnegative else z).astype(answer.z.dtype))


def _mean(search: Search, chosen: Answer, pictures: list[Array]) -> Answer:
    fitter = Fitter(search.y, np.zeros(search.y.shape, bool), chosen.is_nonnegative)
    if len(pictures) == 1:
        return chosen
    mean = np.mean(pictures, axis=0)
    support = chosen.support | fitter.brightest(mean, chosen.size, 0.5)
    return fitter.answer(fitter.onto_support(mean, support), support)


def _on_the_pattern(search: Search, z: Array) -> dict:
    from scipy.ndimage import convolve

    y, left_out, missing = search.y, search.left_out, np.isnan(search.y)
    fit = np.abs(scipy.fft.fft2(z, norm="ortho"))
    guess = scipy.fft.ifftshift(envelope(scipy.fft.fftshift(y), scipy.fft.fftshift(~missing & ~left_out)))
    # A wrong object misses by whole speckles. What changes from one pixel to the next is noise.
    grain = convolve(fit - y, np.outer([1, -2, 1], [1, -2, 1]) / 6, mode="wrap")[left_out]
    relative: Callable[[Array], float] = lambda gap: norm(np.nan_to_num(gap)) / (norm(y[left_out]) or np.inf)  # noqa: E731
    # Intensities are themselves a pattern's magnitudes: the autocorrelation's, whose phases are all zero.
    echo = scipy.fft.ifft2(np.where(missing, fit, y), norm="ortho")
    return {
        "featureless": relative((guess - y)[left_out]),
        "noise": relative(grain),
        "unseen": float(np.sum(fit[missing] ** 2) / (np.sum(fit**2) or 1)),
        "is_echo": difference(z, echo) < _ECHO,
    }


def _result(answer: Answer, start: Start, search: Search, status: Status) -> Result:
    z, support = in_the_middle(answer.z, answer.support)
    x, support = search.pattern.enlarged(z.astype(np.result_type(z, float)) * search.unit, support)
    residuals = np.array([*start.residuals[:-1], answer.residual])
    return Result(x, status, len(residuals) - 1, residuals, None, np.array(start.seconds), (), {"support": support})


def _stopped(search: Search, arguments: Arguments) -> Recovery:
    """The best so far."""
    held = {each: start for start in search.starts for each in (start.refined, start.latest, *start.answers) if each}
    best = min(held, key=lambda each: each.score)
    return Recovery(_result(best, held[best], search, Status.CANCELLED), UNCHECKED, arguments, held[best].fit)


def _on_choice(search: Search, chosen: Answer, size: int, averaged: int) -> Note:
    kind = "non-negative" if chosen.is_nonnegative else "complex"
    tried = " Both kinds of object were tried." * (len(search.constraints) > 1)
    mean = f" It is the mean of {averaged} starts." * (averaged > 1)
    return Note(f"The result is {kind}, in a support of about {size:,} pixels.{tried}{mean}", "constraint")


def _on_resolution(finest: float, starts: int, is_to_the_edge: bool) -> Note:
    course = f"stays above {RESOLVED} to the pattern's edge" if is_to_the_edge else f"falls below {RESOLVED} there"
    return Note(
        f"The resolution is about {finest:.2g} pixel{'s' * (round(finest, 1) != 1)} (half a period): "
        f"the phase retrieval transfer function of {starts} starts {course}.",
        "resolution",
    )
