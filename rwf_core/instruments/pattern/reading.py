"""A single diffraction pattern: its support, its center, and the shadow of a beam stop."""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array, norm
from ...checks import InputError
from ...periodic import mirrored
from ..common.choices import NONE, Choices
from ..common.inventory import Candidate
from .oversampled_fourier import OversampledFourier

_CHANCE_ZEROS = 0.02  # where a larger share of the pixels is dark anyway, a dark pixel is no sign of a shadow


def read_pattern(
    support: Candidate | None, y: Array, choices: Choices, notes: list[str]
) -> tuple[OversampledFourier, Array, str | None]:
    """The operator, the magnitudes, and the constraint that they suggest."""
    if not (y > 0).any():
        raise InputError("The pattern has no positive value, so there is nothing to recover. Check the file.")
    if support is None:
        inside = np.ones(y.shape, bool)
        notes.append("It is a single diffraction pattern without a support, so shrinkwrap looks for one.")
    else:
        inside = np.pad(support.values, [(0, side - own) for side, own in zip(y.shape, support.shape, strict=True)])
        padded = ", and padded to the pattern's size" if support.shape != y.shape else ""
        notes.append(f"{support} was taken for the support of a single diffraction pattern{padded}.")
    peak = np.nanmax(y)
    centered = looks_centered(y / peak) if choices.centered is None else choices.centered
    if choices.centered is None:
        notes.append(f"Its zero frequency looks to be {'in the middle' if centered else 'in the corner'}.")
    if centered and choices.bad_pixels != NONE and (shadow := _beam_stop(y)).sum() > 1:
        y = np.where(shadow, np.nan, y)
        notes.append(f"The {shadow.sum():,} zeros in its middle were taken for a beam stop: they count as missing.")
    is_real = looks_real(y / peak)
    if centered and not is_real and y.ndim == 2:
        down, across = _offset(y / peak)
        moved = np.roll(y, (-down, -across), (0, 1))
        if is_real := looks_real(moved / peak):
            y = moved
            notes.append(f"Its center lay {down:+} rows and {across:+} columns off the middle, and was moved there.")
    notes.append(f"It {'has' if is_real else 'lacks'} the symmetry of a real object's pattern.")
    return OversampledFourier(inside, centered=centered), y, "nonnegative" if is_real else None


def _beam_stop(y: Array) -> Array:
    """The zeros that touch the middle of a centered pattern, as far out as there is light around them."""
    import scipy.ndimage

    middle = tuple(side // 2 for side in y.shape)
    patches, _ = scipy.ndimage.label(y <= 0)
    if not patches[middle]:
        return np.zeros(y.shape, bool)
    shadow = patches == patches[middle]
    rings = np.sqrt(sum(np.ix_(*((np.arange(side) - side // 2) ** 2 for side in y.shape)))).astype(int)
    dark, lit = (np.bincount(rings.ravel(), each.ravel()).cumsum() for each in ((y <= 0) & ~shadow, y > 0))
    return shadow & (rings <= np.flatnonzero(dark <= _CHANCE_ZEROS * lit).max(initial=-1))


def _offset(y: Array) -> tuple[int, ...]:
    """From the middle to the pixel about which a centered pattern is most nearly symmetric."""
    import scipy.ndimage

    levels = np.sqrt(np.fmax(scipy.fft.ifftshift(y), 0))
    speckles = levels - scipy.ndimage.uniform_filter(levels, 5, mode="wrap")
    overlaps = scipy.fft.ifftn(scipy.fft.fftn(np.sign(speckles) * (levels > 0)) ** 2).real
    twice = np.unravel_index(overlaps.argmax(), y.shape)
    return tuple(int((at + side // 2) % side - side // 2) // 2 for at, side in zip(twice, y.shape, strict=True))


def _measured_levels(y: ArrayLike) -> np.ma.MaskedArray:
    return np.ma.maximum(np.ma.masked_invalid(np.ma.asarray(y, float)), 0)


def looks_centered(y: ArrayLike) -> bool:
    """Is the light gathered around the middle of the pattern, and not around its corners?"""
    levels = np.ma.sqrt(_measured_levels(y))  # the root keeps a few hot pixels from deciding
    nearness = sum(np.ix_(*(np.cos(2 * np.pi * np.fft.fftfreq(side)) for side in levels.shape)))
    return bool(((levels - levels.mean()) * nearness).filled(0).sum() < 0)


def looks_real(y: ArrayLike) -> bool:
    """Does the pattern, centered or not, have a real object's symmetry y(q) = y(−q)?

    Noise breaks the symmetry pixel by pixel, but a complex object breaks it by whole speckles.
    """
    levels = _measured_levels(y).filled(np.nan)
    if looks_centered(y):
        levels = np.fft.ifftshift(levels)
    axis = int(np.argmax(levels.shape))
    asymmetry = np.nan_to_num(levels - mirrored(levels))
    contrast = np.nan_to_num(levels - np.roll(levels, 2, axis))
    if norm(asymmetry) <= 0.01 * norm(contrast):
        return True
    return bool((np.sign(asymmetry) * np.sign(np.roll(asymmetry, 1, axis))).mean() < 0.05 + 3 / levels.size**0.5)
