"""What the samples of a TIFF page mean: gray, color, ink or palette entries, and which of them is opacity."""

from typing import TYPE_CHECKING

import numpy as np

from ..checks import InputError
from ..files.tiff import page_samples
from .deep_pixels import Samples

if TYPE_CHECKING:
    from tifffile import TiffPage

MAX_DECODED_BYTES = 1_000_000_000

# The values of the format's tags.
_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _INKS, _YCBCR, _LAB = 0, 1, 2, 3, 5, 6, 8
_COLORS = {_WHITE_IS_ZERO: 1, _BLACK_IS_ZERO: 1, _RGB: 3, _PALETTE: 1, _INKS: 4, _YCBCR: 3}
_PREMULTIPLIED, _STRAIGHT = 1, 2
_FAX, _OLD_JPEG, _JPEG = (2, 3, 4), 6, 7
_CMYK = 1


def needs_pillow(page: "TiffPage") -> bool:
    """Kinds of 8 bits or fewer that tifffile does not decode, or leaves in their own color space."""
    if page.bitspersample not in (1, 8):
        return False
    is_unconverted = page.photometric == _LAB or (page.photometric == _YCBCR and not _is_decoded_to_rgb(page))
    return is_unconverted or page.compression in (*_FAX, _OLD_JPEG)


def _is_decoded_to_rgb(page: "TiffPage") -> bool:
    return page.compression == _JPEG and page.planarconfig == 1


def tiff_samples(page: "TiffPage", notes: list[str]) -> Samples:
    model = page.photometric if "PhotometricInterpretation" in page.tags else _BLACK_IS_ZERO
    count = _checked_colors(page, model)
    values = np.atleast_3d(page_samples(page, MAX_DECODED_BYTES // (page.dtype.itemsize if page.dtype else 1)))
    bits = page.bitspersample if isinstance(page.bitspersample, int) else 8  # tifffile widens 5-6-5 color

    extras = tuple(page.extrasamples) or ((_STRAIGHT,) if model == _RGB and values.shape[-1] == 4 else ())
    place = next((place for place, kind in enumerate(extras) if kind in (_PREMULTIPLIED, _STRAIGHT)), None)
    alpha = None if place is None else values[..., count + place]
    if values.shape[-1] > count + (alpha is not None):
        notes.append(
            f"The file has {values.shape[-1]} channels, and the first {'was' if count == 1 else f'{count} were'} taken."
        )
    colors = values[..., :count]
    if model == _PALETTE:
        if page.colormap is None:
            raise InputError("The TIFF file has lost its palette. Copy it again, or save it as PNG.")
        palette = page.colormap.T >> (8 if page.colormap.max() > 255 else 0)
        colors = palette.astype(np.uint8)[colors[..., 0].astype(np.uint16)]
        alpha, bits = None if alpha is None else (alpha * (255 / (2**bits - 1))).round().astype(np.uint8), 8
    is_premultiplied = place is not None and extras[place] == _PREMULTIPLIED
    return Samples(colors, bits, alpha, is_premultiplied, model == _WHITE_IS_ZERO, page.iccprofile)


def _checked_colors(page: "TiffPage", model: int) -> int:
    """How many samples of a pixel give its color."""
    if page.dtype is not None and page.dtype.kind == "c":
        raise InputError("The TIFF file holds complex numbers. Save their magnitude or their phase as a picture.")
    is_other_ink = model == _INKS and (page.tags.valueof("InkSet", _CMYK) != _CMYK or page.samplesperpixel < 4)
    if model not in _COLORS or is_other_ink or (model == _YCBCR and not _is_decoded_to_rgb(page)):
        name = "inks other than CMYK" if is_other_ink else getattr(model, "name", model)
        raise InputError(f"The TIFF file's color model ({name}) cannot be read. Export it as RGB or gray.")
    if page.samplesperpixel < _COLORS[model]:
        raise InputError("The TIFF file has too few channels for its color model. Export it as RGB or gray.")
    return _COLORS[model]
