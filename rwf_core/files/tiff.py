"""The samples of a TIFF file as they are stored, with sizes checked before anything is decoded."""

import io
import logging
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, NamedTuple, cast

import numpy as np

from ..arrays import Array
from ..checks import InputError

if TYPE_CHECKING:
    from tifffile import TiffFile, TiffPage, TiffPageSeries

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


class Stack(NamedTuple):
    values: Array  # (frames, H, W), or with `is_color` (frames, H, W, S)
    is_color: bool = False
    channel: int = 0


def read_stacks(source: TiffSource, max_samples: int) -> list[Stack]:
    """Each series of pages, unscaled, with the channels of a hyperstack apart. Thumbnails are left out."""
    with open_tiff(source) as file:
        series = [each for each in file.series if not each.keyframe.is_reduced] or file.series[:1]
        _check_size(sum(each.size for each in series), max_samples)
        frames = sum(each.size // each.keyframe.size for each in series)
        if _has_lost_pages(file) or frames < max(1, (file.imagej_metadata or {}).get("images", 0)):
            raise InputError(_INCOMPLETE)
        return [stack for each in series for stack in _stacks(each, _frames(each, max_samples))]


def _frames(series: "TiffPageSeries", max_samples: int) -> Array:
    first = series.keyframe
    if first.imagedepth > 1:
        raise InputError("The TIFF file holds a volume in one page. Save it with one page for each slice.")
    if not series.is_truncated:
        return np.stack([page_samples(cast("TiffPage", page).aspage(), max_samples) for page in series])
    # ImageJ may describe only the first frame, and let the others follow it.
    _check_page(first, max_samples)
    if first.dataoffsets[0] + series.nbytes > first.parent.filehandle.size:
        raise InputError(_INCOMPLETE)
    values = series.asarray().reshape(-1, *first.shape)
    return np.moveaxis(values, 1, -1) if first.axes == "SYX" else values


def _stacks(series: "TiffPageSeries", frames: Array) -> list[Stack]:
    first = series.keyframe
    if frames.ndim == 4:
        # tifffile marks any array of three or four planes as color. No camera's colors are floats or wide integers.
        is_deep = frames.dtype.kind != "u" or frames.itemsize > 2
        is_written_as_planes = first.axes == "SYX" and (series.kind == "shaped" or frames.itemsize > 1)
        has_colors = first.photometric not in (0, 1) or (frames.shape[-1] == 2 and any(first.extrasamples))
        is_gray = frames.shape[-1] > 2 and (frames[..., 1:3] == frames[..., :1]).all()
        if has_colors and (is_gray or not (is_deep or is_written_as_planes)):
            return [Stack(frames, is_color=True)]
        return [Stack(np.moveaxis(frames, -1, 1).reshape(-1, *frames.shape[1:3]))]
    if "C" in series.axes[:-2] and len(series.shape) > 3:
        channels = np.moveaxis(frames.reshape(series.shape), series.axes.index("C"), 0)
        return [Stack(each.reshape(-1, *frames.shape[1:]), channel=index) for index, each in enumerate(channels)]
    return [Stack(frames)]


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
