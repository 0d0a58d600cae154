"""From what the standard check found to a verdict."""

from dataclasses import dataclass

from ..instruments.common.instrument import Instrument
from ..instruments.common.verdict import Trust, Verdict
from ..notes import Note
from .held_out import Prediction

# The misfit on the measurements left out, as a share of a featureless guess's.
_PREDICTS_WELL, _PREDICTS_NOTHING = 0.5, 0.9
_FITS_NOTHING = 0.7  # the same share, for the residual
_SAME_ANSWER, _OTHER_ANSWER = 0.1, 0.3  # relative distances
_ROUGH, _DROWNED = 0.2, 0.5  # likely errors, relative to the result with its noise
_AS_CLOSE_A_FIT = 1.25  # times the residual
_PULLED = 0.25  # a typical misfit
_EXACT = 1e-6  # a residual
_FEW = 2.0  # measurements per real unknown, below which a solver may fail on good data


@dataclass(frozen=True)
class Findings:
    instrument: Instrument
    measurements: int
    unknowns: int  # real numbers: a complex value counts twice
    residual: float  # of the result, on all the measurements
    prediction: Prediction | None  # None if no measurement could be spared
    trial_residual: float  # of the fits that made the prediction
    second_residual: float  # from a second start
    typical_misfits: tuple[float, float]  # of the result and of the second start; wild values do not move them
    disagreement: float  # between the two starts' answers
    likely_error: float | None  # from how far the answer moves when measurements are left out
    faults: tuple[Note, ...] = ()  # what the solver's notes found wrong; some of it can hide behind a perfect fit
    doubt: str = ""  # the instrument's own


def judge(found: Findings) -> Verdict:
    trust, advice = _decide(found)
    if any(fault.code == "intensities" for fault in found.faults):
        trust, advice = Trust.NO, "The measurements look like intensities, and were taken for magnitudes."
    elif _is_pulled_by_wild_values(found):
        trust, advice = Trust.NO, "A few wild values have pulled the fit away from the others."
    elif found.doubt and trust is Trust.YES:
        trust, advice = Trust.DOUBTFUL, found.doubt
    elif found.faults and trust is Trust.YES:
        trust, advice = Trust.DOUBTFUL, "But a good fit does not rule out the fault that the notes name."
    evidence = tuple(filter(None, (_on_prediction(found), _on_starts(found), _on_error(found, trust), advice)))
    checked, unchecked = _checked(found), found.instrument.on_faith
    if not (prediction := found.prediction):
        return Verdict(trust, evidence, disagreement=found.disagreement, checked=checked, unchecked=unchecked)
    misfits = prediction.fit, prediction.featureless, found.trial_residual
    figures = *misfits, found.disagreement, found.likely_error
    return Verdict(trust, evidence, *figures, checked=checked, unchecked=unchecked)


def _checked(found: Findings) -> tuple[str, ...]:
    tests = {
        "the prediction of measurements left out": found.prediction is not None,
        "a second start": True,
        "how far noise moves the answer": found.likely_error is not None,
    }
    return tuple(name for name, was_made in tests.items() if was_made)


def _decide(found: Findings) -> tuple[Trust, str]:
    ratio = found.prediction.ratio if found.prediction else float("inf")
    counts = f"{found.measurements:,} measurements for {found.unknowns:,} real unknowns"
    is_scarce = found.prediction is None or 0.9 * found.measurements < _FEW * found.unknowns
    differ = _is_rival(found) and found.disagreement > _OTHER_ANSWER
    if ratio <= _PREDICTS_WELL:
        return _decide_after_good_prediction(found)
    if is_scarce:
        spare = f"With {counts}, too few can be spared for a fair test. {found.instrument.fewer_unknowns}".strip()
        if found.prediction and found.residual > _FITS_NOTHING * found.prediction.featureless:
            return Trust.NO, f"Even the measurements that it saw are fitted poorly. {found.instrument.causes}"
        if found.measurements <= found.unknowns:
            return Trust.NO, f"{spare} So few are fitted by many signals. Measure more."
        if differ or (found.residual > 0.1 and found.disagreement > _OTHER_ANSWER):
            return Trust.NO, f"{spare} Measure more, or give a constraint."
        return Trust.UNKNOWN, f"{spare} Measure more to be sure."
    assert found.prediction
    if found.residual <= _EXACT and found.disagreement <= 100 * _EXACT:
        return Trust.YES, "The trial got stuck, but so many measurements are not fitted exactly by chance."
    if found.prediction.typical_ratio <= _PREDICTS_WELL / 2 and not differ:
        return Trust.DOUBTFUL, "Most of them are predicted well, and a few are far off. Those may be wild values."
    is_steady = (
        found.prediction.beats_chance and found.disagreement <= _SAME_ANSWER and not found.instrument.is_oversampled
    )
    if (ratio >= _PREDICTS_NOTHING and not is_steady) or differ:
        return Trust.NO, found.instrument.causes
    if (found.likely_error or 0) > _DROWNED:
        return Trust.NO, f"The noise drowns the signal, or the model is off. {found.instrument.causes}"
    return (
        Trust.DOUBTFUL,
        f"That is little better than guessing: the noise is strong, or the model is off. {found.instrument.causes}",
    )


