"""Whether a recovered sound can be trusted: to sound like the original, which is all that a spectrogram can promise.

Neighboring entries predict each other through a wrong sound, so leaving some out tests little. What does tell is
how closely the spectrogram can be fitted at all, and whether two starts agree between the frames.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...notes import Note
from ...solving.results import Result, Status
from ...solving.solver import solve
from ..common.fits import Arguments, Fits, Recovery
from ..common.instrument import Measurements
from ..common.verdict import UNCHECKED, Trust, Verdict
from .likeness import decibels, spectral_error
from .spectrogram import Spectrogram

# For hypot(residual, disagreement), which is usually a little above the error between the frames.
_ALIKE, _UNLIKE = 0.12, 0.3
_POOR_FIT = 0.2  # a residual. Recordings end below 0.06, and their power spectrograms near 0.24.
_EXCERPT_FRAMES, _TRIAL_PASSES = 100, 30
_OTHER_HOPS = (0.5, 0.8, 0.9, 1.1, 1.25)  # times the given one
# Decibels by which another reading fits the excerpt better. For steady tones, where no hop matters, it is up to 1.7.
_REFUTED, _CONFIRMED = 2.0, -0.5
_IS_POWER = 8.0  # the same for the square root, which gains 6 dB from noise alone
_LEAST_SURPLUS = 0.05  # the share of the measurements that are to spare, below which any hop fits
_HOLE = np.ones((3, 5), bool)  # missing entries whose middle the windows around them hardly reach

_WAVEFORM = Note(
    "the waveform, since each stretch between silences has its own sign, and phases drift at almost no cost in the fit",
    "waveform",
)
_SCALES = Note("the sample rate and the scale of the magnitudes, which set the pitch and the loudness", "sample-rate")
_HOP = Note("the hop, since others fit about as well", "hop")
_CAUSES = "Check that it holds plain magnitudes, from a Hann window as long as the FFT, and with this hop."


class _Readings(NamedTuple):
    """By how many decibels the data fit better when they are read in another way."""

    other_hop: int
    by_hop: float
    by_square_root: float


def recover_sound(data: Measurements, fits: Fits, arguments: Arguments) -> Recovery:
    A: Spectrogram = data.A
    result = solve(A, data.y, **arguments, callback=fits.callback("Fitting the spectrogram", 0.45))
    fit = fits.count
    if result.status is Status.DIVERGED:
        return Recovery(result, Verdict(Trust.NO, (result.status.message,)), arguments, fit)
    if fits.was_stopped:
        return Recovery(result, UNCHECKED, arguments, fit)
    from_noise = solve(A, data.y, "er", max_passes=0, seed=arguments["seed"] + 1).x
    other: dict[str, Any] = arguments | {"algorithm": "auto", "init": from_noise}
    second = fits.trial(A, data.y, other, "Trying a second start", 0.9)
    readings = None if fits.was_stopped else _other_readings(A, data.y, fits)
    if readings is None:
        return Recovery(result, UNCHECKED, arguments, fit)
    return Recovery(result, _judged(A, data.y, result, second, readings), arguments, fit)


def _other_readings(A: Spectrogram, y: Array, fits: Fits) -> _Readings | None:
    """Short fits of the loudest stretch. None if they were stopped."""
    power = np.nansum(np.square(y / (np.nanmax(np.abs(y)) or 1)), axis=0)
    first = int(np.convolve(power, np.ones(min(_EXCERPT_FRAMES, power.size)), "valid").argmax())
    excerpt = y[:, first : first + _EXCERPT_FRAMES]
    count = np.count_nonzero(~np.isnan(excerpt)) / excerpt.shape[1]
    hops = {round(share * A.hop) for share in _OTHER_HOPS} - {0, A.hop}
    hops = {hop for hop in hops if hop < (1 - _LEAST_SURPLUS) * count}
    if not hops or A.hop >= (1 - _LEAST_SURPLUS) * count:
        return _Readings(A.hop, 0.0, 0.0)

    def misfit(values: Array, hop: int) -> float:
        """Per measurement to spare, since a longer hop has more unknowns with which to fit anything."""
        if fits.was_stopped:
            return 0.0
        margin = math.ceil(A.window / 2 / hop)  # the sound goes on beyond the excerpt, in frames that count as missing
        padded = np.pad(values, ((0, 0), (margin, margin)), constant_values=np.nan)
        shorter = Spectrogram((padded.shape[1] - 1) * hop + A.window % 2, A.window, hop)
        trial = fits.trial(shorter, padded, {"max_passes": _TRIAL_PASSES}, "Trying other hops", 1)
        return decibels(trial.residuals[-1] / math.sqrt(1 - hop / count))

    given, rooted = misfit(excerpt, A.hop), misfit(np.sqrt(np.maximum(excerpt, 0)), A.hop)
    best, hop = min((misfit(excerpt, hop), hop) for hop in sorted(hops))
    return None if fits.was_stopped else _Readings(hop, given - best, given - rooted)


def _judged(A: Spectrogram, y: Array, result: Result, second: Result, readings: _Readings) -> Verdict:
    residual, unit = float(result.residuals[-1]), np.abs(result.x).max() or 1.0
    disagreement = spectral_error(second.x / unit, result.x / unit, A.window, A.hop)
    evidence = [
        f"The sound fits the spectrogram to {decibels(residual):.0f} dB. Between the frames, where nothing was "
        f"measured, it agrees with the sound from a second start to {decibels(disagreement):.0f} dB."
    ]
    trust, advice = _decide(y, result, second, disagreement, readings)
    is_hop_confirmed = readings.by_hop < _CONFIRMED
    return Verdict(
        trust,
        (*evidence, advice),
        fitted=residual,
        disagreement=disagreement,
        checked=("the fit", "a second start", *["the hop, against others"] * is_hop_confirmed),
        unchecked=(_WAVEFORM, _SCALES, *[_HOP] * (_CONFIRMED <= readings.by_hop <= _REFUTED)),
    )


def _decide(y: Array, result: Result, second: Result, disagreement: float, readings: _Readings) -> tuple[Trust, str]:
    residual = result.residuals[-1]
    doubt = math.hypot(residual, disagreement)
    if not result.x.any():
        return Trust.NO, "The result is silence. Check that the spectrogram holds positive values."
    if readings.by_square_root > max(_IS_POWER, readings.by_hop):
        gain = f"Its square root fits {readings.by_square_root:.0f} dB better"
        return Trust.NO, f"{gain}, so it looks like a power spectrogram. Say that it holds intensities."
    if readings.by_hop > _REFUTED:
        return Trust.NO, f"A hop of {readings.other_hop} fits {readings.by_hop:.0f} dB better. Check the hop."
    trust = Trust.NO if doubt > _UNLIKE or residual > _POOR_FIT else Trust.DOUBTFUL
    if _has_holes(np.isnan(y)):
        return trust, "Whole patches of the spectrogram are missing, and any sound could have been there."
    if any(note.code == "too-few" for note in result.notes):
        return trust, "With so few measurements for each sample, a close fit says little. Use a shorter hop."
    if doubt > _ALIKE:
        if result.passes < _TRIAL_PASSES or second.residuals[-1] < 0.7 * residual:
            return trust, "The fit had not finished. Allow more passes, or choose auto."
        if residual > disagreement / 2:
            return trust, f"No sound was found that fits closely: the spectrogram may be noisy or edited. {_CAUSES}"
        return trust, "So the spectrogram does not settle on one sound. More passes or a shorter hop would help."
    return Trust.YES, "It should sound like the original, though its waveform may differ."


def _has_holes(missing: Array) -> bool:
    import scipy.ndimage

    return bool(missing.any()) and any(scipy.ndimage.binary_erosion(missing, hole).any() for hole in (_HOLE, _HOLE.T))
