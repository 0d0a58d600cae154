"""Test a scan's geometry by fitting: are the frames fitted better with the positions mirrored, scaled or turned?"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...notes import fault
from ...solving.solver import solve
from ..common.verdict import Trust
from . import motion
from .fit import REFINING, SEARCHING, ScanFit
from .fitted import Finding, FittedScan, Tick, run_passes
from .model import ScanModel
from .orientation import ORIENTATIONS, with_positions
from .ptychography import Ptychography
from .start import plain_spot

# With these, the true orientation led by a factor of 2.7 or more in simulated scans of five beams.
_FRAMES, _SEARCHING_PASSES, _REFINING_PASSES = 25, 12, 8
_FRAMES_IN_A_FINAL, _PASSES_IN_A_FINAL = 36, 120
_SCALES, _TURN = (0.8, 1.25), 15  # degrees; refining the positions mends smaller errors
_BETTER, _AS_GOOD = 0.3, -0.1  # of `_gain`
_SURELY_NOT_NOISE = 0.25  # of a squared residual; a short fit takes up some of the noise


class _Rival(NamedTuple):
    words: str
    matrix: Array
    choice: str = ""  # of `--positions`


def try_other_geometries(scan: FittedScan) -> Finding:
    """Short fits to the middle of the scan race. Where the race is close, the whole recipe decides."""
    chosen, tick = scan.middle(_FRAMES), scan.ticks("Trying other geometries", 0.85)
    checked = "the positions, against short fits with them mirrored, swapped, scaled and turned"
    final, rivals = scan.misfits(chosen), _rivals(scan.A)
    given = _short_fit(scan, chosen, np.eye(2), tick)
    residuals = [_short_fit(scan, chosen, each.matrix, tick) for each in rivals]
    rival, residual = rivals[int(np.argmin(residuals))], min(residuals)
    if _gain(given, residual, final.noise) < (_AS_GOOD if rival.choice else _BETTER / 2):
        return Finding(checked)
    given = min(given, final.fit)
    if _gain(given, residual, final.noise) < _BETTER:
        chosen = scan.middle(_FRAMES_IN_A_FINAL)
        given, residual = (_whole_fit(scan, chosen, matrix, tick) for matrix in (np.eye(2), rival.matrix))
        given = min(given, scan.misfits(chosen).fit)
    gain = _gain(given, residual, final.noise)
    figures = f"the middle of the scan is fitted to {residual:.2g}, against {given:.2g} as they are"
    if gain >= _BETTER:
        cause = f"The geometry is wrong. If the positions are {rival.words}, {figures}."
        if rival.choice:
            cure = f"To take them so, give --positions {rival.choice}."
            return Finding(
                checked, fault(f"{cause} Check their signs and the detector's axes.", "geometry", cure), Trust.NO
            )
        advice = "Check their units, the detector's axes, and the lengths that set the size of an object pixel."
        return Finding(checked, fault(f"{cause} {advice}", "geometry"), Trust.NO)
    if rival.choice and gain >= _AS_GOOD:
        doubt = f"The frames do not settle the geometry. If the positions are {rival.words}, {figures}."
        return Finding(checked, fault(doubt, "geometry"), Trust.DOUBTFUL)
    return Finding(checked)


def _rivals(A: Ptychography) -> list[_Rival]:
    rivals = [_Rival(words, motion.ORIENTATIONS[words], choice) for choice, words in ORIENTATIONS.items()]
    if not A.is_near_field:  # each has a twin, mirrored both ways, that fits equally well
        rivals = [each for each in rivals if each.matrix[0].sum() > 0]
    rivals += [_Rival(f"multiplied by {scale:g}", scale * np.eye(2)) for scale in _SCALES]
    for degrees in (_TURN, -_TURN):
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        way = "counterclockwise" if degrees > 0 else "clockwise"
        rivals.append(_Rival(f"turned {_TURN}° {way}", np.array([[cos, -sin], [sin, cos]])))
    return rivals


def _gain(given: float, rival: float, noise: float) -> float:
    """Of the misfit that photon noise does not explain, the share that the rival removes."""
    return (given**2 - rival**2) / (max(given**2 - noise**2, _SURELY_NOT_NOISE * given**2) or 1.0)


def _short_fit(scan: FittedScan, chosen: Array, matrix: Array, tick: Tick) -> float:
    """From a probe that favors no geometry, as the fitted one would."""
    A, rng = with_positions(scan.A, scan.A.positions[chosen] @ matrix.T), scan.rng()
    frames = (scan.y[chosen] / np.nanmax(scan.y[chosen])).astype(np.float32)
    flat = np.sqrt(motion.mean_intensity(frames))
    probe = A._optics.back(flat.astype(complex)) if A.is_near_field else plain_spot(flat)
    fit = ScanFit(ScanModel.plain(A, probe), np.ones(A.object_shape, np.complex64), frames, np.arange(len(chosen)))
    if not A.is_near_field:
        run_passes(fit, fit.sweeps(rng, SEARCHING), _SEARCHING_PASSES, tick)
        fit.tidy()
    return run_passes(fit, fit.sweeps(rng, REFINING), _REFINING_PASSES * (1 + A.is_near_field), tick)


def _whole_fit(scan: FittedScan, chosen: Array, matrix: Array, tick: Tick) -> float:
    A = with_positions(scan.A, scan.A.positions[chosen] @ matrix.T)
    fit = solve(A, scan.y[chosen], max_passes=_PASSES_IN_A_FINAL, seed=scan.seed, callback=lambda at: tick(at.residual))
    return float(fit.residuals.min())
