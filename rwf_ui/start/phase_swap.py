"""The Start page's pictures: what is lost with the Fourier phases, and how much they hold."""

import numpy as np

from rwf_core.imaging.pixels import resized, to_gray
from rwf_core.imaging.samples import load_sample, resolution_target
from rwf_core.imaging.walkthrough import with_phases_of

from ..plotting.previews import preview
from ..shell.cache import shared

_SIDE = 256


@shared
def swap_previews() -> dict[str, bytes]:
    photo = to_gray(load_sample("cat", 450).pixels)
    left = (photo.shape[1] - photo.shape[0]) // 2
    cat, star = resized(photo[:, left : left + photo.shape[0]], (_SIDE, _SIDE)), resolution_target(_SIDE)
    pictures = {
        "cat": cat,
        "star": star,
        "magnitudes": np.log1p(np.abs(np.fft.fftshift(np.fft.fft2(cat)))),
        "no phases": np.fft.fftshift(with_phases_of(cat, np.pad([[1.0]], (0, _SIDE - 1)))),
        "cat phases": with_phases_of(star, cat),
        "star phases": with_phases_of(cat, star),
    }

    def full_contrast(values: np.ndarray) -> np.ndarray:
        low, high = np.quantile(values, [0.005, 0.998])
        return (values - low) / (high - low)

    return {name: preview(full_contrast(values), _SIDE) for name, values in pictures.items()}
