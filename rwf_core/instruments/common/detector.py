"""From what a detector stored to magnitudes, with NaN where nothing was measured."""

import numpy as np

from ...arrays import Array
from ...checks import InputError
from ...files.names import Role
from .appearance import could_be_magnitudes
from .choices import NONE, Choices
from .inventory import Candidate, find
from .roles import Pairing

_PIXEL_ROLES = (Role.BAD_PIXELS, Role.GOOD_PIXELS, Role.DETECTOR_MASK, Role.MASK)
_GAP_CODES = (-1, -2)  # what photon-counting detectors write for gaps and bad pixels
_ROUNDING = 1e-7  # of single precision


def magnitudes(pairing: Pairing, choices: Choices, notes: list[str]) -> Array:
    """A new array of floats, in the shape that was stored."""
    stored = pairing.y.values
    if np.iscomplexobj(stored):
        if stored.imag.any():
            raise InputError(f"{pairing.y} is complex, so it does not hold magnitudes. Save its absolute values.")
        stored = stored.real
    values = stored.astype(float)
    if values.size > 8 and values.flat[0] in (0, 1) and values.ndim == 1 and (np.diff(values) == 1).all():
        raise InputError(f"{pairing.y} only counts from {values[0]:g} to {values[-1]:g}. Give the measurements.")
    is_whole = bool(np.all((values == np.round(values)) | np.isnan(values)))
    are_intensities, reason = choices.intensities, ""
    if are_intensities is None:
        reason = _sign_of_intensities(pairing, values, is_whole)
        are_intensities = bool(reason)
    if are_intensities:
        notes.append(f"{pairing.y} was taken for intensities{reason}. Their square roots are the magnitudes.")
    else:
        notes.append(f"{pairing.y} was taken for the magnitudes.")
    if (marked := flagged(stored, values, is_whole and are_intensities)).any():
        values[marked] = np.nan
        notes.append(
            f"{marked.sum():,} values mark gaps or saturation (-1, -2, infinity or the largest integer): "
            "they count as missing."
        )
    if not are_intensities:
        if not could_be_magnitudes(pairing.y) and (negative := np.count_nonzero(values < 0)):
            notes.append(f"{negative:,} of them are negative, more than noise explains. Are they absolute values?")
        return values
    if negative := np.count_nonzero(values < 0):
        notes.append(f"{negative:,} negative intensities were set to zero.")
    return np.sqrt(np.maximum(values, 0))


def _sign_of_intensities(pairing: Pairing, values: Array, is_whole: bool) -> str:
    """Why the values are taken for intensities, as the end of a sentence. Empty if they are not."""
    y = pairing.y
    if y.role is Role.INTENSITIES:
        return ", going by the name"
    is_named = y.role is Role.MAGNITUDES and y.label.lower().startswith(("y", "mag", "amp", "mod"))
    if pairing.kind is not Role.SUPPORT or is_named:
        return ""
    if is_whole:
        return ", since whole numbers are a detector's counts"
    levels = np.abs(values) / (np.abs(values).max() or 1)
    root, given, square = (_longest_lag(levels**power) for power in (0.5, 1, 2))
    if given < min(_ROUNDING, 0.01 * root):
        return ", since its transform ends as an autocorrelation does"
    is_magnitudes = square < min(_ROUNDING, 0.01 * given)
    return ", since a picture is usually a detector's frame" if y.stored.is_picture and not is_magnitudes else ""


def _longest_lag(pattern: Array) -> float:
    """Relative to the lag 0. For exact, oversampled intensities it is zero: the object is shorter than that."""
    lags = np.abs(np.fft.ifftn(pattern))
    return float(lags[len(lags) // 2].max() / lags.max())


def flagged(stored: Array, values: Array, are_counts: bool) -> Array:
    """Where a detector wrote a code for a gap or an overflow. `values` is `stored` as floats."""
    marked = np.isinf(values)
    if stored.dtype.kind in "iu" and stored.dtype.itemsize > 1:
        marked |= stored == np.iinfo(stored.dtype).max
    if are_counts and not (values < min(_GAP_CODES)).any():  # otherwise a background was subtracted
        marked |= np.isin(values, _GAP_CODES)
    return marked


def leave_out_bad_pixels(
    y: Array, pairing: Pairing, candidates: list[Candidate], choices: Choices, notes: list[str]
) -> list[Candidate]:
    """Set y to NaN wherever another array marks it as bad, and return those arrays."""
    if choices.bad_pixels == NONE:
        return []
    if choices.bad_pixels:
        maps = [find(candidates, "bad_pixels", choices.bad_pixels)]
        if _spread(maps[0], y.shape) is None:
            raise InputError(f"bad_pixels = {maps[0]} does not have the shape of {pairing.y}, or of one pattern in it.")
    else:
        others = [each for each in candidates if each not in (pairing.operator, pairing.y)]
        maps = [each for each in others if each.role in _PIXEL_ROLES and _spread(each, y.shape) is not None]
        maps = [each for each in maps if each.role is not Role.MASK or each.stored.kind in "iu" or each.is_binary]
    for each in maps:
        marked = (each.values != 0).reshape(_spread(each, y.shape) or ())
        zero_is_bad = each.role is Role.GOOD_PIXELS or (each.role is not Role.BAD_PIXELS and marked.mean() > 0.5)
        bad = np.broadcast_to(marked != zero_is_bad, y.shape)
        y[bad] = np.nan
        where = "zero" if zero_is_bad else "not zero"
        notes.append(f"{each} was taken for a map of bad pixels: {bad.sum():,} measurements, where it is {where}.")
    return maps


def _spread(pixels: Candidate, shape: tuple[int, ...]) -> tuple[int, ...] | None:
    """The shape in which a map of all the measurements, or of one pattern, lies over them."""
    layouts = {shape[:-1]: (*shape[:-1], 1), shape[1:]: (1, *shape[1:]), shape: shape}
    return layouts.get(pixels.shape)
