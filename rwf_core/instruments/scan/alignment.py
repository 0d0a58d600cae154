"""A scan fixes its object only up to what the probe can take up: a factor, a phase ramp and a shift."""

import numpy as np
import scipy.fft

from ...arrays import Array, norm


def ramp_of(picture: Array) -> Array:
    """The plane wave of modulus 1 that matches the picture best."""
    spectrum = np.abs(scipy.fft.fft2(picture, [2 * side for side in picture.shape]))
    width = np.pi / np.array(picture.shape)
    slope = width * np.unravel_index(spectrum.argmax(), spectrum.shape)
    rows, columns = (np.arange(side) for side in picture.shape)
    for _ in range(8):  # each round looks on a grid four times finer
        trials = slope + np.linspace(-1, 1, 9)[:, None] * width
        match = np.exp(-1j * np.outer(trials[:, 0], rows)) @ picture @ np.exp(-1j * np.outer(columns, trials[:, 1]))
        down, right = np.unravel_index(np.abs(match).argmax(), match.shape)
        slope, width = np.array([trials[down, 0], trials[right, 1]]), width / 4
    return np.exp(1j * (slope[0] * rows[:, None] + slope[1] * columns + np.angle(match[down, right])))


def aligned_error(found: Array, truth: Array, lit: Array) -> float:
    """The relative error on the pixels where `lit` is True, after the best factor, ramp and shift."""
    found = found * lit
    if not (found.any() and truth[lit].any()):
        return 1.0
    spectrum = scipy.fft.fft2(truth)
    slopes = 2j * np.pi * np.stack(np.meshgrid(*map(scipy.fft.fftfreq, lit.shape), indexing="ij"))
    match = np.abs(scipy.fft.ifft2(spectrum * scipy.fft.fft2(found - lit * found[lit].mean()).conj()))
    shift = np.array(np.unravel_index(match.argmax(), lit.shape), float)
    for _ in range(4):  # Gauss–Newton steps from the best whole shift
        shifted = spectrum * np.exp(np.tensordot(shift, slopes, 1))
        moved = scipy.fft.ifft2(shifted) * lit
        found = found * ramp_of(moved * found.conj())
        found *= (found.conj() * moved).sum() / norm(found) ** 2
        change = scipy.fft.ifft2(shifted * slopes)[:, lit]
        shift += np.linalg.lstsq((change.conj() @ change.T).real, (change.conj() @ (found - moved)[lit]).real)[0]
    return norm(found - moved) / norm(moved)
