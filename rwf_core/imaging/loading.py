"""Open a picture file as people bring it, within stated limits."""

import io
import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import pi_heif
from PIL import ExifTags, Image, UnidentifiedImageError

from .. import checks
from ..arrays import Array
from ..checks import InputError
from .pixels import fitted, is_deep, to_pixels

MAX_BYTES = 50_000_000
MAX_PIXELS = 120_000_000
FORMAT_NAMES = "PNG, JPEG, TIFF, WebP, GIF, BMP, HEIC or AVIF"
# Pillow knows more formats, but some of them run outside programs.
_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "GIF", "BMP", "AVIF", "HEIF")
_TOO_MANY_PIXELS = f"past the limit of {MAX_PIXELS // 10**6} megapixels. Reduce it first."
_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}

Source = str | os.PathLike[str] | bytes | IO[bytes]

pi_heif.register_heif_opener()


@dataclass(frozen=True, eq=False)
class Picture:
    pixels: Array
    notes: tuple[str, ...] = ()  # what was done to the file, in sentences for its owner
    is_deep: bool = False  # more than 8 bits per value


def load_image(path_or_file: Source, max_side: int | None = None) -> Array:
    """A picture as floats in [0, 1]: upright, in sRGB, over white, of shape (H, W) or (H, W, 3).

    It is reduced, never enlarged, so that its long side is at most `max_side`. Files over 50 MB or
    120 megapixels are refused before decoding.
    """
    return read_picture(path_or_file, max_side).pixels


def read_picture(source: Source, max_side: int | None = None) -> Picture:
    if max_side is not None:
        max_side = checks.integer("max_side", max_side, 1)
    data = _read_bytes(source)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Pillow warns of odd metadata, and of sizes that we allow
        try:
            with Image.open(io.BytesIO(data), formats=_FORMATS) as image:
                return _decode(image, max_side)
        except (InputError, MemoryError):
            raise
        except Image.DecompressionBombError as error:
            raise InputError(f"The picture is {_TOO_MANY_PIXELS}") from error
        except Exception as error:  # each decoder has its own exceptions for a broken file
            if isinstance(error, UnidentifiedImageError) and not _starts_like_a_picture(data):
                raise InputError(f"The file is not a picture. Choose a {FORMAT_NAMES} file.") from error
            raise InputError(
                "The picture is incomplete or damaged, or is a rare variant of its format. "
                "Copy it again, or save it as PNG."
            ) from error


def _read_bytes(source: Source) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).open("rb") as file:
                return _read_bytes(file)
        file_like = io.BytesIO(source) if isinstance(source, bytes) else source
        if not hasattr(file_like, "read") or isinstance(file_like, io.TextIOBase):
            raise InputError(f"path_or_file is a {type(source).__name__}. Give a path or a binary file.")
        size = 0
        if hasattr(file_like, "seekable") and file_like.seekable():
            size = file_like.seek(0, os.SEEK_END)
            file_like.seek(0)
        data = file_like.read(MAX_BYTES + 1) if size <= MAX_BYTES else b""
    except OSError as error:
        raise InputError(f"Cannot read {str(source)!r}: {error.strerror}. Check the path.") from error
    if max(size, len(data)) > MAX_BYTES:
        raise InputError(f"The file is past the limit of {MAX_BYTES // 10**6} MB. Save a smaller copy.")
    if not data:
        raise InputError("The file is empty. Choose a picture file.")
    return data


def _starts_like_a_picture(data: bytes) -> bool:
    signatures = (Image.OPEN[name][1] for name in _FORMATS if name in Image.OPEN)
    return any(matches and matches(data[:16]) is True for matches in signatures)


def _decode(image: Image.Image, max_side: int | None) -> Picture:
    width, height = image.size
    if width * height > MAX_PIXELS:
        raise InputError(f"The picture has {width}×{height} pixels, {_TOO_MANY_PIXELS}")
    notes = []
    # The extra frames of a phone's JPEG or HEIC are depth and gain maps, which nobody misses.
    if getattr(image, "is_animated", False) and image.format not in ("MPO", "HEIF"):
        notes.append("The file has several frames, and the first was taken.")
    is_reduced = max_side is not None and max(width, height) > max_side
    if max_side and is_reduced and image.format in ("JPEG", "MPO"):
        image.draft(None, fitted(image.size, 2 * max_side))  # decodes several times faster
    image.load()
    turn = _UPRIGHT.get(_orientation(image))
    if turn is not None:
        image = image.transpose(turn)
    if (image.width > image.height) != (width > height):
        width, height = height, width
    size = fitted((width, height), max_side)
    if is_reduced:
        notes.append(f"The picture was reduced from {width}×{height} to {size[0]}×{size[1]} pixels.")
    pixels = to_pixels(image, size, notes)
    return Picture(pixels, tuple(notes), is_deep(image))


def _orientation(image: Image.Image) -> int:
    try:
        return int(image.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # broken metadata is no reason to refuse good pixels
        return 1
