"""Where a detector's frames are faulty. Each finder takes magnitudes in the shape (frames, rows, columns), with NaN
where none was measured, and returns a mask that broadcasts to that shape."""

import numpy as np
import scipy.ndimage

from ...arrays import Array

_CODES = 2.0 ** np.array([31, 32, 63, 64])  # the largest integers; a smaller one is found as a plateau
_CODE_ROUNDING = 2e-7  # single precision rounds 2³² − 1 up

_NEIGHBORS = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]], bool)
# Ratios of intensities. In an oversampled pattern a peak's neighbors hold 40% of it or more. Independent speckles
# exceed 30 times their median once in 10⁹.
_STEADY_SPIKE, _LONE_SPIKE, _SPIKE_OVER_TYPICAL = 8, 20, 30
_FEWEST_FRAMES = 5  # to tell what is usual for a pixel or a frame
_FRAMES_SAMPLED = 64
_SURELY_LIT = 100  # times the faintest value, summed over the frames: no chance leaves a pixel beside that dark

_PILE_UP = 4  # times as many values as the levels below hold; symmetry repeats those levels as often as the top
_FULL_COUNTERS = 2.0 ** np.arange(8, 25) - 1
_BAND, _BAND_PILE_UP, _BAND_FEWEST = 0.005, 10, 30  # a dark frame's subtraction spreads a plateau over 1% in intensity

_MOST_WILD = 0.2  # of the frames
_BRIGHTER, _DARKER, _STRANGER = 3, 5, 2  # a sample changes its frames by degrees, and leaves no such gap between them
_UNLIKE = 0.7  # a distance between frames of length 1; unrelated speckles lie 0.65 apart


def gap_codes(y: Array) -> Array:
    """The largest integer, which a conversion to floats has left looking like a measurement."""
    found = np.zeros(y.shape, bool)
    largest = np.fmax.reduce(y, axis=None)
    for code in (*_CODES, *np.sqrt(_CODES)):
        if abs(largest - code) <= _CODE_ROUNDING * code:
            found |= y >= (1 - _CODE_ROUNDING) * code
    return found


def dead_pixels(y: Array) -> Array:
    """Pixels, rows and columns that are dark in every frame, with light on both sides."""
    if len(y) < _FEWEST_FRAMES:
        return np.zeros((1, 1, 1), bool)
    light = sum((np.nan_to_num(frame) ** 2 for frame in y), np.zeros(y.shape[1:]))
    is_dark = (light == 0) & ~np.isnan(y).all(axis=0)
    enough = _SURELY_LIT * np.min(y, where=y > 0, initial=np.inf) ** 2
    found = is_dark & (scipy.ndimage.rank_filter(light, 1, footprint=_NEIGHBORS, mode="mirror") > enough)
    for lines, marked in ((light, found), (light.T, found.T)):
        totals = lines.sum(axis=1)
        for (run,) in scipy.ndimage.find_objects(scipy.ndimage.label(totals == 0)[0]):
            if run.start > 0 and run.stop < len(totals) and min(totals[[run.start - 1, run.stop]]) > enough:
                marked[run] = True
    return (found & is_dark)[None]


def hot_pixels(y: Array) -> Array:
    """Pixels far above their neighbors, in most frames or in one."""
    sample = y[:: -(-len(y) // _FRAMES_SAMPLED)]
    found = np.zeros(y.shape, bool)
    if not (lit := sample[sample > 0]).size:
        return found
    floor = np.sqrt(_SPIKE_OVER_TYPICAL) * np.median(lit)  # in sparse frames, the median is one photon
    if len(y) >= _FEWEST_FRAMES:
        usual = np.median(np.nan_to_num(sample), axis=0)
        found |= _spikes(np.where(np.isnan(sample).all(axis=0), np.nan, usual), _STEADY_SPIKE, floor)
    for frame, marked in zip(y, found, strict=True):
        marked |= _spikes(frame, _LONE_SPIKE, floor)
    # The zero frequency can be a spike by right.
    found[:, 0, 0] = found[:, y.shape[1] // 2, y.shape[2] // 2] = False
    return found & ~np.isnan(y)


def _spikes(frame: Array, ratio: float, floor: float) -> Array:
    """Against the second brightest neighbor, so that a pair is found and a thin line is not."""
    rows, columns = np.nonzero(frame > floor)
    padded = np.pad(frame, 1, mode="wrap")
    around = np.array([padded[rows + down, columns + across] for down, across in np.argwhere(_NEIGHBORS)])
    second = np.sort(np.nan_to_num(around), axis=0)[-2]
    found = np.zeros(frame.shape, bool)
    is_surrounded = np.isnan(around).sum(axis=0) <= 3  # the edge of a beam stop can cut off most of a speckle
    found[rows, columns] = (frame[rows, columns] > np.sqrt(ratio) * second) & is_surrounded
    return found


def plateau(y: Array) -> Array:
    """Values that pile up at the largest one."""
    top = np.fmax.reduce(y, axis=None)
    at_top, nothing = y == top, np.zeros((1, 1, 1), bool)
    count, below = int(at_top.sum()), y[(y < top) & (y > 0.3 * top)]
    if not below.size:
        return nothing
    repeats = np.median(np.unique(below, return_counts=True)[1][-8:])
    is_full = np.isclose(top**2, _FULL_COUNTERS, rtol=1e-7).any()
    if count >= _PILE_UP * repeats or (is_full and count > 2 * repeats):
        return at_top
    in_band = y > (1 - _BAND) * top
    per_band = np.count_nonzero((below <= (1 - _BAND) * top) & (below > (1 - 11 * _BAND) * top)) / 10
    return in_band if per_band and in_band.sum() >= max(_BAND_FEWEST, _BAND_PILE_UP * per_band) else nothing


def wild_frames(y: Array) -> Array:
    """A few frames that stand apart from all the others, in brightness or in shape."""
    found = np.zeros(len(y), bool)
    used = np.flatnonzero([not np.isnan(frame).all() for frame in y])
    if len(used) >= _FEWEST_FRAMES:
        light = np.array([np.nanmean(y[frame] ** 2) for frame in used])
        usual = np.median(np.nan_to_num(y[used[:: -(-len(used) // _FRAMES_SAMPLED)]]), axis=0)
        unlike = np.array([_distance(y[frame], usual) for frame in used])
        found[used] = (
            _beyond_a_gap(light, _BRIGHTER)
            | _beyond_a_gap(1 / (light + 1e-12 * light.max() + 1e-300), _DARKER)
            | (_beyond_a_gap(unlike, _STRANGER) & (unlike > _UNLIKE))
        )
    return found[:, None, None] & ~np.isnan(y)


def _distance(frame: Array, usual: Array) -> float:
    a, b = (each[~np.isnan(frame)] for each in (frame, usual))
    return float(np.linalg.norm(a / (np.linalg.norm(a) or 1) - b / (np.linalg.norm(b) or 1)))


def _beyond_a_gap(values: Array, ratio: float) -> Array:
    highest = np.sort(values)[-1 - int(_MOST_WILD * len(values)) :]
    gaps = np.flatnonzero(highest[1:] > ratio * highest[:-1])
    return values > (highest[gaps[0]] if gaps.size else np.inf)
