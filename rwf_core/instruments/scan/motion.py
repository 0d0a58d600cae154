"""How the sample's shadow moves from frame to frame, which shows the geometry without any reconstruction."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import scipy.fft
import scipy.ndimage

from ...arrays import Array

_PAIRS = 48
_RATES = 2.0 ** np.arange(-6, 1, 1 / 48)  # of a half frame, for a typical pair
_CLEAR = 0.2  # a correlation this far above that of other rates is no accident

UPRIGHT, INVERTED = "as recorded", "mirrored both ways"
# The ways in which positions can be laid on a frame's axes.
ORIENTATIONS = {
    UPRIGHT: np.array([[1, 0], [0, 1]]),
    INVERTED: np.array([[-1, 0], [0, -1]]),
    "mirrored top to bottom": np.array([[-1, 0], [0, 1]]),
    "mirrored left to right": np.array([[1, 0], [0, -1]]),
    "swapped, x for y": np.array([[0, 1], [1, 0]]),
    "swapped, then mirrored both ways": np.array([[0, -1], [-1, 0]]),
    "swapped, then mirrored left to right": np.array([[0, 1], [-1, 0]]),
    "swapped, then mirrored top to bottom": np.array([[0, -1], [1, 0]]),
}


class Motion(NamedTuple):
    magnification: float  # meters on the detector for each meter on the sample
    orientation: str
    correlation: float

    @property
    def is_along_the_axes(self) -> bool:
        """Upright, or inverted as the shadow of a sample before the focus is."""
        return self.orientation in (UPRIGHT, INVERTED)

    @property
    def signed_magnification(self) -> float:
        return self.magnification if self.orientation == UPRIGHT else -self.magnification


def mean_magnitude(frames: Iterable[Array]) -> Array:
    """NaN in a frame is missing. It is NaN in the mean where no frame has a value."""
    total, count = np.zeros((1, 1)), np.zeros((1, 1))
    for frame in frames:
        total, count = total + np.nan_to_num(frame), count + ~np.isnan(frame)
    return total / np.where(count > 0, count, np.nan)


def mean_intensity(frames: Array) -> Array:
    """From magnitudes. A pixel that was never measured takes its nearest neighbor's value."""
    mean = mean_magnitude(np.square(frame) for frame in frames)
    nearest = scipy.ndimage.distance_transform_edt(np.isnan(mean), return_distances=False, return_indices=True)
    return mean[tuple(nearest)]


def neighbors(positions: Array, chosen: Array, rank: int = 1) -> Array:
    """For each chosen position, the index of the rank-th nearest one that is somewhere else."""
    found = []
    for index in chosen:
        distances = np.hypot(*(positions - positions[index]).T)
        order = np.argsort(distances, kind="stable")
        coinciding = int(np.count_nonzero(distances <= 1e-6 * distances.max()))
        found.append(order[min(coinciding + rank - 1, len(order) - 1)])
    return np.array(found)


def shadow_motion(frames: Array, used: Array, positions: Array, detector_pixel: Array) -> Motion | None:
    """The magnification at which neighboring frames are shifted copies of each other, or None if they are not.

    `frames` holds magnitudes, with NaN where none was measured. Only those in `used` are compared.
    """
    positions = positions[used]
    first = np.unique(np.linspace(0, len(used) - 1, _PAIRS).astype(int))
    # Neighbors of several ranks, so that a raster's pairs lie in more than one direction.
    second = np.array([neighbors(positions, index[None], 1 + k % 4)[0] for k, index in enumerate(first)])
    moves = (positions[second] - positions[first]) / detector_pixel.mean()
    typical = np.median(np.hypot(*moves.T))
    if not typical > 0:
        return None
    flat = np.sqrt(mean_intensity(frames))
    rates = _RATES * min(frames.shape[1:]) / 2 / typical
    turned = np.stack(list(ORIENTATIONS.values())) @ moves.T * (detector_pixel.mean() / detector_pixel)[:, None]
    scores = np.zeros((len(ORIENTATIONS), len(rates)))
    for pair, (a, b) in enumerate(zip(used[first], used[second], strict=True)):
        correlation = _correlation(_features(frames[a], flat), _features(frames[b], flat))
        shifts = turned[:, :, pair].T[:, :, None] * rates + np.array(frames.shape[1:])[:, None, None]
        scores += scipy.ndimage.map_coordinates(correlation, shifts, order=1) / len(first)
    orientation, rate = np.unravel_index(scores.argmax(), scores.shape)
    if scores.max() - np.median(scores[:, rate]) < _CLEAR:
        return None
    return Motion(float(rates[rate]), list(ORIENTATIONS)[orientation], float(scores.max()))


def _features(frame: Array, flat: Array) -> Array:
    """What the sample adds to the frame, without the broad shading that matches at any shift."""
    change = np.nan_to_num(frame - flat) / (flat.max() or 1.0)
    change = scipy.ndimage.gaussian_filter(change, 0.7) - scipy.ndimage.gaussian_filter(change, min(flat.shape) / 16)
    return change / (np.linalg.norm(change) or 1.0)


def _correlation(a: Array, b: Array) -> Array:
    """Σ a(r + s) b(r) for each shift s, with s = 0 at index a.shape."""
    size = [2 * side for side in a.shape]
    return scipy.fft.fftshift(scipy.fft.irfft2(scipy.fft.rfft2(a, size) * scipy.fft.rfft2(b, size).conj(), size))
