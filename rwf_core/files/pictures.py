"""Detector frames saved as pictures. The stored numbers are taken as they are: no gamma, no turning, no resizing."""

import struct
from collections import defaultdict
from itertools import count
from typing import BinaryIO

import numpy as np

from ..arrays import Array
from ..checks import InputError
from .limits import Allowance, unpacked_size
from .stored import Contents, damage_reported, in_memory
from .tiff import read_stacks

PNG_MAGIC = b"\x89PNG\r\n\x1a\n"
TO_IMAGE_PAGE = "To simulate measurements of a photograph and recover it, use the Image page, or rwf-lab image."
_PNG_SIZE, _PNG_BIT_DEPTH = 16, 24  # their places in the file


def is_photograph(head: bytes) -> bool:
    """JPEG, GIF, WebP, HEIC or AVIF."""
    is_heif = head[4:8] == b"ftyp" and head[8:11] in (b"hei", b"mif", b"avi")
    return head.startswith((b"\xff\xd8\xff", b"GIF87a", b"GIF89a")) or head[8:12] == b"WEBP" or is_heif


def read_tiff(stream: BinaryIO, allowance: Allowance) -> Contents:
    """Series whose frames are alike are one stack: they were written a frame or a batch at a time."""
    alike = defaultdict(list)
    for stack in read_stacks(stream, allowance.limits.unpacked_bytes // 8):
        allowance.take("The TIFF", unpacked_size(stack.values.shape, np.iscomplexobj(stack.values)))
        values = _gray(stack.values) if stack.is_color else stack.values
        alike[stack.channel, values.shape[1:], values.dtype].append(values)
    arrays, numbers = [], count(1)
    for place, batches in enumerate(alike.values(), 1):
        whole = np.concatenate(batches) if len(batches) > 1 else batches[0]
        arrays.append(in_memory(f"(stack {place})" * (len(alike) > 1), whole, is_picture=True))
        if len(batches) > 1 and min(map(len, batches)) > 1:  # these can still be chosen by name
            arrays += [
                in_memory(f"(series {next(numbers)})", each, is_picture=True, is_fallback=True) for each in batches
            ]
    return Contents("TIFF", arrays)


def read_png(stream: BinaryIO, allowance: Allowance) -> Contents:
    with damage_reported("The PNG"):
        size = struct.unpack_from(">II", data := stream.read(), _PNG_SIZE)
        allowance.take(f"The PNG of size {size}", unpacked_size(size, False))
        return Contents("PNG", [in_memory("", _gray(png_samples(data)), is_picture=True)])


def is_deep_png(data: bytes) -> bool:
    return data.startswith(PNG_MAGIC) and data[_PNG_BIT_DEPTH] == 16


def png_samples(data: bytes) -> Array:
    """(H, W, S). Pillow would keep only 8 of the 16 bits of color or opacity."""
    import imagecodecs

    return np.atleast_3d(imagecodecs.png_decode(data))


def _gray(values: Array) -> Array:
    """One channel, of a picture whose last axis holds gray or colors, and perhaps alpha."""
    if values.shape[-1] > 2 and (values[..., 1:3] != values[..., :1]).any():
        raise InputError(
            f"The picture is in color, so it seems to be a photograph. {TO_IMAGE_PAGE} "
            "If it is a detector's frame, save that raw, in gray."
        )
    return values[..., 0]
