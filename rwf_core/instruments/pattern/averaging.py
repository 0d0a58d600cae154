"""Lay the answers of several starts over each other, and see how fine a detail they share."""

from collections.abc import Sequence

import numpy as np
import scipy.fft

from ...arrays import Array, norm
from .symmetries import best_placement

RESOLVED = 0.5  # the transfer function's level at the resolution
_FRACTIONS = np.linspace(-0.6, 0.6, 25)


def laid_over(z: Array, x: Array) -> Array:
    """z or its twin, moved onto x to a twentieth of a pixel, and at its global phase."""
    Z = scipy.fft.fft2(best_placement(z, x).apply(z))
    down, across = (np.exp(-2j * np.pi * np.outer(_FRACTIONS, scipy.fft.fftfreq(side))) for side in x.shape)
    overlaps = down @ (Z * scipy.fft.fft2(x).conj()) @ across.T
    row, column = np.unravel_index(np.abs(overlaps).argmax(), overlaps.shape)
    moved = scipy.fft.ifft2(Z * np.outer(down[row], across[column])) * np.exp(-1j * np.angle(overlaps[row, column]))
    return moved.real if np.isrealobj(z) and np.isrealobj(x) else moved


def difference(z: Array, x: Array) -> float:
    """Relative to the larger of the two."""
    return norm(laid_over(z, x) - x) / (max(norm(x), norm(z)) or 1)


def transfer_function(pictures: Sequence[Array], y: Array) -> Array:
    """Rows of (cycles per pixel, PRTF): the magnitudes of the pictures' mean over the measured ones, ring by ring.

    The mean of n pictures keeps 1/√n of what they do not share. That part is taken out.
    """
    spectra, count = scipy.fft.fft2(np.array(pictures), norm="ortho"), len(pictures)
    shared = (np.abs(spectra.sum(0)) ** 2 - (np.abs(spectra) ** 2).sum(0)) / (count * (count - 1))
    side, known = min(y.shape), ~np.isnan(y)
    frequencies = np.hypot(*np.meshgrid(*map(scipy.fft.fftfreq, y.shape), indexing="ij"))
    width = max(2, side // 32) / side
    rings = (frequencies / width).astype(int)[known]
    kept, measured = (np.bincount(rings, each[known]) for each in (shared, y**2))
    seen = np.flatnonzero((measured > 0) & (np.arange(measured.size) * width < 0.5))
    return np.column_stack([np.minimum((seen + 0.5) * width, 0.5), np.sqrt(np.maximum(kept[seen], 0) / measured[seen])])


def resolution(transfer: Array) -> float:
    """Half the period, in pixels, beyond which the function stays low. A dip in a dark fringe does not count."""
    is_high = transfer[:, 1] >= RESOLVED
    last = int(np.argmax(np.cumsum(np.where(is_high, 1, -1)))) if is_high.any() else 0
    return 1.0 if last >= len(transfer) - 1 else float(0.5 / transfer[last, 0])