def _decide_after_good_prediction(found: Findings) -> tuple[Trust, str]:
    assert found.prediction
    if found.residual > max(3 * found.prediction.fit, 3 * found.trial_residual, 1e-3):
        return Trust.NO, "But the fit to all the measurements got stuck further from them. Try another seed."
    if _is_rival(found) and found.disagreement > max(
        _SAME_ANSWER, found.prediction.fit * (not found.instrument.is_oversampled)
    ):
        trust = Trust.NO if found.disagreement > _OTHER_ANSWER else Trust.DOUBTFUL
        cure = found.instrument.causes if found.instrument.is_oversampled else "Measure more, or give a constraint."
        return trust, f"So the measurements do not settle on one signal. {cure}"
    if (error := found.likely_error or 0) > _ROUGH:
        return (
            Trust.NO if error > _DROWNED else Trust.DOUBTFUL,
            "Part of the signal is measured too weakly for this noise, as through an ill-conditioned matrix. "
            "Measure more, or with less noise, or give a constraint.",
        )
    # Neighbors in an oversampled pattern predict each other, even through a wrong object.
    if found.instrument.is_oversampled and found.disagreement > _SAME_ANSWER and found.residual > 100 * _EXACT:
        return (
            Trust.DOUBTFUL,
            f"For {found.instrument.label}, only two starts that agree are good evidence. {found.instrument.causes}",
        )
    return Trust.YES, ""


def _is_pulled_by_wild_values(found: Findings) -> bool:
    """A robust method leaves a large residual too, but it fits the typical measurement."""
    return any(fault.code == "wild-values" for fault in found.faults) and found.typical_misfits[0] > _PULLED


def _is_rival(found: Findings) -> bool:
    """A second start that got stuck at a worse fit says nothing against the first."""
    first, second = found.typical_misfits
    if not found.instrument.is_oversampled and second > max(3 * first, 1e-4):
        return False
    return found.second_residual <= max(_AS_CLOSE_A_FIT * found.residual, _EXACT)


def _on_prediction(found: Findings) -> str:
    if not (prediction := found.prediction):
        return ""
    return (
        f"With a tenth of the measurements left out, the fit predicts them with a misfit of {prediction.fit:.2g}, "
        f"against {prediction.featureless:.2g} for a featureless guess."
    ) + f" Photon noise alone gives {prediction.noise:.2g}." * (prediction.noise > 0.3 * prediction.fit)


def _on_error(found: Findings, trust: Trust) -> str:
    """The estimate holds only if the model is right, so beside a failed prediction a small one would mislead."""
    error = found.likely_error or 0
    if error > _ROUGH and found.prediction and found.prediction.ratio <= _PREDICTS_WELL:
        size = f"about {error:.0%}" if error < 0.9 else "as large as the result"
        return f"But the answer moves so far when they are left out that its error is probably {size}."
    if trust is Trust.YES and 1e-4 < error <= _ROUGH:
        return f"Noise probably leaves an error of about {100 * error:.2g}%."
    return ""


def _on_starts(found: Findings) -> str:
    if found.disagreement <= _SAME_ANSWER:
        margin = f", to within {100 * found.disagreement:.2g}%" if found.disagreement > 1e-4 else ""
        return f"Two different starts give the same answer{margin}."
    if _is_rival(found):
        return f"Two different starts fit about equally well, with answers that differ by {found.disagreement:.0%}."
    figures = f", with a residual of {found.second_residual:.2g} against {found.residual:.2g}"
    return f"A second start got stuck at a worse fit{figures * (found.second_residual > 1.1 * found.residual)}."
