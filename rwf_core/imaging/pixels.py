"""Between Pillow's many modes and plain floats in [0, 1]."""

import io

import numpy as np
from PIL import Image, ImageCms

from ..arrays import Array

_LUMA = np.array([0.299, 0.587, 0.114])
_WHITE_16_BIT = 65535


def fitted(size: tuple[int, int], max_side: int | None) -> tuple[int, int]:
    """`size` with its aspect ratio kept and its long side at most `max_side`."""
    scale = min(1.0, max_side / max(size)) if max_side else 1.0
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def is_deep(image: Image.Image) -> bool:
    return image.mode[0] in "IF"


def to_pixels(image: Image.Image, size: tuple[int, int], notes: list[str]) -> Array:
    """The image at `size`, adding to `notes` anything that its owner should know."""
    if is_deep(image):
        return resized(_deep_values(image, notes), size)
    profile = image.info.get("icc_profile")
    if image.mode in ("La", "RGBa"):
        image = image.convert(image.mode.upper())
    plain = "L" if image.mode in ("1", "L", "LA") else "CMYK" if image.mode == "CMYK" else "RGB"
    is_transparent = image.has_transparency_data
    mode = plain + "A" if is_transparent else plain
    if image.mode != mode:
        image = image.convert(mode)
    image = image.resize(size, Image.Resampling.LANCZOS, reducing_gap=3)
    pixels = np.asarray(_in_srgb(image.convert(plain), profile, notes)) / 255
    if not is_transparent:
        return pixels
    opacity = np.asarray(image.getchannel("A")) / 255
    if opacity.min() < 1:
        notes.append("Transparent parts were laid over white.")
    opacity = opacity if pixels.ndim == 2 else opacity[..., None]
    return np.minimum(pixels * opacity + (1 - opacity), 1)


def _deep_values(image: Image.Image, notes: list[str]) -> Array:
    """Pillow's own conversions clip these modes to 8 bits, so NumPy does the work."""
    raw = np.asarray(image)
    values = raw.astype(float)
    if "transparency" in image.info:
        values[raw == image.info["transparency"]] = _WHITE_16_BIT
    usable = np.isfinite(values)
    if not usable.all():
        values[~usable] = values[usable].min() if usable.any() else 0
        notes.append("Values that were NaN or infinite were set to the picture's minimum.")
    white = 1 if image.mode == "F" else _WHITE_16_BIT
    low, high = values.min(), values.max()
    if low < 0 or high > white:
        notes.append(f"Values from {low:.4g} to {high:.4g} were scaled, minimum to maximum, into [0, 1].")
        values -= low
        white = (high - low) or 1
    values /= white
    return values


def _in_srgb(image: Image.Image, profile: bytes | None, notes: list[str]) -> Image.Image:
    mode = "L" if image.mode == "L" else "RGB"
    if profile:
        try:
            source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
            if source.profile.xcolor_space.strip() == "RGB":
                image = image.convert("RGB")
            image = ImageCms.profileToProfile(image, source, ImageCms.createProfile("sRGB"), outputMode="RGB") or image
        except (ImageCms.PyCMSError, OSError):
            notes.append("The embedded color profile could not be used, so the colors were read as sRGB.")
    return image.convert(mode)


def resized(pixels: Array, size: tuple[int, int]) -> Array:
    """A gray picture at `size` = (width, height), with no rounding to 8 bits."""
    if pixels.shape[::-1] == size:
        return pixels
    small = Image.fromarray(pixels.astype(np.float32)).resize(size, Image.Resampling.LANCZOS)
    return np.clip(np.asarray(small, float), 0, 1)


def to_gray(pixels: Array) -> Array:
    return pixels if pixels.ndim == 2 else np.minimum(pixels @ _LUMA, 1)


def to_image(pixels: Array, deep: bool = False) -> Image.Image:
    """Rounded to 8 bits; with `deep`, a gray picture keeps 16."""
    dtype = np.uint16 if deep and pixels.ndim == 2 else np.uint8
    return Image.fromarray(np.rint(np.clip(pixels, 0, 1) * np.iinfo(dtype).max).astype(dtype))


def to_png(pixels: Array, deep: bool = False) -> bytes:
    file = io.BytesIO()
    to_image(pixels, deep).save(file, "PNG", compress_level=3)
    return file.getvalue()
