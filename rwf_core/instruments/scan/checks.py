"""Fit a scan, and say whether the result can be trusted."""

from collections.abc import Iterator
from dataclasses import replace

from ...notes import Note
from ...solving.options import Options
from ...solving.preparation import PreparedProblem
from ...solving.solver import solve
from ..common.fits import Arguments, Fits, Recovery
from ..common.instrument import Measurements
from ..common.verdict import UNCHECKED, Trust, Verdict
from .ambiguities import look_for_a_raster, try_another_model, watch_slow_phase
from .fitted import Finding, FittedScan, Stopped
from .frames import is_in_pixels
from .geometry_checks import WRONG_WAY, geometry_fault, measured_frames
from .prediction import CONVINCING, Misfits, predict
from .ptychography import Ptychography
from .rival_geometries import try_other_geometries

_FEWEST_FRAMES = 10
_FRAMES_WEIGHED = 64  # against the photon noise
# Shares of the variation between frames, apart from photon noise.
_GOOD, _POOR = 0.7, 0.4  # that the trial predicts
_COMPLETE = 0.995  # that the result explains; with steps 25% too long it can explain 98%
_INCOMPLETE = 0.88  # the measured scans in the docs reach 93%, and simulated ones with errors over 30% up to 85%
_DROWNED = 0.75  # photon noise over a featureless sample's misfit; simulated scans then have errors of 20% or more
_ENDED_EARLY = 1.1  # the residual over the misfit of the trial's prediction
_WORST_FIRST = Trust.NO, Trust.DOUBTFUL, Trust.YES
_TRIAL_FIT = Note(
    "This is the check's trial fit, without a tenth of the frames. A fit to all of them will differ a little.",
    "trial-fit",
)


def recover_scan(data: Measurements, fits: Fits, arguments: Arguments) -> Recovery:
    A, y, seed = data.A, data.y, arguments["seed"]
    PreparedProblem(A, y, Options(**arguments), lambda: None, None)  # refuse bad settings before the check takes time
    used, prediction = measured_frames(y), None
    if len(used) >= _FEWEST_FRAMES:
        report = fits.callback("Checking, with a tenth of the frames left out", 0.25, is_trial=True)
        prediction = predict(A, y, used, seed, report)
        if fits.was_stopped:
            return Recovery(prediction.trial, UNCHECKED, arguments, fits.count, notes=(_TRIAL_FIT,))
    result = solve(A, y, **arguments, callback=fits.callback("Fitting all the frames", 0.75))
    recovery = Recovery(result, UNCHECKED, arguments, fits.count)
    if prediction is None:
        reason = f"Only {len(used)} frames hold light, so none can be spared for a test, which takes {_FEWEST_FRAMES}."
        return replace(recovery, verdict=Verdict(Trust.UNKNOWN, (reason,)))
    if not (held := prediction.misfits):
        reason = "A featureless sample fits the frames, so there is nothing to test."
        return replace(recovery, verdict=Verdict(Trust.UNKNOWN, (reason,)))
    fitted = float(prediction.trial.residuals[-1])
    findings = [_on_prediction(held, fitted, f"{prediction.left_out} of the {len(used)}")]
    try:
        findings += _test(FittedScan(A, y, used, result, fits, seed), held, findings[0].at_best)
    except Stopped:
        return recovery
    trust = min((each.at_best for each in findings), key=_WORST_FIRST.index)
    evidence, checked = (
        tuple(filter(None, column)) for column in zip(*((f.sentence, f.checked) for f in findings), strict=True)
    )
    verdict = Verdict(trust, evidence, held.fit, held.featureless, fitted, checked=checked, unchecked=_on_faith(A))
    return replace(recovery, verdict=verdict)


