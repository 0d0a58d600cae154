"""How a reconstruction compares with its original, as the eye would judge."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array

_GLANCE_SIDE = 48  # pixels: a picture as seen from afar, where grain averages out
_RECOGNIZABLE_LIKENESS = 0.6
_PLAIN_TO_SEE = 25  # dB


@dataclass(frozen=True)
class Quality:
    psnr: float
    is_exact: bool  # every value is within half of the picture's last bit

    @property
    def text(self) -> str:
        return "exact to the last bit" if self.is_exact else f"PSNR {self.psnr:.1f} dB"


def quality(picture: Array, original: Array, bits: int, white: float = 1.0) -> Quality:
    return Quality(psnr(picture, original, white), bool(np.abs(picture - original).max() < 0.5 / (2**bits - 1)))


def psnr(picture: Array, original: Array, white: float = 1.0) -> float:
    """The peak signal-to-noise ratio in decibels; infinite for equal pictures."""
    mean_square = float(np.mean((picture - original) ** 2))
    return 10 * math.log10(white**2 / mean_square) if mean_square else math.inf


def is_recognizable(picture: Array, original: Array) -> bool:
    """Do light and dark fall in the same places? PSNR cannot tell: a flat color often beats a grainy likeness."""
    seen, known = _at_a_glance(picture), _at_a_glance(original)
    if not known.std() > 1e-6 * original.max():  # a flat color has nothing else to recognize
        return psnr(picture, original) > _PLAIN_TO_SEE
    return bool((seen * known).mean() > _RECOGNIZABLE_LIKENESS * seen.std() * known.std())


def _at_a_glance(pixels: Array) -> Array:
    """The means of blocks, less each channel's mean."""
    block = math.ceil(max(pixels.shape[:2]) / _GLANCE_SIDE)
    values = np.atleast_3d(pixels)
    values = values - values.mean((0, 1))
    for axis in (0, 1):
        values = np.add.reduceat(values, np.arange(0, values.shape[axis], block), axis) / block
    return values
