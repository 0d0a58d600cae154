"""Pixels of a centered pattern that are dark because no light could reach them."""

import numpy as np

from ...arrays import Array
from ...periodic import middle_of, shifted
from .speckles import radii

_CHANCE_ZEROS = 0.02  # where a larger share of the pixels is dark anyway, a dark pixel is no sign of a shadow
_MOSTLY_LIT = 0.5  # of a row
_BESIDE = 0.3  # of the brightest magnitudes, which some pixel beside a beam stop reaches
_ONE_SIDED, _HALF_SHADED = 0.4, 0.7  # of the opposite magnitudes: within a shadow, and at its edge
_SHADED = 0.05  # of the magnitudes around a beam stop; read noise and stray light keep its shadow above zero


def beam_stop(y: Array) -> Array:
    """The dark patch in the middle of the light, as far out as there is light around it."""
    from scipy.ndimage import binary_dilation, binary_erosion, label

    levels, middle = np.nan_to_num(y), tuple(side // 2 for side in y.shape)
    bright = np.quantile(levels, 1 - min(0.05, 40 / y.size))
    beam = middle_of((levels >= bright) * 1.0)
    found = np.zeros(y.shape, bool)
    for place in {middle, beam}:
        around = np.roll(radii(y.shape), np.subtract(place, middle), tuple(range(y.ndim))).astype(int)
        for dark in (y <= 0, y <= _SHADED * bright):
            patches, _ = label(dark)
            if not patches[place]:
                continue
            shadow = patches == patches[place]
            others, lit = (np.bincount(around.ravel(), each.ravel()).cumsum() for each in (dark & ~shadow, ~dark))
            shadow &= around <= np.flatnonzero((others <= _CHANCE_ZEROS * lit) & (lit > 0)).max(initial=-1)
            # A speckle's own minimum may be dim too, but it is narrow, and light does not leap up beside it.
            rim = levels[binary_dilation(shadow) & ~shadow]
            if rim.max(initial=0) <= _BESIDE * bright:
                continue
            is_wide = binary_erosion(shadow).any() and np.median(rim) > 4 * _SHADED * bright
            if is_wide or not levels[shadow].any():
                found |= shadow
    return found


def one_sided_shadows(y: Array, offset: tuple[float, ...]) -> Array:
    """Patches that are dark where the opposite ones are bright, as behind the arm that holds a beam stop."""
    from scipy.ndimage import binary_dilation, maximum_filter, minimum_filter

    twice_center = np.rint(2 * (np.array(y.shape) // 2 + np.array(offset))).astype(int)
    opposite = shifted(np.flip(np.nan_to_num(y)), tuple(twice_center + 1 - y.shape))
    here, there = maximum_filter(np.nan_to_num(y), 3), minimum_filter(opposite, 3)
    dark = (here < _ONE_SIDED * there) & (there > max(2 * np.nanmedian(y), 3 * y[y > 0].min()))  # above the noise
    return binary_dilation(dark & ~np.isnan(y), np.ones((3, 3), bool), 2) & (y < _HALF_SHADED * opposite)


def blank_strips(y: Array) -> Array:
    """Rows or columns of zeros beside a well lit one: padding, or the gap between two tiles of a detector."""
    from scipy.ndimage import label

    strips = np.zeros(y.shape, bool)
    for lines, marks in ((y, strips), (y.T, strips.T)) if y.ndim == 2 else ():
        lit = np.mean(lines > 0, axis=1)
        runs, count = label((lit == 0) & (lines == 0).any(axis=1))
        for run in range(1, count + 1):
            first, last = np.flatnonzero(runs == run)[[0, -1]]
            # The exact zeros of a simulated pattern are one line wide.
            if last > first and lit[max(first - 1, 0) : last + 2].max() > _MOSTLY_LIT:
                marks[first : last + 1] = True
    return strips & (y == 0)
