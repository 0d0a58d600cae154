"""The pictures that come with the app."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files

import numpy as np

from ..arrays import Array
from .loading import Picture, read_picture


@dataclass(frozen=True)
class Sample:
    label: str
    credit: str
    source: str | Callable[[int], Array]  # a file, or what draws the picture at a given side


def resolution_target(side: int, spokes: int = 24) -> Array:
    """A Siemens star, whose spokes get finer toward the center."""
    axis = np.arange(side) - (side - 1) / 2
    radius, angle = np.hypot(axis, axis[:, None]), np.arctan2(axis[:, None], axis)
    # Signed distances to the nearest edge, in pixels, give one pixel of smoothing.
    spoke = np.clip(0.5 + radius * np.sin(spokes * angle) / spokes, 0, 1)
    disc = np.clip(0.5 + 0.46 * side - radius, 0, 1)
    return disc * spoke + (1 - disc) * 0.5


def nanoparticles(side: int) -> Array:
    """A cluster of spheres on black, each as bright as it is thick: an isolated object, as X-ray imaging has them."""
    spheres = [(0.22, 0.30, 0.13), (0.20, 0.56, 0.11), (0.30, 0.76, 0.09), (0.45, 0.24, 0.10), (0.47, 0.47, 0.12)]
    spheres += [(0.66, 0.20, 0.11), (0.84, 0.31, 0.08), (0.63, 0.62, 0.08), (0.78, 0.75, 0.11)]
    axis = (np.arange(side) + 0.5) / side
    thickness = sum(
        np.sqrt(np.maximum(radius**2 - (axis[:, None] - row) ** 2 - (axis - column) ** 2, 0))
        for row, column, radius in spheres
    )
    return np.minimum(thickness / 0.13, 1)


SAMPLES = {
    "cat": Sample("Cat", "Photograph by Stefan van der Walt (CC0).", "cat.jpg"),
    "deep-field": Sample("Deep field", "Hubble eXtreme Deep Field, by NASA (public domain).", "deep-field.jpg"),
    "cell": Sample("Cell", "A cell in saline, by Müller, Schürmann, Girardo, Cojoc and Guck (CC0).", "cell.png"),
    "target": Sample("Resolution target", "A generated Siemens star.", resolution_target),
    "particles": Sample("Nanoparticles", "A generated cluster of spheres.", nanoparticles),
}


def load_sample(name: str, max_side: int) -> Picture:
    source = SAMPLES[name].source
    if callable(source):
        return Picture(source(max_side))
    return read_picture((files(__package__) / "photos" / source).read_bytes(), max_side)
