"""What a user can say about files of measurements, where the files do not."""

from dataclasses import dataclass, replace

from .. import checks
from ..checks import InputError
from .orientation import ORIENTATIONS

NONE = "none"  # in place of an array's name: there is no such array
STACKINGS = ("first", "last", "single")


@dataclass(frozen=True)
class Choices:
    """See `load_measurements` for the meaning of each. None leaves it to the files."""

    y: str | None = None
    matrix: str | None = None
    masks: str | None = None
    support: str | None = None
    bad_pixels: str | None = None
    intensities: bool | None = None
    centered: bool | None = None
    stacking: str | None = None
    focus_distance: float | None = None
    positions: str | None = None

    def __post_init__(self) -> None:
        for name in ("y", "matrix", "masks", "support", "bad_pixels"):
            if not isinstance(value := getattr(self, name), str | None):
                raise InputError(f"{name} is a {type(value).__name__}. Give the name of an array in the files.")
        if sum(name is not None for name in (self.matrix, self.masks, self.support)) > 1:
            raise InputError("More than one of matrix, masks and support was chosen. Choose one.")
        for name in ("intensities", "centered"):
            if getattr(self, name) is not None:
                checks.flag(name, getattr(self, name))
        checks.choice("stacking", self.stacking, (None, *STACKINGS))
        checks.choice("positions", self.positions, (None, *ORIENTATIONS))

    def for_scan(self) -> "Choices":
        """Only those that apply to a scan."""
        return Choices(intensities=self.intensities, focus_distance=self.focus_distance, positions=self.positions)

    def for_arrays(self) -> "Choices":
        return replace(self, focus_distance=None, positions=None)
