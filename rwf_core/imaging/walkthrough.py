"""Small demonstrations that show a wave in both domains: one IRWF update, and swapped Fourier phases."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np
import scipy.fft

from ..arrays import Array, phase
from ..solving.options import Options
from ..solving.run import Run
from .shot import Shot


@dataclass(frozen=True, eq=False)
class Stage:
    title: str
    formula: str  # LaTeX
    wave: Array


def one_update(z: Array, mask: Array, y: Array) -> list[Stage]:
    """An IRWF update at step 1, one operation at a time. With uneven masks this is block Kaczmarz."""
    masked = mask * z
    field = scipy.fft.fft2(masked, norm="ortho")
    corrected = y * phase(field)
    back = scipy.fft.ifft2(corrected, norm="ortho")
    return [
        Stage("Estimate", "z", z),
        Stage("Mask", r"d \odot z", masked),
        Stage("Transform", r"u = F(d \odot z)", field),
        Stage("Replace the magnitudes", r"v = y \odot \operatorname{ph}(u)", corrected),
        Stage("Transform back", "F^{-1} v", back),
        Stage("Unmask", r"F^{-1} v \,/\, d", back / mask),
    ]


def walk_through(shot: Shot, options: Options) -> Iterator[list[Stage]]:
    """The stages of one update of the first channel after another, taking the masks in turn."""
    z = Run(shot.A, shot.magnitudes[0], replace(options, max_passes=0)).x
    for mask, y in cycle(zip(shot.masks, shot.magnitudes[0], strict=True)):
        stages = one_update(z, mask, y)
        yield stages
        z = np.maximum(stages[-1].wave.real, 0) if options.constraint else stages[-1].wave


def with_phases_of(magnitude_donor: Array, phase_donor: Array) -> Array:
    """The picture that has the Fourier magnitudes of the first and the Fourier phases of the second."""
    return scipy.fft.ifft2(np.abs(scipy.fft.fft2(magnitude_donor)) * phase(scipy.fft.fft2(phase_donor))).real
