"""Pictures and waves as small compressed images, so that a page never sends number arrays."""

import base64
import io

import numpy as np
from PIL import Image

from rwf_core.arrays import Array
from rwf_core.imaging.pixels import fitted, to_image

# A cyclic map, from −π to π, that avoids red against green: dark, blue, pale, orange, dark.
_PHASE_COLORS = np.array([[48, 20, 55], [70, 110, 190], [226, 222, 226], [205, 110, 60], [48, 20, 55]]) / 255
PHASE_KEY = "Phase runs from dark (−π) through blue, white (0) and orange back to dark (π)."


def preview(pixels: Array, side: int, white: float = 1.0, sharp: bool = False, grainy: bool = False) -> bytes:
    """A JPEG of at most `side` pixels. A tiny picture, or a `sharp` one, is enlarged into crisp squares.

    `pixels` are floats from 0 to `white`, or bytes. `grainy` keeps the colors of single pixels, in a larger file.
    """
    stride = max(1, max(pixels.shape[:2]) // (2 * side))
    some = pixels[::stride, ::stride]
    image = Image.fromarray(some) if some.dtype == np.uint8 else to_image(some / white)
    if sharp or 2 * max(image.size) <= side:
        zoom = max(1, side // max(image.size))
        image = image.resize((image.width * zoom, image.height * zoom), Image.Resampling.NEAREST)
    file = io.BytesIO()
    image = image.resize(fitted(image.size, side), Image.Resampling.BILINEAR)
    image.save(file, "JPEG", quality=82, subsampling="4:4:4" if grainy else "4:2:0")
    return file.getvalue()


def enlarged(pixels: Array, side: int) -> bytes:
    """8-bit pixels as a PNG of crisp squares, about `side` across. A JPEG would add faults of its own."""
    image, file = Image.fromarray(pixels), io.BytesIO()
    zoom = max(1, side // max(image.size))
    image.resize((image.width * zoom, image.height * zoom), Image.Resampling.NEAREST).save(
        file, "PNG", compress_level=1
    )
    return file.getvalue()


def data_uri(picture: bytes, kind: str = "jpeg") -> str:
    return f"data:image/{kind};base64,{base64.b64encode(picture).decode()}"


def size_of(jpeg: bytes) -> tuple[int, int]:
    return Image.open(io.BytesIO(jpeg)).size


def stretched(values: Array) -> Array:
    """Scaled so that only the brightest few values clip."""
    return values / (np.quantile(values, 0.995) or values.max() or 1)


def phase_colors(wave: Array) -> Array:
    turns, stops = np.angle(wave), np.linspace(-np.pi, np.pi, len(_PHASE_COLORS))
    return np.stack([np.interp(turns, stops, shade) for shade in _PHASE_COLORS.T], -1)
