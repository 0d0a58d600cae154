"""The background of a map, drawn as a picture so that it stays in place while paths play over it."""

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageColor

from rwf_core.arrays import Array

from ..plotting.previews import data_uri

_SIDE = 560
_LEVELS = np.arange(0.06, 1.0, 0.085)
_LOW_TO_HIGH = {0.0: "#FFFDF2", 0.4: "#C9D6DF", 1.0: "#6B7F96"}
_LINE_SHADE = 0.7


def contour_picture(share_of_top: Array) -> str:
    """Levels are even in √loss, so that the shallow wells get as many lines as the steep walls."""
    edge = len(share_of_top) - 0.5  # the outermost samples lie on the picture's border
    smooth = Image.fromarray(share_of_top.astype(np.float32)).resize(
        (_SIDE, _SIDE), Image.Resampling.BICUBIC, box=(0.5, 0.5, edge, edge)
    )
    bands = np.searchsorted(_LEVELS**2, np.asarray(smooth)).astype(np.uint8)
    on_line = np.zeros(bands.shape, bool)
    on_line[1:] = bands[1:] != bands[:-1]
    on_line[:, 1:] |= bands[:, 1:] != bands[:, :-1]
    heights, stops = np.linspace(0, 1, _LEVELS.size + 1), _rgb(list(_LOW_TO_HIGH.values()))
    fills = np.stack([np.interp(heights, list(_LOW_TO_HIGH), channel) for channel in stops.T], -1)
    bands[on_line] += len(fills)
    return _png(bands, np.concatenate([fills, _LINE_SHADE * fills]))


def region_picture(regions: Array, colors: Sequence[str]) -> str:
    """Crisp squares, each in the color that its entry of `regions` counts to."""
    zoom = _SIDE // len(regions)
    return _png(regions.astype(np.uint8).repeat(zoom, 0).repeat(zoom, 1), _rgb(colors))


def _rgb(colors: Sequence[str]) -> Array:
    return np.array([ImageColor.getrgb(color) for color in colors])


def _png(indices: Array, palette: Array) -> str:
    image = Image.fromarray(indices[::-1])  # a map's first row is at the bottom
    image.putpalette(palette.astype(np.uint8).tobytes())
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=3)
    return data_uri(file.getvalue(), "png")
