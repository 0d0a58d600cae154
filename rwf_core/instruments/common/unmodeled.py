"""What no instrument has a model for: say what it seems to be, and where to go."""

import numpy as np

from ...arrays import Array
from ...checks import InputError
from ...files.names import PLAINLY, Y_ROLES
from ...files.pictures import TO_IMAGE_PAGE
from .appearance import SMALLEST_PATTERN, could_be_magnitudes, is_axis
from .inventory import Candidate

# Three photographs gave at most 0.31 for gathering and 0.46 for symmetry, and at least 0.27 for unevenness. Patterns
# with an envelope gave 0.35 to 0.7 for gathering, and real objects 0.75 to 1 for symmetry. Speckle gave an
# unevenness under 0.1.
_GATHERED = 0.35  # the correlation of brightness with nearness to the peak
_OFF_CENTER = 0.4 * np.pi  # a fifth of a side
_SYMMETRIC = 0.65  # the correlation with its own half turn
_EVEN = 0.15  # the share of the variance that lies between 6×6 blocks; speckle is alike everywhere
_BLOCKS = 6
_NO_DARK_PLACE, _SKEWED = 0.3, 0.3  # a pattern has zeros; above an offset, its skew is still 0.6 or more
_BAND_LIMITED = 1e-6  # the longest lag of an exact, oversampled pattern, over its lag 0


class Unmodeled(InputError):
    """The files could be read, but hold something else than measurements that are known here."""


def _overruled_by(kind: str) -> str:
    return f"set the kind: kind={kind!r}, --kind {kind}, or “The files hold” on the page"


def lone_array(arrays: list[Candidate]) -> Candidate | None:
    """The only one that could be measured, apart from axes and short lists of settings."""
    found = [each for each in arrays if each.role in (None, *Y_ROLES) and each.size >= SMALLEST_PATTERN]
    found = [each for each in found if not is_axis(each)]
    return found[0] if len(found) == 1 and could_be_magnitudes(found[0]) else None


def refuse_other_shapes(array: Candidate) -> None:
    shape = array.shape
    if len(shape) == 3 and shape[2] in (3, 4) and array.stored.kind == "u" and array.values.max() < 256:
        raise Unmodeled(f"{array} seems to be a color photograph. {TO_IMAGE_PAGE}")
    if len(shape) >= 3:
        raise Unmodeled(
            f"{array} seems to be a 3-D volume, or a stack without what made it. There is no model for a volume here: "
            "PyNX and Hawk phase those. Give the matrix or the masks too, or for a scan its positions. "
            f"For a point through focus, {_overruled_by('lens')}."
        )
    if len(shape) == 1 or (shape[1] == 2 and (np.diff(array.values[:, 0].astype(float)) > 0).all()):
        raise Unmodeled(
            f"{array} seems to be a lone 1-D spectrum, and many signals share one. Give the matrix or the masks too, "
            "in the same file or a second one. The Without masks page shows why one spectrum is not enough. "
            f"To fit one column of values anyway, {_overruled_by('pattern')}."
        )


def refuse_photograph(array: Candidate) -> None:
    """A plain name inside the file, or a format's word, is believed."""
    is_stated = array.naming and array.naming.strength == PLAINLY and not array.is_named_by_file
    if not is_stated and looks_like_a_photograph(array.values.real):
        raise Unmodeled(
            f"{array} seems to be an ordinary photograph: it lacks the peak, the fringes or the speckle "
            f"of a diffraction pattern. {TO_IMAGE_PAGE} If it is a pattern, {_overruled_by('pattern')}."
        )


def looks_like_a_photograph(values: Array) -> bool:
    """It shows none of the signs of a diffraction pattern."""
    levels = values.astype(float)
    known = np.isfinite(levels) & (levels < np.iinfo(np.uint32).max - 1)
    if min(levels.shape) < 4 * _BLOCKS or not known.any() or not np.ptp(levels[known]):
        return False
    levels = np.where(known, levels, np.median(levels[known]))
    levels = levels / np.abs(levels).max()
    if _gathering(levels) > _GATHERED or min(map(_longest_lag, (levels, levels**2))) < _BAND_LIMITED:
        return False
    is_flat = levels.min() > _NO_DARK_PLACE and np.mean((levels - levels.mean()) ** 3) < _SKEWED * levels.std() ** 3
    return is_flat or not (_symmetry(levels) > _SYMMETRIC or _unevenness(levels) < _EVEN)


def _gathering(levels: Array) -> float:
    """How the light falls off from the corner or the middle, or from a peak near one. Ranks ignore any scaling."""
    ranks = np.searchsorted(np.sort(levels, axis=None), levels)
    waves = [np.fft.fft(ranks.sum(axis))[1].conj() for axis in (1, 0)]
    phases = np.angle(waves)  # of the brightest place, on a circle along each axis
    if np.abs(phases).max() > _OFF_CENTER and np.abs(phases).min() < np.pi - _OFF_CENTER:
        return 0.0
    down, across = (np.cos(2 * np.pi * np.fft.fftfreq(side) - at) for side, at in zip(ranks.shape, phases, strict=True))
    return float(np.corrcoef(ranks.ravel(), np.add.outer(down, across).ravel())[0, 1])


def _symmetry(levels: Array) -> float:
    """About the best point within a tenth of a side of the corner or the middle, which both give a shift of zero."""
    deviations = levels - levels.mean()
    overlaps = np.fft.irfft2(np.fft.rfft2(deviations) ** 2, levels.shape)
    near = np.ix_(*(np.arange(-(side // 5), side // 5 + 1) for side in levels.shape))
    return float(overlaps[near].max() / np.sum(deviations**2))


def _unevenness(levels: Array) -> float:
    rows, columns = (side // _BLOCKS for side in levels.shape)
    blocks = levels[: rows * _BLOCKS, : columns * _BLOCKS].reshape(_BLOCKS, rows, _BLOCKS, columns)
    return float(blocks.mean(axis=(1, 3)).var() / levels.var())


def _longest_lag(levels: Array) -> float:
    lags = np.abs(np.fft.rfft2(levels))
    return float(lags[len(lags) // 2].max() / lags.max())
