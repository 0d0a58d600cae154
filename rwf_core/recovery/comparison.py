"""How far apart two signals are, where the measurements leave some differences open."""

import numpy as np

from ..arrays import Array, norm
from ..instruments.common.instrument import Measurements
from ..metrics import relative


def distance(data: Measurements, z: Array, x: Array) -> float:
    """‖z − x‖ / ‖x‖, up to whatever these measurements cannot tell apart."""
    unit = max(np.abs(z).max(), np.abs(x).max()) or 1.0
    z, x = (np.ascontiguousarray(each / unit).ravel() for each in (z, x))
    return relative(data.instrument.distance(data, z, x), norm(x))


def error_against_truth(data: Measurements, z: Array) -> str:
    """A sentence, or nothing if the files hold no true signal."""
    if data.x is None:
        return ""
    error = distance(data, z, data.x)
    sentence = f"The relative error against the true signal in the file is {error:.2g}."
    if z.any():
        factor = np.abs(data.x).sum() / np.abs(z).sum()
        if (scaled := distance(data, factor * z, data.x)) < 0.1 * min(error, 1) and error > 1e-3:
            cause = data.instrument.scale_hint
            return f"{sentence} It is {scaled:.2g} once the result is multiplied by {factor:.4g}{cause}."
    if (conjugated := distance(data, z.conj(), data.x)) < 0.1 * error and error > 1e-3:
        return f"{sentence} It is {conjugated:.2g} for the conjugate of the result."
    return sentence
