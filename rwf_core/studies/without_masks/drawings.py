"""Objects that are drawn by hand: a square pad whose pixels are inked or not, and some to start from."""

import numpy as np

from ...arrays import Array

PAD_SIDE = 48  # a stroke's pattern is then quick even on a phone, and a drawing fits in a link
_DOWN, _RIGHT = np.indices((PAD_SIDE, PAD_SIDE)) - (PAD_SIDE - 1) / 2


def _disc(radius: float, right: float = 0, down: float = 0) -> Array:
    return np.hypot(_RIGHT - right, _DOWN - down) <= radius


def _bar(width: float, height: float, right: float = 0, down: float = 0) -> Array:
    return (np.abs(_RIGHT - right) < width / 2) & (np.abs(_DOWN - down) < height / 2)


PRESETS = {
    "dot": _disc(3.9),
    "two-dots": _disc(3.9, -6) | _disc(3.9, 6),
    "slit": _bar(4, 24),
    "ring": _disc(11) & ~_disc(8),
    "lattice": np.any([_bar(2, 2, right, down) for right in range(-12, 13, 6) for down in range(-12, 13, 6)], axis=0),
    "letter": _bar(4, 26, -6) | _bar(16, 4, 0, -11) | _bar(12, 4, -2, -1),  # an F, which is unlike its twin
}
