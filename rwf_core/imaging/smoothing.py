"""RWF with a smoothness prior: proximal gradient descent on (1/2m) ‖|Az| − y‖² + λ TV(z), over z ≥ 0.

v = z + β (z − z_before),   z ← max(0, denoise(v − (μ/m) A* (A v − y ph(A v)), μ λ))

λ starts high, where the loss has few false minima, and falls to a floor that the noise sets.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from ..algorithms.rwf import reshaped
from ..arrays import Array, norm
from ..system import System
from ..threads import on_all_cores
from .runs import channels_share_cores
from .total_variation import Denoiser


class SmoothPass(NamedTuple):
    z: Array
    residuals: list[float]  # of each channel at v, where they come free with the gradient
    is_settled: bool


class _Pace(NamedTuple):
    step: float
    momentum: float  # β; stable while step < 2 (1 + β) / (1 + 2β)
    decay: float  # of λ, at each pass


_QUICK = _Pace(1.4, 0.5, 0.7)
_CAREFUL = _Pace(1.0, 0.85, 0.93)  # for one mask, where the prior alone must find half of the picture
_FIRST_WEIGHT = 0.2  # like every weight here, as a share of the root-mean-square pixel
_SETTLED_MOVE = 0.06  # of the noise in a pixel
_INVISIBLE = 2e-4
_PATIENCE = 12  # passes


def noise_weight(noise: float) -> float:
    """λ for a relative noise in each pixel. Fitted to photographs: faint noise deserves less than its share."""
    return noise * min(0.85, 1.6 * math.sqrt(noise))


def smooth_passes(
    systems: Sequence[System], z: Array, photons: float | None, smoothing: float, step: float | None
) -> Iterator[SmoothPass]:
    """One system and one row of z for each channel. `smoothing` multiplies λ."""
    A, y_norms = systems[0].A, np.array([system.y_norm for system in systems])
    masks, shape = A.m // A.n, (len(systems), *A.signal_shape)
    pace = _CAREFUL if masks == 1 else _QUICK
    step = step or pace.step / A.lighting.steepness
    decay = pace.decay ** (1 / math.sqrt(A.lighting.steepness))  # shorter steps need longer to follow λ
    unit = norm(y_norms) / math.sqrt(A.m * z.size)  # the root-mean-square pixel
    gains = np.array([[_gain(system) if photons else 1.0] for system in systems])
    denoise = Denoiser(shape)

    moves = []
    z = before = z / unit
    for k in count():
        v = z + pace.momentum * (z - before)
        # A gain on y is the same as its inverse on v, which leaves the data uncopied.
        gradients, residuals = _gradients(systems, v * (unit / gains))
        if photons:
            noise = 0.5 / math.sqrt(photons * masks)  # a magnitude deviates by rms(y) / (2 √photons)
        else:  # noise of another kind shows as misfit, unless one mask lets anything fit
            noise = 0.0 if masks == 1 else norm(residuals * y_norms) / norm(y_norms) / math.sqrt(masks)
        falling, floor = _FIRST_WEIGHT * decay**k, noise_weight(noise)
        v -= gradients * (step * gains / unit)
        smooth = denoise(v.reshape(shape), step * smoothing * max(falling, floor)).reshape(z.shape)
        before, z = (
            z,
            _with_measured_energy(np.maximum(smooth, 0), y_norms / (unit * math.sqrt(A.m)), A.lighting.coverage),
        )
        moves.append(move := norm(z - before) / math.sqrt(z.size))
        is_cycling = len(moves) > _PATIENCE and move > 0.9 * moves[-_PATIENCE - 1]
        is_settled = falling <= floor and (move < _SETTLED_MOVE * noise / A.lighting.steepness or is_cycling)
        yield SmoothPass(z * unit, list(residuals), is_settled or (masks == 1 and max(falling, move) < _INVISIBLE))


def _gradients(systems: Sequence[System], v: Array) -> tuple[Array, Array]:
    def of_channel(index: int) -> tuple[Array, float]:
        return systems[index].backproject(v[index], reshaped)

    channels = range(len(systems))
    found = on_all_cores(of_channel, channels) if channels_share_cores(v.shape[1]) else map(of_channel, channels)
    gradients, residuals = zip(*found, strict=True)
    return np.array(gradients), np.array(residuals)


def _gain(system: System) -> float:
    """Roots of small counts are too small on average. This restores speckle's ratio of mean to rms, √π / 2."""
    mean = float(system.y.mean())
    return max(1.0, math.sqrt(math.pi / system.A.m) / 2 * system.y_norm / mean) if mean > 0 else 1.0


def _with_measured_energy(z: Array, lengths: Array, coverage: Array | float) -> Array:
    """Smoothing darkens a picture, but photon noise leaves the total intensity unbiased: make ‖Az‖ = ‖y‖."""
    now = np.sqrt((z * z * coverage).sum(axis=1))
    z *= np.divide(lengths, now, out=np.zeros_like(now), where=now > 0)[:, None]
    return z
