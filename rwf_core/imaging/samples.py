"""The pictures that come with the app."""

from dataclasses import dataclass
from importlib.resources import files

import numpy as np

from ..arrays import Array
from .loading import Picture, read_picture


@dataclass(frozen=True)
class Sample:
    label: str
    credit: str
    file: str | None = None


SAMPLES = {
    "cat": Sample("Cat", "Photograph by Stefan van der Walt (CC0).", "cat.jpg"),
    "deep-field": Sample("Deep field", "Hubble eXtreme Deep Field, by NASA (public domain).", "deep-field.jpg"),
    "cell": Sample("Cell", "A cell in saline, by Müller, Schürmann, Girardo, Cojoc and Guck (CC0).", "cell.png"),
    "target": Sample("Resolution target", "A generated Siemens star."),
}


def load_sample(name: str, max_side: int) -> Picture:
    file = SAMPLES[name].file
    if file is None:
        return Picture(resolution_target(max_side))
    return read_picture((files(__package__) / "photos" / file).read_bytes(), max_side)


def resolution_target(side: int, spokes: int = 24) -> Array:
    """A Siemens star, whose spokes get finer toward the center."""
    axis = np.arange(side) - (side - 1) / 2
    radius, angle = np.hypot(axis, axis[:, None]), np.arctan2(axis[:, None], axis)
    # Signed distances to the nearest edge, in pixels, give one pixel of smoothing.
    spoke = np.clip(0.5 + radius * np.sin(spokes * angle) / spokes, 0, 1)
    disc = np.clip(0.5 + 0.46 * side - radius, 0, 1)
    return disc * spoke + (1 - disc) * 0.5
