"""Does the object depend on what the frames barely show? A good prediction of frames cannot tell."""

import numpy as np
import scipy.ndimage

from ...arrays import Array, norm
from ...notes import fault
from ..common.verdict import Trust
from .alignment import aligned_error, ramp_of
from .fit import AVERAGING, REFINING, Extra
from .fitted import Finding, FittedScan, run_passes
from .motion import mean_intensity

_FRAMES = 64  # from the middle of the scan
_SAME_OBJECT = 0.1  # a relative distance, as between two starts

_FAINT = 0.05  # of the light; a background or further modes that hold less cannot move the object far
_RIVAL_PASSES, _AVERAGING_PASSES = 30, 5
_AS_CLOSE_A_FIT = 1.15  # times the residual

_ON_A_LATTICE, _IN_A_PEAK = 0.9, 0.5  # of the positions' structure factor; jitter of a fifth of a step leaves 0.75
_PATTERNED = 0.15  # of the object; in simulated rasters, the error was within 30% of this share

_DRIFT_PASSES = 20
_SLOW = 1 / 16  # of a window: the blur that leaves the slowly varying phase
_DRIFTING = 0.03  # radians


def try_another_model(scan: FittedScan) -> Finding:
    """Light that does not interfere can be a steady background or further modes of the probe. Fit it as the other."""
    chosen = scan.middle(_FRAMES)
    fit = scan.resumed(chosen)
    model, extra = fit.model, Extra.NONE
    strengths = np.square(np.abs(model.modes)).sum(axis=(1, 2))
    if (share := model.background_share) >= _FAINT:
        words = "one more mode of the probe in place of the steady background"
        model.background[:] = 0
        model.add_mode(share / (1 - share))
    elif (share := 1 - strengths[0] / strengths.sum()) >= _FAINT:
        words, extra = "a steady background in place of the probe's further modes", Extra.BACKGROUND
        model.modes = model.modes[:1]
        model.background += (share * mean_intensity(fit.frames[chosen])).astype(np.float32)
    else:
        return Finding()
    tick, rng = scan.ticks("Trying another model of the beam", 0.95), scan.rng()
    run_passes(fit, fit.sweeps(rng, REFINING, extra), _RIVAL_PASSES, tick)
    residual = run_passes(fit, fit.sweeps(rng, AVERAGING[1], extra), _AVERAGING_PASSES, tick)
    checked, own = "a rival model of the beam", scan.misfits(chosen).fit
    if residual > _AS_CLOSE_A_FIT * own:
        return Finding(checked, f"With {words}, the fit is worse: {residual:.2g} against {own:.2g}.")
    lit = fit.model.well_lit(fit.used)
    spread = aligned_error(fit.picture, scan.result.x, lit)
    sentence = (
        f"With {words}, the middle of the scan is fitted about as well ({residual:.2g} against {own:.2g}). The object "
        f"then differs by {spread:.0%}, and its phase spans {_phase_contrast(fit.picture, lit):.2f} rad in place of "
        f"{_phase_contrast(scan.result.x, lit):.2f}."
    )
    if spread <= _SAME_OBJECT:
        return Finding(checked, sentence)
    return Finding(checked, fault(f"The answer depends on a choice of model. {sentence}", "model"), Trust.DOUBTFUL)


def look_for_a_raster(scan: FittedScan) -> Finding:
    """Any pattern that repeats with the positions can pass from the probe to the object, and no frame changes."""
    x, places = scan.result.x, scan.result.extras["positions"][scan.used]
    down, across = (
        np.exp(2j * np.pi * np.outer(places[:, axis], np.fft.fftshift(np.fft.fftfreq(side))))
        for axis, side in enumerate(x.shape)
    )
    structure = np.abs(down.T @ across) / len(places)
    peaks, _ = scipy.ndimage.label(structure > _IN_A_PEAK, np.ones((3, 3)))
    is_repeated = (peaks > 0) & (peaks != peaks[x.shape[0] // 2, x.shape[1] // 2])
    if structure[is_repeated].max(initial=0) < _ON_A_LATTICE:
        return Finding()
    lit = scan.model.well_lit()
    x = _level(x, lit)
    spectrum = np.fft.fftshift(np.fft.fft2((x - x[lit].mean()) * lit, norm="ortho"))
    share = norm(spectrum[is_repeated]) / (norm(x[lit]) or 1.0)
    sentence = (
        f"The positions lie on an exact raster, and {share:.0%} of the object repeats with it. That part may belong to "
        "the probe. Positions with some jitter would tell."
    )
    return Finding("how much of the object repeats with the raster", sentence, _unless(share > _PATTERNED))


def watch_slow_phase(scan: FittedScan) -> Finding:
    """In the near field, slowly varying phase barely changes the residual, so a fit can end before it has formed."""
    if not scan.A.is_near_field:
        return Finding()
    fit = scan.resumed(scan.middle(_FRAMES))
    run_passes(fit, fit.sweeps(scan.rng(), REFINING), _DRIFT_PASSES, scan.ticks("Watching the slow phase", 1))
    lit = fit.model.well_lit(fit.used)
    change = scipy.ndimage.gaussian_filter(fit.picture * scan.result.x.conj() * lit, _SLOW * min(scan.A.frame_shape))
    drift, checked = float(np.angle(_level(change, lit)[lit]).std()), "whether the slowly varying phase has settled"
    if drift <= _DRIFTING:
        return Finding(checked)
    sentence = (
        f"The slowly varying phase has not settled: {_DRIFT_PASSES} more passes move it by {drift:.2g} rad, and its "
        "error may be several times that. Rely on the fine detail only."
    )
    return Finding(checked, sentence, Trust.DOUBTFUL)


def _unless(is_in_doubt: bool) -> Trust:
    return Trust.DOUBTFUL if is_in_doubt else Trust.YES


def _level(picture: Array, lit: Array) -> Array:
    return picture * ramp_of(picture * lit).conj()


def _phase_contrast(picture: Array, lit: Array) -> float:
    """From the 5th to the 95th percentile."""
    return float(np.ptp(np.percentile(np.angle(_level(picture, lit)[lit]), [5, 95])))
