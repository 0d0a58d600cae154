"""How alike two sounds are, by all that a spectrogram could show.

Each stretch between silences has its own sign, and the phase of each partial may drift at almost no cost in the fit.
So waveforms are not compared. Their magnitudes are, in frames that lie between the measured ones.
"""

import math

import numpy as np

from ...arrays import Array, inner
from ...metrics import relative
from ...threads import over_strips
from .stft import Stft

_FLOOR = 1e-16


def decibels(ratio: float) -> float:
    return 20 * math.log10(max(ratio, _FLOOR))


def spectral_error(z: Array, x: Array, window: int, hop: int) -> float:
    """‖|S z| − |S x|‖ / ‖S x‖, where S has a hop of a quarter window, and is shifted off the measured frames."""
    step = max(window // 4, 1)
    shift = min(hop, step) // 2
    between = Stft(x.size + shift, window, step)
    of_z, of_x = (between.analyzer(np.pad(each, (shift, 0))) for each in (z, x))

    def squares(strip: slice) -> tuple[float, float]:
        true = np.abs(of_x(strip))
        gap = np.abs(of_z(strip)) - true
        return inner(gap, gap), inner(true, true)

    misfit, power = np.sum(over_strips(between.shape, squares), axis=0)
    return math.sqrt(relative(misfit, power))
