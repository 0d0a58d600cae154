"""The samples of a TIFF file as they are stored, with sizes checked before anything is decoded."""

import io
import logging
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..checks import InputError

if TYPE_CHECKING:
    from tifffile import TiffFile, TiffPage

TiffSource = str | os.PathLike[str] | bytes | IO[bytes]

_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")  # the last two are BigTIFF
_INCOMPLETE = "The TIFF file is incomplete or damaged. Copy it again."
_MAX_TILE_SAMPLES = 2**26  # for a tile that is larger than its picture

# tifffile logs each oddity of a file. Those that matter become an InputError here.
logging.getLogger("tifffile").addHandler(logging.NullHandler())


def is_tiff(head: bytes) -> bool:
    return head.startswith(_SIGNATURES)


@contextmanager
def open_tiff(source: TiffSource) -> Iterator["TiffFile"]:
    """Within the block, every fault of the file is an `InputError`."""
    import tifffile

    try:
        # No flavor may look for companion files, or guess where pages lie.
        plain = {"is_ome": False, "is_mmstack": False, "is_ndtiff": False, "is_scanimage": False}
        with tifffile.TiffFile(io.BytesIO(source) if isinstance(source, bytes) else source, **plain) as file:  # type: ignore[arg-type]
            yield file
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each codec has its own exceptions
        raise InputError(_INCOMPLETE) from error


def page_samples(page: "TiffPage", max_samples: int) -> Array:
    """One page, unscaled and in native byte order: (H, W), or (H, W, S). Of a volume, its first slice."""
    _check_page(page, max_samples)
    planes = page.asarray(squeeze=False, maxworkers=1)[:, 0]  # (separate samples, H, W, interleaved samples)
    samples = planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)
    return samples[..., 0] if samples.shape[-1] == 1 else samples


def read_stack(source: TiffSource, max_samples: int) -> Array:
    """All pages, unscaled: (pages, H, W), or (pages, H, W, S). Thumbnails are left out."""
    with open_tiff(source) as file:
        pages: list[TiffPage] = []
        total = 0
        for page in (page.aspage() for page in file.pages):
            if page.is_reduced and pages:
                continue
            pages.append(page)
            _check_size(total := total + page.size, max_samples)
            if page.shape != pages[0].shape:
                raise InputError(
                    f"The TIFF file has pages of shapes {pages[0].shape} and {page.shape}. Give pages of one size."
                )
        if _has_lost_pages(file) or len(pages) < (file.imagej_metadata or {}).get("images", 0):
            raise InputError(_INCOMPLETE)
        if pages[0].imagedepth > 1:
            raise InputError("The TIFF file holds a volume in one page. Save it with one page for each slice.")
        return np.stack([page_samples(page, max_samples) for page in pages])


def _has_lost_pages(file: "TiffFile") -> bool:
    """Does the last page that could be read point to another? tifffile ends a broken chain without a word."""
    file.filehandle.seek(file.pages.next_page_offset or 0)
    pointer = file.filehandle.read(file.tiff.offsetsize)
    return len(pointer) < file.tiff.offsetsize or any(pointer)


def _check_size(samples: int, max_samples: int) -> None:
    if samples > max_samples:
        raise InputError(f"The TIFF file holds more than the limit of {max_samples:,} values. Save a part of it.")


def _check_page(page: "TiffPage", max_samples: int) -> None:
    import tifffile

    _check_size(page.size, max_samples)
    if page.dtype is None:
        raise InputError(
            f"The TIFF file has {page.bitspersample}-bit samples of a type that cannot be read. "
            "Save it with 16-bit integers or 32-bit floats."
        )
    if page.compression not in tifffile.TIFF.DECOMPRESSORS:
        name = getattr(page.compression, "name", page.compression)
        raise InputError(f"The TIFF file's compression ({name}) cannot be read. Save it with LZW, Deflate or none.")
    # tifffile fills missing strips and tiles with zeros.
    ends = [offset + count for offset, count in zip(page.dataoffsets, page.databytecounts, strict=True)]
    is_whole = page.size and len(ends) >= math.prod(page.chunked) and max(ends) <= page.parent.filehandle.size
    if not is_whole or not any(page.databytecounts) or math.prod(page.chunks) > max(page.size, _MAX_TILE_SAMPLES):
        raise InputError(_INCOMPLETE)
