"""Open a picture file as people bring it, within stated limits."""

import io
import os
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import IO

import numpy as np
from PIL import ExifTags, Image, UnidentifiedImageError

from .. import checks
from ..arrays import Array
from ..checks import InputError
from ..files.pictures import is_deep_png, png_samples
from ..files.stored import quietly
from ..files.tiff import is_tiff, open_tiff
from .deep_pixels import Samples, deep_pixels
from .pixels import fitted, to_pixels
from .tiff_pictures import needs_pillow, tiff_samples

MAX_BYTES = 50_000_000
MAX_PIXELS = 120_000_000
FORMAT_NAMES = "PNG, JPEG, TIFF, WebP, GIF, BMP, HEIC or AVIF"
# Pillow knows more formats, but some of them run outside programs.
_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "GIF", "BMP", "AVIF")
_TOO_MANY_PIXELS = f"past the limit of {MAX_PIXELS // 10**6} megapixels. Reduce it first."
_FIRST_FRAME = "The file has several frames, and the first was taken."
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


@dataclass(frozen=True, eq=False)
class Picture:
    pixels: Array
    notes: tuple[str, ...] = ()  # what was done to the file, in sentences for its owner
    is_deep: bool = False  # more than 8 bits per value

    @property
    def bits(self) -> int:
        """Per value, in the PNG file of its reconstruction."""
        return 16 if self.is_deep else 8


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
    with quietly():  # Pillow warns of odd metadata, and of sizes that we allow
        try:
            if is_tiff(data) and (picture := _decode_tiff(data, max_side)):
                return picture
            with Image.open(io.BytesIO(data), formats=formats_for(data)) as image:
                return _decode(image, data, max_side)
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


def formats_for(data: bytes) -> tuple[str, ...]:
    return (*_FORMATS, _heif_format()) if data[4:8] == b"ftyp" else _FORMATS


@cache
def _heif_format() -> str:
    import pillow_heif

    pillow_heif.register_heif_opener()
    return "HEIF"


def _starts_like_a_picture(data: bytes) -> bool:
    signatures = (Image.OPEN[name][1] for name in formats_for(data) if name in Image.OPEN)
    return any(matches and matches(data[:16]) is True for matches in signatures)


def _check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(f"The picture has {width}×{height} pixels, {_TOO_MANY_PIXELS}")


def _working_size(width: int, height: int, max_side: int | None, notes: list[str]) -> tuple[int, int]:
    size = fitted((width, height), max_side)
    if size != (width, height):
        notes.append(f"The picture was reduced from {width}×{height} to {size[0]}×{size[1]} pixels.")
    return size


def _decode(image: Image.Image, data: bytes, max_side: int | None) -> Picture:
    width, height = image.size
    _check_size(width, height)
    # The extra frames of a phone's JPEG or HEIC are depth and gain maps, which nobody misses.
    notes = [_FIRST_FRAME] if getattr(image, "is_animated", False) and image.format not in ("MPO", "HEIF") else []
    if max_side and max(width, height) > max_side and image.format in ("JPEG", "MPO"):
        image.draft(None, fitted(image.size, 2 * max_side))  # decodes several times faster
    image.load()
    if is_deep_png(data):
        return _from_samples(_png_samples(image, data), _orientation(image), max_side, notes)
    turn = _UPRIGHT.get(_orientation(image))
    if turn is not None:
        image = image.transpose(turn)
    if (image.width > image.height) != (width > height):
        width, height = height, width
    return Picture(to_pixels(image, _working_size(width, height, max_side, notes), notes), tuple(notes))


def _png_samples(image: Image.Image, data: bytes) -> Samples:
    values = png_samples(data)
    count = 3 if values.shape[-1] >= 3 else 1
    alpha = values[..., count] if values.shape[-1] > count else None
    return Samples(values[..., :count], 16, alpha, profile=image.info.get("icc_profile"))


def _decode_tiff(data: bytes, max_side: int | None) -> Picture | None:
    """None for the few kinds that are left to Pillow."""
    with open_tiff(data) as file:
        page = file.pages.first
        _check_size(page.imagewidth, page.imagelength)
        if needs_pillow(page):
            return None
        notes = [_FIRST_FRAME] if file.pages.is_multipage or page.imagedepth > 1 else []
        if page.is_reduced:
            notes.append("The file's first page is only a preview. Export the full picture to use all its pixels.")
        samples, orientation = tiff_samples(page, notes), page.tags.valueof("Orientation", 1)
    return _from_samples(samples, orientation, max_side, notes)


def _from_samples(samples: Samples, orientation: int, max_side: int | None, notes: list[str]) -> Picture:
    alpha = None if samples.alpha is None else _upright(samples.alpha, orientation)
    samples = replace(samples, colors=_upright(samples.colors, orientation), alpha=alpha)
    height, width, count = samples.colors.shape
    size = _working_size(width, height, max_side, notes)
    if samples.bits != 8 or samples.colors.dtype != np.uint8 or (count == 4 and alpha is not None):
        return Picture(deep_pixels(samples, size, notes), tuple(notes), samples.bits > 8)
    # Ordinary pictures take one path, whatever their format.
    values = 255 - samples.colors if samples.white_is_zero else samples.colors
    mode = {1: "L", 3: "RGB", 4: "CMYK"}[count]
    if alpha is not None:
        values, mode = np.dstack([values, alpha]), mode + ("a" if samples.is_premultiplied else "A")
    image = Image.frombytes(mode, (width, height), values.tobytes())
    image.info["icc_profile"] = samples.profile
    return Picture(to_pixels(image, size, notes), tuple(notes))


def _upright(values: Array, orientation: int) -> Array:
    """`_UPRIGHT` for an array, as a view."""
    if orientation in (5, 6, 7, 8):
        values = values.swapaxes(0, 1)
    return values[:: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1]


def _orientation(image: Image.Image) -> int:
    try:
        return int(image.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # broken metadata is no reason to refuse good pixels
        return 1
