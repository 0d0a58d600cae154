"""The settings of a simulated shot and its reconstruction, which the Image page and the command line share."""

from dataclasses import dataclass

from .. import checks
from ..arrays import Array
from ..checks import InputError
from ..instruments.masks.coded_diffraction import MASK_LEVELS
from .loading import Picture
from .pixels import to_gray
from .reconstruction import MODES, Method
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
    smoothing: float = 1.0
    beside: str | None = None  # the mode of a second run on the same shot

    def __post_init__(self) -> None:
        checks.integer("size", self.size, 1, MAX_SIDE)
        checks.integer("masks", self.masks, 1, MAX_MASKS)
        checks.choice("mask_kind", self.mask_kind, MASK_LEVELS)
        if self.photons is not None:
            checks.positive("photons", self.photons)
        checks.choice("beside", self.beside, (*MODES, None))
        if self.beside and (self.beside == "phase") != (self.mode == "phase"):
            raise InputError(f"beside = {self.beside!r} needs another shot than mode = {self.mode!r}. Leave it out.")
        self.methods()

    def methods(self) -> list[Method]:
        """Of the main run, and of the second if there is one. "smooth" has no choice of algorithm."""
        entrants = [(self.mode, self.algorithm, self.step)]
        if self.beside or self.compare:
            mode = self.beside or ("picture" if self.mode == "smooth" else self.mode)
            entrants.append((mode, "auto" if mode == "smooth" else self.compare or self.algorithm, None))
        return [
            Method.of(mode, name, self.init, step, self.max_passes, self.tol, self.seed, self.smoothing)
            for mode, name, step in entrants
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
