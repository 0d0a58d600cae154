"""A recovered signal as pictures of its amplitude and phase, for the page and the command."""

import io
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from rwf_core.arrays import Array
from rwf_core.imaging.pixels import to_image
from rwf_core.instruments.common.instrument import Alternative, Measurements

from ..plotting.previews import phase_colors

_DARK = 0.1  # of the brightest amplitude; below it a phase means little, and fades to gray
_WEAK_PHASE = 0.55 * np.pi  # a phase within this is stretched to it, from blue to orange
_LEAST_PHASE = 0.05
_SAVED_SIDE, _ALTERNATIVE_SIDE, _PER_ROW = 480, 300, 3
_UNITS = ((1.0, "m"), (1e-3, "mm"), (1e-6, "µm"), (1e-9, "nm"), (1e-12, "pm"))


class Picture(NamedTuple):
    title: str
    pixels: Array  # from 0 to 1, gray or in color


class ScaleBar(NamedTuple):
    pixels: float
    text: str


def pictures_of(wave: Array, name: str = "") -> list[Picture]:
    """Each at its full contrast, with its range in its title."""
    if not np.iscomplexobj(wave):
        return [_gray(name or "Signal", wave)]
    amplitude, angles = np.abs(wave), np.angle(wave)
    brightness = np.minimum(amplitude / (_DARK * np.quantile(amplitude, 0.99) or 1), 1)
    reach = max(float(np.quantile(np.abs(angles) * (brightness == 1), 0.98)), _LEAST_PHASE)
    if reach < _WEAK_PHASE:
        angles = np.clip(angles / reach, -1, 1) * _WEAK_PHASE
    colors = 0.5 + brightness[..., None] * (phase_colors(np.exp(1j * angles)) - 0.5)
    extent = f"±{reach:.2g} rad" if reach < _WEAK_PHASE else "±π"
    return [
        _gray(f"{name} amplitude".strip().capitalize(), amplitude),
        Picture(f"{f'{name} phase'.strip().capitalize()}, {extent}", colors),
    ]


def amplitude_of(wave: Array) -> Array:
    """From 0 to 1. A few bright pixels must not darken the rest."""
    amplitude = np.abs(wave)
    return np.minimum(amplitude / (np.quantile(amplitude, 0.998) or 1), 1)


def _gray(title: str, values: Array) -> Picture:
    low, high = np.quantile(values, [0.01, 0.99])
    if high - low <= 1e-3 * abs(high):  # an even picture must not show its rounding errors
        low, high = min(0, values.min()), values.max()
    shown_low = 0 if abs(low) < 0.005 * abs(high) else low
    return Picture(f"{title}, {shown_low:.3g} to {high:.3g}", np.clip((values - low) / (high - low or 1), 0, 1))


def scale_bar(data: Measurements, width: int) -> ScaleBar | None:
    """A round length of about a quarter of the width."""
    if (size := data.instrument.pixel_size(data)) is None:
        return None
    pixel = float(size[1])
    decade = 10.0 ** np.floor(np.log10(0.3 * width * pixel))
    length = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= 0.3 * width * pixel)
    meters, unit = next((each for each in _UNITS if length >= 0.999 * each[0]), _UNITS[-1])
    return ScaleBar(length / pixel, f"{length / meters:g} {unit}")


def pixel_aspect(data: Measurements) -> float:
    """A pixel's height over its width."""
    size = data.instrument.pixel_size(data)
    return 1.0 if size is None else float(np.clip(size[0] / size[1], 0.1, 10))


def picture_png(data: Measurements, x: Array, extras: Mapping[str, Array]) -> bytes:
    """Amplitude and phase side by side, with their ranges and a scale bar. Any other candidates go below."""
    shown = data.instrument.shown(data, x, extras)
    pictures, zoom = pictures_of(shown), max(1, _SAVED_SIDE // max(shown.shape))
    width, height = zoom * shown.shape[1], max(1, round(zoom * shown.shape[0] * pixel_aspect(data)))
    unit = max(16, width // 28)
    column, font = max(width, 18 * unit) + unit, ImageFont.load_default(unit)
    bar = scale_bar(data, shown.shape[1])
    sheet = Image.new("RGB", (len(pictures) * column + unit, height + (5 if bar else 3) * unit), "white")
    pen = ImageDraw.Draw(sheet)
    for place, (title, pixels) in enumerate(pictures):
        left = unit + place * column
        pen.text((left, unit // 2), title.replace("π", "3.14 rad"), "black", font)  # the font has only Latin letters
        sheet.paste(to_image(pixels).resize((width, height), Image.Resampling.NEAREST), (left, 2 * unit))
    if bar:
        middle, end = height + 3.5 * unit, unit + zoom * bar.pixels
        pen.line([(unit, middle), (end, middle)], "black", unit // 3)
        pen.text((end + unit / 2, middle), bar.text.replace("µ", "u"), "black", font, anchor="lm")
    if offered := data.instrument.alternatives(data, extras):
        sheet = _with_alternatives(sheet, offered)
    file = io.BytesIO()
    sheet.save(file, "PNG")
    return file.getvalue()


def _with_alternatives(top: Image.Image, offered: Sequence[Alternative]) -> Image.Image:
    rows, columns = offered[0].picture.shape
    unit, width, height = 16, *(round(_ALTERNATIVE_SIDE * side / max(rows, columns)) for side in (columns, rows))
    across, down = _ALTERNATIVE_SIDE + unit, height + 4 * unit
    size = min(len(offered), _PER_ROW) * across + unit, -(-len(offered) // _PER_ROW) * down
    sheet = Image.new("RGB", (max(top.width, size[0]), top.height + size[1]), "white")
    sheet.paste(top)
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(unit - 2)
    for place, each in enumerate(offered):
        left, upper = unit + place % _PER_ROW * across, top.height + place // _PER_ROW * down
        name = f"{each.choice[0].label} {each.choice[1]}{' (shown above)' * each.is_shown}"
        pen.text((left, upper), f"{name}\n{each.label}", "black", font)
        picture = to_image(amplitude_of(each.picture)).resize((width, height), Image.Resampling.NEAREST)
        sheet.paste(picture, (left, upper + 5 * unit // 2))
    return sheet
