"""A camera's offset: the level that its pixels show without light."""

import numpy as np

from ...arrays import Array

_SAMPLED = 2**18  # values
_FEWEST = 400
_SHARES = np.geomspace(0.002, 0.5, 40)
_FAR_BELOW_THE_PEAK = 0.1  # a beam that fills the frame has no dark pixels, and no such contrast either
_MATTERS = 1e-7  # of the peak
_LIKE_PHOTONS = 0.4, 2.0  # variance over level; in simulated scans stray light gave 0.6 to 1


def camera_offset(y: Array) -> float:
    """In units of y², or 0 if there is none. Without one the darkest values reach down to zero, as speckles do."""
    sample = y.ravel()[:: 1 + 2 * (y.size // (2 * _SAMPLED))]
    intensities = sample[sample > 0] ** 2
    if intensities.size < max(_FEWEST, 0.9 * np.count_nonzero(~np.isnan(sample))):  # a few zeros are gaps
        return 0.0
    floor, low = np.quantile(intensities, [0.005, 0.1])
    if np.mean(sample == 0) > 0.002 and floor < 20 * intensities.min() and floor < 10:  # the zeros are rare counts
        return 0.0
    peak = np.nanmax(y) ** 2
    if floor <= low - floor or not _MATTERS * peak < floor < _FAR_BELOW_THE_PEAK * peak:
        return 0.0
    return _dark_level(intensities)


def is_stray_light(y: Array, level: float) -> bool:
    """Do the values scatter below this level as photon counts would? A camera's offset is steadier."""
    below = level - y[(y > 0) & (y < level**0.5)] ** 2
    return bool(below.size and _LIKE_PHOTONS[0] < np.mean(below**2) / level < _LIKE_PHOTONS[1])


def _dark_level(intensities: Array) -> float:
    """Fit the darker half as offset + Gaussian read noise + light, whose speckles are a mix of exponential laws."""
    from scipy.optimize import minimize, nnls
    from scipy.special import log_ndtr, ndtr

    is_whole = np.allclose(intensities, np.rint(intensities), rtol=0, atol=0.02)
    if is_whole:  # spread each count over its bin
        intensities = intensities + np.random.default_rng(0).uniform(-0.5, 0.5, intensities.size)
    levels = np.quantile(intensities, _SHARES)
    if not (width := levels[-1] - levels[0]) > 1e-9 * levels[0]:
        return float(levels[0])
    places, weights = (levels - levels[0]) / width, _SHARES**-0.5

    def misfit(guess: Array) -> float:
        noise = np.exp(np.clip(guess[1], -9, 1))
        z, rates = (places[:, None] - guess[0]) / noise, noise / np.geomspace(noise, 10, 10)
        laws = np.hstack([ndtr(z), ndtr(z) - np.exp(rates**2 / 2 - z * rates + log_ndtr(z - rates))])
        return float(nnls(laws * weights[:, None], _SHARES * weights, maxiter=1000)[1])

    starts = [np.array([place, np.log(place / 2.5 + 1e-3)]) for place in places[[3, 15, 27, 39]]]
    best = min((minimize(misfit, start, method="Nelder-Mead") for start in starts), key=lambda found: found.fun)
    level = float(levels[0] + width * np.clip(best.x[0], -0.1, 1))
    return round(level) if is_whole else level
