"""Detector frames saved as pictures. The stored numbers are taken as they are: no gamma, no turning, no resizing."""

from typing import BinaryIO

import numpy as np

from ..arrays import Array
from ..checks import InputError
from .limits import Allowance, unpacked_size
from .stored import Contents, damage_reported, in_memory
from .tiff import read_stack

PNG_MAGIC = b"\x89PNG\r\n\x1a\n"


def read_tiff(stream: BinaryIO, allowance: Allowance) -> Contents:
    pages = read_stack(stream, allowance.limits.unpacked_bytes // 8)
    allowance.take("The TIFF", unpacked_size(pages.shape, np.iscomplexobj(pages)))
    return Contents("TIFF", [in_memory("", _gray(pages) if pages.ndim == 4 else pages, is_picture=True)])


def read_png(stream: BinaryIO, allowance: Allowance) -> Contents:
    from PIL.PngImagePlugin import PngImageFile

    with damage_reported("The PNG"), PngImageFile(stream) as image:
        allowance.take(f"The PNG of size {image.size}", unpacked_size(image.size, False))
        values = np.asarray(image.convert("RGBA") if image.mode in ("P", "PA") else image)
    return Contents("PNG", [in_memory("", _gray(values) if values.ndim == 3 else values, is_picture=True)])


def _gray(values: Array) -> Array:
    """One channel, of a picture whose last axis holds gray or colors, and perhaps alpha."""
    if values.shape[-1] > 2 and (values[..., 1:3] != values[..., :1]).any():
        raise InputError("The picture is in color, so its values are not a detector's. Save the raw frame, in gray.")
    return values[..., 0]
