"""Where a pattern's zero frequency is, and whether the pattern is symmetric about it, as a real object's is."""

from typing import NamedTuple

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from ...arrays import Array
from ...periodic import middle_of, mirrored, shifted
from .resampling import resampled
from .speckles import speckle_width

SMALLEST_SIDE = 16  # pixels; less shows too few speckles to center or to search
_SYMMETRIC = 0.04  # an asymmetry. A phase that varies by 0.2 rad gives 0.03 to 0.1
_ON_A_PIXEL = 0.04  # pixels; noise moves the center about as far
_WINDOW = 256  # pixels around the center, for its fraction and the symmetry


class Center(NamedTuple):
    offset: tuple[float, ...]  # from the middle of the array
    is_symmetric: bool
    # A tilt of a complex object's phase moves the pattern too, but seldom by as much as a speckle.
    may_be_tilt: bool = False


def looks_centered(y: ArrayLike) -> bool:
    """Is the light gathered around the middle of the pattern, and not around its corners?"""
    levels = np.ma.sqrt(np.ma.maximum(np.ma.masked_invalid(np.ma.asarray(y, float)), 0))  # hot pixels must not decide
    nearness = sum(np.ix_(*(np.cos(2 * np.pi * np.fft.fftfreq(side)) for side in levels.shape)))
    return bool(((levels - levels.mean()) * nearness).filled(0).sum() < 0)


def looks_real(y: Array) -> bool:
    """Does the pattern, centered or not, have a real object's symmetry y(q) = y(−q)?"""
    y = y if looks_centered(y) else np.fft.fftshift(y)
    is_picture = y.ndim == 2 and min(y.shape) >= SMALLEST_SIDE
    return _asymmetry(y, speckle_width(y) if is_picture else 2) < _SYMMETRIC


def find_center(y: Array, given: tuple[float | None, ...] = (None, None)) -> Center:
    """Of a pattern with its zero frequency near the middle. `given` holds the offsets that are known."""
    offset = np.array(_most_symmetric(y))
    width = speckle_width(shifted(y, tuple(-np.rint(offset).astype(int))))
    for _ in range(2):
        offset += _most_symmetric(_around(y, offset))
    offset = np.where(np.abs(offset - np.rint(offset)) < _ON_A_PIXEL, np.rint(offset), offset.round(2))
    offset = np.array([found if said is None else said for found, said in zip(offset, given, strict=True)])
    asymmetry = _asymmetry(_around(y, offset), width)
    may_be_tilt = asymmetry > _SYMMETRIC and given == (None, None) and bool(np.abs(offset).max() < width)
    return Center(tuple(map(float, offset)), asymmetry < _SYMMETRIC, may_be_tilt)


def recentered(y: Array, offset: tuple[float, ...]) -> Array:
    """The pattern with what lay at `offset` in its middle. What leaves at one edge comes in at the other."""
    whole = np.rint(offset).astype(int)
    y, rest, unit = shifted(y, tuple(-whole)), tuple(offset - whole), np.nanmax(y)
    return unit * np.sqrt(np.maximum(resampled(np.maximum(y / unit, 0) ** 2, rest, y.shape), 0)) if any(rest) else y


def _around(y: Array, offset: Array) -> Array:
    whole = np.rint(offset).astype(int)
    shape = tuple(min(side, _WINDOW) for side in y.shape)
    first = tuple(side // 2 - kept // 2 + rest for side, kept, rest in zip(y.shape, shape, offset - whole, strict=True))
    return np.sqrt(np.maximum(resampled(shifted(np.maximum(y, 0), tuple(-whole)) ** 2, first, shape), 0))


def _most_symmetric(y: Array) -> list[float]:
    """The offset about which the measured pixels differ least from their opposites. Three convolutions try all."""
    known = ~np.isnan(y)
    if not known.any():
        return [0.0, 0.0]
    levels = scipy.fft.ifftshift(np.nan_to_num(np.maximum(y - np.median(y[known]), 0)) ** 0.5)
    K, L, L2 = (scipy.fft.rfft2(each) for each in (scipy.fft.ifftshift(1.0 * known), levels, levels**2))
    shared, total = scipy.fft.irfft2(L * L, y.shape), scipy.fft.irfft2(L2 * K, y.shape)
    likeness = shared / np.maximum(total, 0.25 * total.max() + 1e-300)  # a few pixels may agree by chance
    peak, light = np.unravel_index(likeness.argmax(), y.shape), middle_of(levels**2)
    offset = []
    for axis, side in enumerate(y.shape):
        before, at, after = np.take(likeness.take(peak[1 - axis], 1 - axis), peak[axis] + np.arange(-1, 2), mode="wrap")
        twice = peak[axis] + (after - before) / (2 * (2 * at - before - after) or 1)
        # A center and the point half an array away mirror alike. The light tells which it is.
        near_light = light[axis] + (twice / 2 - light[axis] + side / 4) % (side / 2) - side / 4
        offset.append(float((near_light + side / 2) % side - side / 2))
    return offset


def _asymmetry(y: Array, width: float) -> float:
    """How far opposite speckles differ, as a share of how far neighboring ones do.

    Only what nearby pixels share counts, so that neither noise nor darkness does.
    """
    from scipy.ndimage import convolve

    box = 2 * int(min(width, 30) / 6) + 1  # single photons must not decide
    levels = np.sqrt(convolve(np.fft.ifftshift(np.maximum(y, 0)) ** 2, np.ones((box,) * y.ndim), mode="wrap"))
    levels = np.sqrt(levels + 0.5 * np.nanmean(levels)) if np.isfinite(levels).any() else levels
    apart = box + (width > 4)  # interpolation spreads noise to the next pixel

    def shared(differences: Array) -> float:
        return sum(float(np.nansum(differences * np.roll(differences, apart, axis))) for axis in range(y.ndim))

    step = max(2, round(width))
    contrast = np.mean([shared(levels - np.roll(levels, step, axis)) for axis in range(y.ndim)])
    return shared(levels - mirrored(levels)) / contrast if contrast > 0 else np.inf
