"""Between Pillow's many modes and plain floats in [0, 1]."""

import io

import numpy as np
from PIL import Image, ImageCms

from ..arrays import Array

_LUMA = np.array([0.299, 0.587, 0.114])
LAID_OVER_WHITE = "Transparent parts were laid over white."
UNUSABLE_PROFILE = "The embedded color profile could not be used, so the colors were read as sRGB."


def fitted(size: tuple[int, int], max_side: int | None) -> tuple[int, int]:
    """`size` with its aspect ratio kept and its long side at most `max_side`."""
    scale = min(1.0, max_side / max(size)) if max_side else 1.0
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def to_pixels(image: Image.Image, size: tuple[int, int], notes: list[str]) -> Array:
    """An 8-bit image at `size`, adding to `notes` anything that its owner should know."""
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
        notes.append(LAID_OVER_WHITE)
    opacity = opacity if pixels.ndim == 2 else opacity[..., None]
    return np.minimum(pixels * opacity + (1 - opacity), 1)


def _in_srgb(image: Image.Image, profile: bytes | None, notes: list[str]) -> Image.Image:
    mode = "L" if image.mode == "L" else "RGB"
    if profile:
        try:
            source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
            if source.profile.xcolor_space.strip() == "RGB":
                image = image.convert("RGB")
            image = ImageCms.profileToProfile(image, source, ImageCms.createProfile("sRGB"), outputMode="RGB") or image
        except (ImageCms.PyCMSError, OSError):
            notes.append(UNUSABLE_PROFILE)
    return image.convert(mode)


def resized(pixels: Array, size: tuple[int, int]) -> Array:
    """A gray picture at `size` = (width, height), with no rounding to 8 bits."""
    if pixels.shape[::-1] == size:
        return pixels
    small = Image.fromarray(pixels.astype(np.float32, copy=False)).resize(size, Image.Resampling.LANCZOS)
    return np.clip(np.asarray(small, float), 0, 1)


def to_gray(pixels: Array) -> Array:
    return pixels if pixels.ndim == 2 else np.minimum(pixels @ _LUMA, 1)


def to_image(pixels: Array, deep: bool = False) -> Image.Image:
    """Rounded to 8 bits; with `deep`, a gray picture keeps 16."""
    dtype = np.uint16 if deep and pixels.ndim == 2 else np.uint8
    return Image.fromarray(np.rint(np.clip(pixels, 0, 1) * np.iinfo(dtype).max).astype(dtype))


def to_png(pixels: Array, deep: bool = False) -> bytes:
    """With `deep`, it has 16 bits per value."""
    if deep and pixels.ndim == 3:
        import imagecodecs  # Pillow has no 16-bit color

        return bytes(imagecodecs.png_encode(np.rint(np.clip(pixels, 0, 1) * 65535).astype(np.uint16, "C"), level=3))
    file = io.BytesIO()
    to_image(pixels, deep).save(file, "PNG", compress_level=3)
    return file.getvalue()