def _test(scan: FittedScan, held: Misfits, so_far: Trust) -> Iterator[Finding]:
    """The trial vouches for the data, and these tests for the geometry and the result."""
    A, residual = scan.A, scan.result.residuals[-1]
    if so_far is Trust.YES and (residual > _ENDED_EARLY * held.fit or not scan.result.extras):
        yield Finding(
            "", f"But this fit ended early, at a residual of {residual:.2g}. Let it run longer.", Trust.DOUBTFUL
        )
        return
    if scan.fits.was_stopped and so_far is Trust.YES:
        raise Stopped
    shadow, geometry, weighed = geometry_fault(A, scan.y), Finding(), Finding()
    if scan.result.extras and not scan.fits.was_stopped:
        own = scan.misfits(scan.used[:: -(-len(scan.used) // _FRAMES_WEIGHED)])
        yield (weighed := _on_noise(own, so_far))
        if shadow or own.explained < _COMPLETE:
            yield (geometry := try_other_geometries(scan))
    # A periodic sample can mislead the comparison of shadows, and in the far field so can an astigmatic beam.
    is_shadow_heeded = so_far is not Trust.YES or (A.is_near_field and held.explained < CONVINCING)
    if shadow and geometry.at_best is Trust.NO:
        yield Finding("", shadow * (shadow.code != WRONG_WAY))  # the fits have named the orientation
    elif shadow and is_shadow_heeded:
        yield Finding("", shadow, Trust.NO)
    elif so_far is weighed.at_best is geometry.at_best is Trust.YES:
        yield from (test(scan) for test in (look_for_a_raster, try_another_model, watch_slow_phase))
    elif not geometry.sentence:
        yield Finding("", shadow or _advice(A))


def _on_prediction(held: Misfits, fitted: float, left_out: str) -> Finding:
    explained = held.explained
    trust = Trust.NO if explained < _POOR else Trust.DOUBTFUL if explained < _GOOD else Trust.YES
    sentences = [
        f"{left_out} frames were left out of a trial fit, which then predicted them with a misfit of "
        f"{held.fit:.2g}. A featureless sample gives {held.featureless:.2g}.",
        f"So the fit predicts {explained:.0%} of how the frames differ{', photon noise aside' * bool(held.noise)}."
        if explained >= 0.01
        else "So the fit predicts them no better than a guess.",
    ]
    if trust is not Trust.YES and fitted < 0.8 * held.fit:
        sentences.append(f"Its residual of {fitted:.2g} on the other frames proves little.")
    return Finding("the prediction of frames left out", " ".join(sentences), trust)


def _on_noise(own: Misfits, so_far: Trust) -> Finding:
    checked = "the residual, against the photon noise" * bool(own.noise)
    sentence = f"The result's residual is {own.fit:.2g}, and photon noise alone gives {own.noise:.2g}." * bool(
        own.noise
    )
    if own.noise > _DROWNED * own.featureless:
        doubt = "So the frames differ mostly by noise, and much of the object's detail is noise too."
    elif own.explained < _INCOMPLETE and so_far is Trust.YES:
        doubt = (
            f"The result leaves {1 - own.explained:.0%} of how the frames differ unexplained, so the geometry or the "
            f"model is off{', or the noise is strong' * (not own.noise)}."
        )
    else:
        return Finding(checked, sentence)
    return Finding(checked, f"{sentence} {doubt}".strip(), Trust.DOUBTFUL)


def _advice(A: Ptychography) -> str:
    suspect = "the focus distance" if A.is_near_field else "whether the scan is near field"
    lengths = "" if is_in_pixels(A) else ", the wavelength and the detector's distance"
    return (
        f"Check {suspect}, the signs, units and order of the positions{lengths}. "
        "If they are right, the frames may overlap too little or be too noisy."
    )


def _on_faith(A: Ptychography) -> tuple[Note, ...]:
    """A wrong scale can hide in the probe's curvature, so a test of it that finds nothing proves little."""
    scale = Note("the scale of the positions, which comes from the file", "scale")
    if A.is_near_field:
        return scale, Note(
            "phase that varies slowly across the beam, which near-field frames barely show", "slow-phase"
        )
    return scale, Note(
        "that the positions are not mirrored both ways, which would turn and conjugate the object", "twin"
    )
