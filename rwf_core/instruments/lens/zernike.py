"""Zernike's modes in Noll's order, each of unit root mean square over the disc."""

import math

import numpy as np
from scipy.special import eval_jacobi

from ...arrays import Array

MODES = 36  # all up to the seventh order
TILTS, DEFOCUS = slice(1, 3), 3  # places in an array that holds mode j at j − 1
_RANKS = ("", "secondary ", "tertiary ")
_BY_ROTATION = ("spherical", "coma", "astigmatism", "trefoil", "tetrafoil", "pentafoil", "hexafoil", "heptafoil")


def orders(j: int) -> tuple[int, int]:
    """The radial order n, and the angular order m: positive for a cosine, which an even j has."""
    n = (math.isqrt(8 * j - 7) - 1) // 2
    place = j - n * (n + 1) // 2  # from 1
    m = 2 * (place // 2) if n % 2 == 0 else 2 * ((place - 1) // 2) + 1
    return n, m if j % 2 == 0 else -m


def name(j: int) -> str:
    if j <= 4:
        return ("piston", "tilt x", "tilt y", "defocus")[j - 1]
    n, m = orders(int(j))
    rank = (n - {0: 4, 1: 3}.get(abs(m), abs(m))) // 2
    direction = (" x", " y") if m % 2 else (" 0°", f" {90 / abs(m):g}°") if m else ("", "")
    return _RANKS[rank] + _BY_ROTATION[abs(m)] + direction[m < 0]


def modes(down: Array, across: Array, count: int = MODES) -> Array:
    """Modes 1 to `count` at these points of the unit disc. The angle runs from x (across) toward y (down)."""
    radius, angle = np.hypot(down, across), np.arctan2(down, across)
    found = []
    for n, m in map(orders, range(1, count + 1)):
        radial = radius ** abs(m) * eval_jacobi((n - abs(m)) // 2, 0, abs(m), 2 * radius**2 - 1)
        angular = math.sqrt(2) * (np.cos(m * angle) if m > 0 else np.sin(-m * angle)) if m else 1.0
        found.append(math.sqrt(n + 1) * radial * angular)
    return np.array(found)
