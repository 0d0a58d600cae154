"""Phases from the slopes of the magnitudes, after Průša, Balazs and Søndergaard (2017).

Under a Gaussian window, the slope of log y along one axis gives the slope of the phase along the other.
The slopes are summed along the loudest paths, where they are surest: those of a maximum spanning tree.
"""

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from ...arrays import Array
from .stft import Stft

_HANN_AS_GAUSSIAN = 0.25645  # exp(−π t² / (this · N²)) is the Gaussian nearest to a Hann window of N samples
_QUIET = 1e-2  # of a stretch's peak; quieter entries get random phases, which spares most of the tree
_FLOOR = 1e-7  # of the peak, for the logarithm
_STRETCH_ENTRIES = 2**17  # of one tree, so that time and memory grow in step with the length


def random_phases(shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    return 2 * np.pi * rng.random(shape, np.float32)


def integrated_phases(stft: Stft, y: Array, rng: np.random.Generator) -> Array:
    """A phase for each entry of y, which is frames by frequencies."""
    phases = random_phases(y.shape, rng)
    count = max(2, _STRETCH_ENTRIES // stft.bins)
    for first in range(0, stft.frames - 1, count):
        # Each stretch goes on from the last frame of the one before.
        frames = slice(first, first + count + 1)
        if y[frames].any():
            _integrate(y[frames], *_phase_steps(stft, y, frames), phases[frames], first > 0)
    return phases


def _phase_steps(stft: Stft, y: Array, frames: slice) -> tuple[Array, Array]:
    """How much the phase grows per frame, and per bin, at each entry of these frames."""
    before = min(frames.start, 1)
    around = y[frames.start - before : frames.stop + 1]
    level = np.log(np.maximum(around, _FLOOR * around.max(), dtype=float))
    own = slice(before, before + len(y[frames]))
    along_time, along_bins = (slope[own] for slope in np.gradient(level))
    along_bins[:, [0, -1]] = 0  # a real signal's spectrum is mirrored there
    ratio = stft.hop / (_HANN_AS_GAUSSIAN * stft.window)
    return ratio * along_bins + 2 * np.pi * stft.hop / stft.window * np.arange(stft.bins), np.pi - along_time / ratio


def _integrate(y: Array, per_frame: Array, per_bin: Array, phases: Array, is_continued: bool) -> None:
    """Overwrite the loud entries of `phases`. If it `is_continued`, those of the first frame are known."""
    is_loud = y > _QUIET * y.max()
    frame, loudness = np.nonzero(is_loud)[0], y[is_loud].astype(float) / y.max()
    per_frame, per_bin, root = per_frame[is_loud], per_bin[is_loud], loudness.size
    parent = _loudest_tree(is_loud, loudness, is_known=(frame == 0) & is_continued)

    is_first = parent == root
    other = np.where(is_first, 0, parent)
    steps = np.where(frame == frame[other], per_bin + per_bin[other], per_frame + per_frame[other]) / 2
    steps *= np.sign(np.arange(root) - other)
    total, parent = np.append(np.where(is_first, phases[is_loud], steps), 0), np.append(parent, root)
    while (parent != root).any():  # each round doubles the length of the path that has been summed
        total += total[parent]
        parent = parent[parent]
    phases[is_loud] = total[:root] % (2 * np.pi)


def _loudest_tree(is_loud: Array, loudness: Array, is_known: Array) -> Array:
    """Each loud entry's parent. One more node is the root, from which hang the known entries and each island's peak."""
    root = loudness.size
    node = np.cumsum(is_loud).reshape(is_loud.shape) - 1
    in_time, in_bins = is_loud[:-1] & is_loud[1:], is_loud[:, :-1] & is_loud[:, 1:]
    a = np.concatenate([node[:-1][in_time], node[:, :-1][in_bins]])
    b = np.concatenate([node[1:][in_time], node[:, 1:][in_bins]])
    # Any edge between neighbors costs from 1 to 2. Only an entry that is louder than them all can be an island's peak.
    is_peak = np.ones(root, bool)
    is_peak[np.where(loudness[a] < loudness[b], a, b)] = False
    tops = np.flatnonzero(is_peak | is_known)
    costs = np.concatenate([2 - np.sqrt(loudness[a] * loudness[b]), np.where(is_known[tops], 0.5, 4 - loudness[tops])])
    ends = tuple(np.concatenate(each, dtype=np.int32) for each in ([a, tops], [b, np.full(tops.size, root)]))
    # SciPy 1.17.0 takes no wider indices than those.
    tree = minimum_spanning_tree(scipy.sparse.csr_array((costs, ends), (root + 1, root + 1)), overwrite=True)
    return breadth_first_order(tree, root, directed=False)[1][:root]
