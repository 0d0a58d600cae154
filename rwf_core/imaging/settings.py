"""The settings of a simulated shot and its reconstruction, which the Image page and the command line share."""

import math
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..arrays import Array
from ..operators.coded_diffraction import MASK_LEVELS
from ..solving.options import Options
from .loading import Picture
from .pixels import to_gray
from .reconstruction import mode_options
from .shot import Shot, measure_image

MAX_SIDE = 2048
MAX_MASKS = 16


@dataclass(frozen=True)
class ImageSettings:
    size: int = 512
    gray: bool = False
    masks: int = 6
    mask_kind: str = "four-phase"
    photons: float | None = None
    mode: str = "picture"
    algorithm: str = "auto"
    step: float | None = None
    init: str | None = None
    compare: str | None = None  # a second algorithm, at its default step
    max_passes: int = 300
    tol: float = 1e-10
    seed: int = 0

    def __post_init__(self) -> None:
        checks.integer("size", self.size, 1, MAX_SIDE)
        checks.integer("masks", self.masks, 1, MAX_MASKS)
        checks.choice("mask_kind", self.mask_kind, MASK_LEVELS)
        if self.photons is not None:
            checks.positive("photons", self.photons)
        self.runs()

    def runs(self) -> list[Options]:
        """The options of the main run, and of the second if there is one."""
        entrants = [(self.algorithm, self.step), *([(self.compare, None)] if self.compare else [])]
        return [
            mode_options(self.mode, name, self.init, step, self.max_passes, self.tol, self.seed)
            for name, step in entrants
        ]

    def original(self, picture: Picture) -> Array:
        return to_gray(picture.pixels) if self.gray else picture.pixels

    def measure(self, original: Array) -> Shot:
        return measure_image(
            original,
            self.masks,
            self.seed,
            mask_kind=self.mask_kind,
            photons=self.photons,
            phase_object=self.mode == "phase",
        )


def psnr(picture: Array, original: Array, white: float = 1.0) -> float:
    """The peak signal-to-noise ratio in decibels; infinite for equal pictures."""
    mean_square = float(np.mean((picture - original) ** 2))
    return 10 * math.log10(white**2 / mean_square) if mean_square else math.inf
