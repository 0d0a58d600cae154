"""The Start page's pictures: what is lost with the Fourier phases, and how much they hold."""

import numpy as np

from rwf_core.arrays import Array
from rwf_core.imaging.pixels import resized, to_gray
from rwf_core.imaging.samples import load_sample, resolution_target
from rwf_core.imaging.walkthrough import with_phases_of

from ..plotting.previews import preview
from ..shell.cache import shared

SIDE = 256


@shared
def square_cat() -> Array:
    photo = to_gray(load_sample("cat", 450).pixels)
    left = (photo.shape[1] - photo.shape[0]) // 2
    return resized(photo[:, left : left + photo.shape[0]], (SIDE, SIDE))


@shared
def swap_previews() -> dict[str, bytes]:
    cat, star = square_cat(), resolution_target(SIDE)
    pictures = {
        "cat": cat,
        "star": star,
        "magnitudes": np.log1p(np.abs(np.fft.fftshift(np.fft.fft2(cat)))),
        "no phases": np.fft.fftshift(with_phases_of(cat, np.pad([[1.0]], (0, SIDE - 1)))),
        "cat phases": with_phases_of(star, cat),
        "star phases": with_phases_of(cat, star),
    }

    def full_contrast(values: Array) -> Array:
        low, high = np.quantile(values, [0.005, 0.998])
        return (values - low) / (high - low)

    return {name: preview(full_contrast(values), SIDE) for name, values in pictures.items()}
