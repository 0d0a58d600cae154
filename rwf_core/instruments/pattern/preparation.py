"""The small pattern on which the search works: the frame centered, cut to its signal and binned. And the way back."""

from dataclasses import dataclass

import numpy as np
import scipy.fft

from ...arrays import Array
from ...checks import InputError
from ...notes import Note
from ...periodic import shifted
from ..common.offset import camera_offset
from .centering import SMALLEST_SIDE, Center
from .resampling import resampled
from .speckles import reach_of_speckles, speckle_width, squares

_OVERSAMPLING = 3.0  # pixels that a speckle keeps; 2 is the least, and an object's faint parts may have been missed
_QUICK_SIDE = 128  # pixels; a smaller pattern is quick as it is, so it is cut only where its signal ends early
_LEAST_SIDE = 64  # a smaller one would save no time worth having
_LARGE_SIDE = 256  # past this, a search takes minutes, so more light is given up
_LIGHT_KEPT, _LIGHT_KEPT_IF_LARGE = 0.9999, 0.99  # cutting away the rest changes the object by 1% and 10%
_FINE = 1e9  # a scale at which no intensity passes for a whole count
_MARGIN = 1.15  # times the reach of the speckles, since fainter ones lie just beyond it
_WORTH_CUTTING = 0.8  # of the side
_NOISELESS = 1e-7  # the autocorrelation at the longest lag, over its peak; single precision rounds to less


