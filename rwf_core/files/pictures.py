"""Detector frames saved as pictures. The stored numbers are taken as they are: no gamma, no turning, no resizing."""

import struct
from typing import BinaryIO

import numpy as np

from ..arrays import Array
from ..checks import InputError
from .limits import Allowance, unpacked_size
from .stored import Contents, damage_reported, in_memory
from .tiff import read_stack

PNG_MAGIC = b"\x89PNG\r\n\x1a\n"
_PNG_SIZE = 16  # its place in the file


def read_tiff(stream: BinaryIO, allowance: Allowance) -> Contents:
    pages = read_stack(stream, allowance.limits.unpacked_bytes // 8)
    allowance.take("The TIFF", unpacked_size(pages.shape, np.iscomplexobj(pages)))
    return Contents("TIFF", [in_memory("", _gray(pages) if pages.ndim == 4 else pages, is_picture=True)])


def read_png(stream: BinaryIO, allowance: Allowance) -> Contents:
    with damage_reported("The PNG"):
        size = struct.unpack_from(">II", data := stream.read(), _PNG_SIZE)
        allowance.take(f"The PNG of size {size}", unpacked_size(size, False))
        return Contents("PNG", [in_memory("", _gray(png_samples(data)), is_picture=True)])


def png_samples(data: bytes) -> Array:
    """(H, W, S). Pillow would keep only 8 of the 16 bits of color or opacity."""
    import imagecodecs

    return np.atleast_3d(imagecodecs.png_decode(data))


def _gray(values: Array) -> Array:
    """One channel, of a picture whose last axis holds gray or colors, and perhaps alpha."""
    if values.shape[-1] > 2 and (values[..., 1:3] != values[..., :1]).any():
        raise InputError("The picture is in color, so its values are not a detector's. Save the raw frame, in gray.")
    return values[..., 0]
