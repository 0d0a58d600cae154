"""How wide a centered pattern's speckles are, and how far out they stand above the noise."""

import numpy as np
import scipy.fft

from ...arrays import Array, norm
from .resampling import without_lone_gaps

_WITHIN_THE_OBJECT = 0.99  # of the autocorrelation's energy
_ABOVE_NOISE = 2.0  # times the power that noise alone has


def radii(shape: tuple[int, ...]) -> Array:
    """Each pixel's distance from the middle."""
    return np.sqrt(sum(np.ix_(*((np.arange(side) - side // 2) ** 2.0 for side in shape))))


def squares(shape: tuple[int, ...]) -> Array:
    """The half side of the square around the middle on which each pixel lies."""
    down, across = (np.abs(np.arange(side) - side // 2) for side in shape)
    return np.maximum(down[:, None], across)


def envelope(values: Array, known: Array) -> Array:
    """The closest profile that only falls with the radius. Unlike the mean over each circle, it has no fringes."""
    from scipy.optimize import isotonic_regression

    rings = np.rint(radii(values.shape)).astype(int)
    totals, pixels = (np.bincount(rings.ravel(), each.ravel()) for each in (np.where(known, values, 0), known))
    if not (seen := np.flatnonzero(pixels)).size:
        return np.zeros(values.shape)
    profile = isotonic_regression(totals[seen] / pixels[seen], weights=pixels[seen], increasing=False).x
    return np.interp(np.arange(pixels.size), seen, profile)[rings]


def speckle_width(y: Array) -> float:
    """In pixels: the side of the array over the object's length, which is the reach of the autocorrelation.

    The pattern is evened out and faded toward its gaps first, or the edges of a beam stop would reach everywhere.
    """
    from scipy.ndimage import gaussian_filter, maximum_filter, uniform_filter

    intensities = without_lone_gaps(y**2)
    known = ~np.isnan(intensities)
    soft = max(1.5, min(y.shape) / 100)
    level = gaussian_filter(np.sqrt(envelope(intensities, known)), soft)
    fade = gaussian_filter(1.0 - maximum_filter(~known, 2 * int(2 * soft) + 1), soft, mode="constant")
    evened = np.nan_to_num(intensities) * fade / (level + 1e-3 * level.max() + 1e-300)
    power = uniform_filter(np.abs(scipy.fft.fft2(evened / (evened.max() or 1))) ** 2, 3, mode="wrap")
    down, across = (np.abs(scipy.fft.fftfreq(side)) for side in y.shape)
    lags = np.maximum(down[:, None], across)
    # The peak at the shortest lags is the envelope's, and says nothing of the object's length.
    excess = np.maximum(power - 2 * _ABOVE_NOISE * np.median(power[lags >= 0.9 * lags.max()]), 0) * lags
    steps = max(y.shape)
    within = np.bincount(np.rint(lags * steps).astype(int).ravel(), excess.ravel()).cumsum()
    if not within[-1] > 0:
        return 2.0
    return steps / max(int(np.searchsorted(within, _WITHIN_THE_OBJECT * within[-1])), 4)


def speckle_contrast(y: Array, width: float) -> float:
    """The residual of the pattern with its speckles blurred away, which a mere spot can reach. Centered or not."""
    from scipy.ndimage import gaussian_filter

    known, levels = ~np.isnan(y), np.nan_to_num(y)
    total, weight = (gaussian_filter(each, width, mode="wrap")[known] for each in (levels, 1.0 * known))
    return norm(total / weight - y[known]) / norm(y[known]) or 1.0


def reach_of_speckles(y: Array, width: float) -> int:
    """The half side of the square beyond which the pattern varies no more, at a speckle's scale, than noise does."""
    from scipy.ndimage import convolve, uniform_filter, uniform_filter1d

    box = max(2, round(width / 2))
    known, levels = ~np.isnan(y), np.nan_to_num(y)
    is_clear = uniform_filter(1.0 * known, 4 * box + 1, mode="constant") > 1 - 1e-9
    speckles = uniform_filter(levels, box) - uniform_filter(levels, 3 * box)
    noise = convolve(levels, np.outer([1, -2, 1], [1, -2, 1]) / 6) * np.sqrt(8 / 9) / box
    rings = squares(y.shape)
    seen, expected = (
        uniform_filter1d(np.bincount(rings.ravel(), (is_clear * each**2).ravel()), 2 * box + 1)
        for each in (speckles, noise)
    )
    tested = np.flatnonzero(np.bincount(rings.ravel(), is_clear.ravel()))
    strong = tested[seen[tested] > _ABOVE_NOISE * expected[tested] + 1e-12 * seen.max()]
    return int(strong[-1]) if strong.size and strong[-1] < tested[-1] else int(rings.max())
