"""How much memory opening a picture will take, from its header alone."""

import io
import math
from contextlib import suppress

from PIL import Image

from ..files.pictures import is_deep_png
from ..files.stored import quietly
from ..files.tiff import is_tiff, open_tiff
from .loading import MAX_PIXELS, formats_for
from .pixels import fitted

# Peak bytes per pixel, measured on 6 megapixels and rounded up. A JPEG that is reduced is decoded at a smaller size.
_PLAIN, _DEEP_PNG, _VIDEO_CODEC = 12, 26, 17
_PROGRESSIVE = 6  # such a JPEG holds all its coefficients besides
_BESIDE_TIFF_SAMPLES = 13
_RESULT = 48  # three channels of doubles, twice


def decoding_bytes(data: bytes, max_side: int | None = None) -> int:
    """For `read_picture(data, max_side)`. It is 0 if that will refuse the file before decoding it."""
    with quietly(), suppress(Exception):
        size, each = _size_and_cost(data, max_side)
        if math.prod(size) <= MAX_PIXELS:
            return int(each * math.prod(size) + _RESULT * math.prod(fitted(size, max_side)))
    return 0


def _size_and_cost(data: bytes, max_side: int | None) -> tuple[tuple[int, int], float]:
    if is_tiff(data):
        with open_tiff(data) as file:
            page = file.pages.first
            size = page.imagewidth, page.imagelength
            return size, _BESIDE_TIFF_SAMPLES + 2 * page.nbytes / math.prod(size)
    with Image.open(io.BytesIO(data), formats=formats_for(data)) as image:
        size = image.size
        if image.format not in ("JPEG", "MPO"):
            is_video = image.format in ("WEBP", "AVIF", "HEIF")
            return size, _DEEP_PNG if is_deep_png(data) else _VIDEO_CODEC if is_video else _PLAIN
        image.draft(None, fitted(size, max_side and 2 * max_side))
        return size, _PLAIN * math.prod(image.size) / math.prod(size) + _PROGRESSIVE * ("progressive" in image.info)
