"""The losses of RWF and WF for a real signal, averaged over Gaussian measurements."""

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import TINY, Array
from ..checks import InputError

LOSSES = ("rwf", "wf", "quadratic")


def _geometry(z: Array, x: Array) -> tuple[Array, Array, Array]:
    """The squared distance from z to the nearer of ±x; and ‖z‖‖x‖ times the sine and cosine of their angle."""
    along = z @ x
    h = z - np.where(along < 0, -1, 1)[..., None] * x
    # Taking the part across x from h, not from z, makes it exactly zero at ±x.
    across = h - ((h @ x) / max(x @ x, TINY))[..., None] * x
    return (h * h).sum(-1), np.sqrt((across * across).sum(-1) * (x @ x)), along


def expected_loss(z: ArrayLike, x: ArrayLike, loss: str) -> Array:
    """The loss at real points z, of shape (..., n), with infinitely many Gaussian measurements of x.

    "rwf": E (|a·z| − |a·x|)² / 2.
    "wf": E ((a·z)² − (a·x)²)² / 4.
    "quadratic": min ‖z ∓ x‖², as the paper draws it. Near ±x, the RWF loss is half of this.
    """
    checks.choice("loss", loss, LOSSES)
    points, signal = checks.real("z", z), checks.real("x", x)
    if signal.ndim != 1 or points.shape[-1:] != signal.shape:
        raise InputError(f"z has shape {points.shape} and x has shape {signal.shape}. Give (..., n) and (n,).")
    squared_distance, sine, cosine = _geometry(points, signal)
    if loss == "quadratic":
        return squared_distance
    if loss == "wf":
        return 0.75 * ((points * points).sum(-1) - (signal * signal).sum()) ** 2 + sine**2
    # E|uv| = (2/π)(√(1 − ρ²) + ρ arcsin ρ), rearranged so that nothing cancels near ±x.
    angle = np.arctan2(sine, np.abs(cosine))
    return np.maximum(squared_distance / 2 - 2 / np.pi * (sine - angle * np.abs(cosine)), 0)


def expected_gradient(z: Array, x: Array, loss: str) -> Array:
    """The gradient of the "rwf" or "wf" expected loss; 0 at z = 0."""
    _, sine, cosine = _geometry(z, x)
    power = (z * z).sum(-1)
    if loss == "wf":
        return (3 * power - x @ x)[..., None] * z - 2 * cosine[..., None] * x
    pull = (sine / np.maximum(power, TINY))[..., None] * z + np.arctan2(cosine, sine)[..., None] * x
    return z - 2 / np.pi * pull