@dataclass(frozen=True, eq=False)
class Prepared:
    y: Array  # magnitudes, with the zero frequency in the corner
    frame_shape: tuple[int, ...]
    binning: int
    speckle_width: float  # in its own pixels
    notes: tuple[Note, ...]
    center: Center

    @property
    def zoom(self) -> Array:
        """The pixels of the frame's object, down and across, in one pixel of the prepared pattern's object."""
        return np.divide(self.frame_shape, np.multiply(self.y.shape, self.binning))

    def enlarged(self, z: Array, support: Array) -> tuple[Array, Array]:
        """An object that lies in the middle, and its support, as the whole frame would give them."""
        x, outline = (z, support) if self.y.shape == self.frame_shape else self._interpolated(z, support)
        if np.isrealobj(x):
            return np.maximum(x, 0), outline
        if self.center.may_be_tilt:  # so it is the object's
            turns = (np.arange(side) * each / side for side, each in zip(x.shape, self.center.offset, strict=True))
            x = x * np.exp(2j * np.pi * np.add.outer(*turns))
        return x, outline

    def _interpolated(self, z: Array, support: Array) -> tuple[Array, Array]:
        waves, nearest, inside = [], [], []
        for own, side, zoom in zip(z.shape, self.frame_shape, self.zoom, strict=True):
            places = (np.arange(side) - side // 2) / zoom + own // 2
            inside.append(np.flatnonzero((places > -0.5) & (places < own - 0.5)))
            nearest.append(np.rint(places[inside[-1]]).astype(int))
            turns = np.outer(places[inside[-1]], scipy.fft.fftfreq(own))
            waves.append(np.exp(2j * np.pi * turns) * self.binning / side**0.5)
        values = waves[0] @ scipy.fft.fft2(z, norm="ortho") @ waves[1].T
        x, outline = np.zeros(self.frame_shape, z.dtype), np.zeros(self.frame_shape, bool)
        outline[np.ix_(*inside)] = support[np.ix_(*nearest)]
        x[np.ix_(*inside)] = values if np.iscomplexobj(z) else values.real
        return x * outline, outline


def prepare(y: Array, center: Center, crop: int | None = None, binning: int | None = None) -> Prepared:
    """`y` has its zero frequency near the middle."""
    offset = center.offset
    unit, whole = np.nanmax(y), np.rint(offset).astype(int)
    y = shifted(np.maximum(y / unit, 0), tuple(-whole))
    for axis, moved in enumerate(whole):  # what came in over the edge belongs to the other side
        np.moveaxis(y, axis, 0)[slice(-moved, None) if moved > 0 else slice(-moved)] = np.nan
    width = speckle_width(y)
    reach = reach_of_speckles(y, width)
    rings, known = squares(y.shape), ~np.isnan(y)
    dark = known & (rings > _MARGIN * reach)
    background = float(np.mean(y[dark] ** 2)) if dark.mean() > 0.1 else 0.0
    light = np.bincount(rings[known], y[known] ** 2 - background).cumsum()
    step = binning or max(
        1, min(int(width / _OVERSAMPLING), max(y.shape) // _LEAST_SIDE * (max(y.shape) > _QUICK_SIDE))
    )
    sides = [
        side - 2 * abs(moved) if abs(moved) > side / 16 else side for side, moved in zip(y.shape, whole, strict=True)
    ]
    if crop is None:
        kept = _side_with_signal(light, reach, step, max(y.shape))
        if not binning:
            step = max(1, min(step, kept // _LEAST_SIDE))
            while kept >= max(sides) and any(side % step for side in sides):  # so that the object keeps its pixels
                step -= 1
    else:
        kept = crop or max(y.shape)
    shape = tuple(min(side, kept) // step for side in (sides if crop is None else y.shape))
    if crop is None:  # a side that is cut anyway may as well be one that transforms quickly
        shape = tuple(
            own if own * step == side else _quick_length(own) for own, side in zip(shape, y.shape, strict=True)
        )
    if min(shape) < SMALLEST_SIDE and (crop or binning):
        raise InputError(
            f"crop = {crop} and binning = {binning} leave {shape[0]}×{shape[1]} of the pattern's {y.shape[0]}×"
            f"{y.shape[1]} pixels. Keep at least {SMALLEST_SIDE} each way."
        )
    shape = tuple(max(own, SMALLEST_SIDE) for own in shape)
    rest = np.subtract(offset, whole)
    first = tuple(side // 2 + part - own // 2 * step for side, part, own in zip(y.shape, rest, shape, strict=True))
    if step > 1 and _is_noiseless(y):  # there is nothing to average, and single pixels are exact
        small = resampled(y**2, first, tuple(own * step for own in shape))[::step, ::step]
    else:
        small = resampled(y**2 - background, first, shape, step)
        if step > 1:  # read noise that was cut off at zero leaves a level, which only shows once it is averaged
            small -= camera_offset(np.sqrt(np.maximum(small, 0) * _FINE)) / _FINE
    if not (small > 0).any():
        raise InputError("No light is left around the pattern's center. Check the center, the crop and the binning.")
    lost = 1 - light[min(max(shape) * step // 2, light.size - 1)] / light[-1] if light[-1] > 0 else 0.0
    notes = _notes(y.shape, shape, step, width, max(lost, 0))
    magnitudes = unit * np.sqrt(np.maximum(scipy.fft.ifftshift(small), 0))
    return Prepared(magnitudes, y.shape, step, width / step, notes, center)


def _side_with_signal(light: Array, reach: int, step: int, side: int) -> int:
    """`light` is what lies within each square around the middle."""

    def holding(share: float) -> int:
        return 2 * int(np.argmax(light >= share * light[-1]))

    kept = round(2 * _MARGIN * reach)
    if side > _QUICK_SIDE:
        kept = min(kept, max(holding(_LIGHT_KEPT), _QUICK_SIDE * step))
        kept = min(kept, max(holding(_LIGHT_KEPT_IF_LARGE), _LARGE_SIDE * step))
    kept = max(kept, _LEAST_SIDE)
    return kept if kept < _WORTH_CUTTING * side else side


def _quick_length(most: int) -> int:
    return next((each for each in range(most, 0, -1) if scipy.fft.next_fast_len(each, True) == each), most)


def _is_noiseless(y: Array) -> bool:
    lags = np.abs(scipy.fft.rfft2(y**2))
    return bool(lags[len(lags) // 2].max() < _NOISELESS * lags.max())


def _notes(frame: tuple[int, ...], shape: tuple[int, ...], step: int, width: float, lost: float) -> tuple[Note, ...]:
    notes = []
    if any(own * step <= side - step for own, side in zip(shape, frame, strict=True)):
        cure = "To overrule that, give --crop."
        part = f"{shape[0] * step}×{shape[1] * step} pixels around the center, which hold {1 - lost:.1%} of the signal"
        notes.append(Note(f"The search takes the {part}. {cure}", "crop", cure=cure))
    if step > 1:
        cure = "To overrule that, give --binning."
        binned = f"A speckle is about {width:.0f} pixels wide, and the search bins the pattern {step}×{step}."
        notes.append(Note(f"{binned} {cure}", "binning", cure=cure))
    return tuple(notes)
