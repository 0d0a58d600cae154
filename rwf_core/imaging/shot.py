"""What a detector records of a picture behind random masks."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Array, inner
from ..checks import InputError
from ..instruments.masks.coded_diffraction import CodedDiffraction
from ..problems.noise import poisson
from ..seeds import Stream, generator

MAX_MASKS = 64
MAX_MAGNITUDES = 500_000_000  # 4 GB
FULL_DELAY = np.pi  # the phase by which a white pixel of a transparent specimen delays the light
_INSPECTED, _LOWEST_LEVELS, _COUNTLESS = 50_000, 100, 1e9


@dataclass(frozen=True, eq=False)
class Shot:
    """Masks and magnitudes, with no copy of the picture.

    `magnitudes` has shape (channels, L, H, W), and all channels share the masks of `A`.
    """

    A: CodedDiffraction
    magnitudes: Array = field(repr=False)
    phase_object: bool = False

    @property
    def masks(self) -> Array:
        return self.A.masks


def counted_photons(shot: Shot) -> float | None:
    """The mean count per detector pixel, if the intensities are whole multiples of one photon's, and else None."""
    every = max(1, shot.magnitudes.size // _INSPECTED)
    levels = np.unique(shot.magnitudes.flat[::every])[:_LOWEST_LEVELS].astype(float) ** 2
    if levels.size < 2:
        return None
    one_photon = np.diff(levels).min()
    mean = inner(shot.magnitudes, shot.magnitudes) / shot.magnitudes.size
    if one_photon <= mean / _COUNTLESS:
        return None
    counts = levels / one_photon
    return float(mean / one_photon) if np.abs(counts - np.rint(counts)).max() < 0.02 else None


def checked_picture(name: str, img: ArrayLike) -> Array:
    pixels = checks.real(name, img)
    if pixels.ndim not in (2, 3) or pixels.shape[2:] not in ((), (3,)):
        raise InputError(f"{name} has shape {pixels.shape}. Give shape (H, W) or (H, W, 3).")
    if pixels.min() < -1e-9 or pixels.max() > 1 + 1e-9:
        raise InputError(
            f"{name} has values from {pixels.min():g} to {pixels.max():g}. Scale them into [0, 1], "
            "for example by dividing 8-bit values by 255."
        )
    return pixels


def signals(pixels: Array, phase_object: bool) -> list[Array]:
    """The signal of each channel: its brightness, or a wave delayed in proportion to it."""
    channels = [pixels] if pixels.ndim == 2 else list(np.moveaxis(pixels, -1, 0))
    return [np.exp(1j * FULL_DELAY * channel) for channel in channels] if phase_object else channels


def measure_image(
    img: ArrayLike,
    n_masks: int = 6,
    seed: int = 0,
    *,
    mask_kind: str = "four-phase",
    photons: float | None = None,
    phase_object: bool = False,
) -> Shot:
    """Simulate the coded diffraction patterns of a picture with values in [0, 1].

    Args:
        mask_kind: "four-phase", "random-phase" or "octanary".
        photons: The mean count per detector pixel in each pattern, with Poisson noise. None is noiseless.
        phase_object: Treat the picture as the phase, from 0 to π, of a transparent specimen.
    """
    pixels = checked_picture("img", img)
    n_masks = checks.integer("n_masks", n_masks, 1, MAX_MASKS)
    if photons is not None:
        checks.positive("photons", photons)
    if n_masks * pixels.size > MAX_MAGNITUDES:
        raise InputError(
            f"n_masks = {n_masks} on a picture of shape {pixels.shape} is past the limit of "
            f"{MAX_MAGNITUDES:.0e} magnitudes. Use fewer masks, or load the picture with max_side."
        )
    A = CodedDiffraction._random(mask_kind, n_masks, pixels.shape[:2], generator(seed, Stream.DESIGN))
    channels = signals(pixels, phase_object)
    magnitudes = np.empty((len(channels), n_masks, *pixels.shape[:2]))
    for patterns, channel in zip(magnitudes, channels, strict=True):
        for index, pattern in enumerate(patterns):
            np.abs(A._field(index, channel), out=pattern)
    if photons and magnitudes.any():
        one_photon = inner(magnitudes, magnitudes) / magnitudes.size / photons
        rng = generator(seed, Stream.NOISE)
        for pattern in magnitudes.reshape(-1, *pixels.shape[:2]):
            pattern[...] = poisson(pattern, one_photon, rng)
    return Shot(A, magnitudes, phase_object)
