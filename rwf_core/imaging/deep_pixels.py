"""From a file's samples of any type to floats in [0, 1], with no rounding to 8 bits on the way."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .pixels import LAID_OVER_WHITE, UNUSABLE_PROFILE, resized

_WHITE_16_BIT = 65535
_SAME_COLOR = 0.002  # two sRGB profiles differ by less, and converting would only disturb the low bits


@dataclass(frozen=True, eq=False)
class Samples:
    """A picture as its file stores it."""

    colors: Array  # (H, W, C): gray, RGB or CMYK
    bits: int
    alpha: Array | None = None
    is_premultiplied: bool = False
    white_is_zero: bool = False
    profile: bytes | None = None


def deep_pixels(samples: Samples, size: tuple[int, int], notes: list[str]) -> Array:
    """The picture at `size`, adding to `notes` anything that its owner should know."""
    colors = _finite(samples.colors, notes)
    black, white = _black_and_white(colors, samples.bits, notes)
    if samples.white_is_zero:
        black, white = white, black
    # Single precision halves the memory of a large picture, and resizing works in it anyway.
    dtype = np.float32 if colors.shape[1::-1] != size and colors.itemsize <= 2 else np.float64
    opacity = None if samples.alpha is None else _opacity(samples.alpha, samples.bits, dtype)

    def plane(index: int) -> Array:
        values: Array = colors[..., index].astype(dtype)
        values -= black
        values /= white - black
        if opacity is not None and not samples.is_premultiplied:
            values *= opacity  # before resizing, so that hidden colors do not bleed
        return resized(values, size)

    pixels = np.stack([plane(index) for index in range(colors.shape[-1])], -1)
    if opacity is None:
        pixels = _in_srgb(pixels, samples.profile, notes)
    else:
        notes.append(LAID_OVER_WHITE)
        cover = resized(opacity, size)[..., None]
        pixels = np.divide(pixels, cover, out=pixels, where=cover > 0).clip(0, 1)
        pixels = _in_srgb(pixels, samples.profile, notes) * cover + (1 - cover)
    return np.clip(pixels[..., 0] if pixels.shape[-1] == 1 else pixels, 0, 1)


def _finite(values: Array, notes: list[str]) -> Array:
    if values.dtype.kind != "f" or (usable := np.isfinite(values)).all():
        return values
    notes.append("Values that were NaN or infinite were set to the picture's minimum.")
    return np.where(usable, values, values[usable].min() if usable.any() else 0)


def _type_range(values: Array, bits: int) -> tuple[float, float]:
    if values.dtype.kind == "f":
        return 0.0, 1.0
    lowest = -(2.0 ** (bits - 1)) if values.dtype.kind == "i" else 0.0
    return lowest, lowest + 2.0**bits - 1


def _black_and_white(values: Array, bits: int, notes: list[str]) -> tuple[float, float]:
    """Wide and signed integers often hold counts, which would be lost in the whole range of their type."""
    kind, (black, white) = values.dtype.kind, _type_range(values, bits)
    if kind in "ub" and bits <= 16:
        return black, white
    low, high = float(values.min()), float(values.max())
    if kind == "i" and (bits <= 8 or low < black / 4):
        notes.append(f"The values are signed: {black:.0f} was taken as black, and {white:.0f} as white.")
        return black, white
    if kind == "u" and high > white / 4:
        return black, white
    white = 1 if kind == "f" else _WHITE_16_BIT
    if low >= 0 and high <= white:
        return 0, white
    notes.append(f"Values from {low:.4g} to {high:.4g} were scaled, minimum to maximum, into [0, 1].")
    return (low, high) if high > low else (low, low + max(1, abs(low)))


def _opacity(alpha: Array, bits: int, dtype: type) -> Array | None:
    clear, solid = _type_range(alpha, bits)
    opacity = np.clip(np.nan_to_num((alpha.astype(dtype) - clear) / (solid - clear)), 0, 1)
    return opacity if opacity.min() < 1 else None


def _in_srgb(pixels: Array, profile: bytes | None, notes: list[str]) -> Array:
    """Gray values are measurements more often than tones, so their profile is not applied."""
    is_ink = pixels.shape[-1] == 4
    plain = (1 - pixels[..., :3]) * (1 - pixels[..., 3:]) if is_ink else pixels
    if not profile or pixels.shape[-1] == 1:
        return plain
    import imagecodecs

    try:
        converted = imagecodecs.cms_transform(
            np.rint(pixels.clip(0, 1) * _WHITE_16_BIT).astype(np.uint16),
            profile,
            imagecodecs.cms_profile("srgb"),
            colorspace="cmyk" if is_ink else "rgb",
            outcolorspace="rgb",
            outdtype=np.float32,
        )
    except (imagecodecs.CmsError, ValueError):
        notes.append(UNUSABLE_PROFILE)
        return plain
    return plain if np.abs(converted - plain).max() < _SAME_COLOR else converted.astype(float)
