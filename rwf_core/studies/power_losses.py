"""The losses between RWF's and WF's, for a real signal in the plane.

ℓ_p(z) = (1 / 2pm) Σ (|a_i·z|^p − y_i^p)², which is RWF's at p = 1 and WF's at p = 2.
"""

import math

import numpy as np
from scipy.special import hyp2f1

from ..arrays import TINY, Array

_MOST_DIRECTIONS = 180


def expected_power_loss(z: Array, x: Array, p: float) -> tuple[Array, Array]:
    """The loss and its gradient with endless Gaussian measurements.

    For unit Gaussians of correlation ρ, E|uv|^p = (2^p / π) Γ((p + 1)/2)² ₂F₁(−p/2, −p/2; 1/2; ρ²).
    """
    radius, length = np.sqrt((z * z).sum(-1)), math.hypot(*x)
    outward = z / (radius[..., None] + TINY)
    rho = np.clip(outward @ x / length, -1, 1)
    alike, apart = 2**p * math.gamma(p + 0.5) / math.sqrt(math.pi), 2**p * math.gamma((p + 1) / 2) ** 2 / math.pi
    cross = apart * length**p * hyp2f1(-p / 2, -p / 2, 0.5, rho**2)
    cross_slope = apart * length**p * p * p * rho * hyp2f1(1 - p / 2, 1 - p / 2, 1.5, rho**2)  # along ρ
    loss = (alike * (radius ** (2 * p) + length ** (2 * p)) - 2 * radius**p * cross) / (2 * p)
    turning = x / length - rho[..., None] * outward
    gradient = (alike * radius**p - cross)[..., None] * outward - cross_slope[..., None] / p * turning
    return np.maximum(loss, 0), radius[..., None] ** (p - 1) * gradient


class SampledPowerLoss:
    """The loss of given rows. Past a few hundred, rows within a degree of each other count as one, to save time."""

    def __init__(self, rows: Array, x: Array, p: float) -> None:
        angles, weights = np.arctan2(rows[:, 1], rows[:, 0]) % np.pi, (rows * rows).sum(1) ** p / len(rows)
        if len(rows) > 2 * _MOST_DIRECTIONS:
            bins = (angles * _MOST_DIRECTIONS / np.pi).astype(int)
            moments, weights = np.bincount(bins, weights * angles), np.bincount(bins, weights)
            angles = moments / (weights + TINY)
        self._directions, self._weights, self._p = np.stack([np.cos(angles), np.sin(angles)]), weights, p
        self._targets = np.abs(x @ self._directions) ** p

    def evaluate(self, z: Array) -> tuple[Array, Array]:
        """The loss and its gradient."""
        u = z @ self._directions
        slope = np.sign(u) * np.abs(u) ** (self._p - 1)
        misfit = slope * u - self._targets
        return misfit**2 @ self._weights / (2 * self._p), (misfit * slope * self._weights) @ self._directions.T
