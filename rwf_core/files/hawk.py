"""The HDF5 pictures of Hawk and libspimage (Maia, Ekeberg, van der Spoel and Hajdu, 2010)."""

from dataclasses import replace

import numpy as np

from .names import Role
from .stored import Contents

_FIELDS = {"real", "mask", "scaled", "shifted", "phased"}


def is_hawk(contents: Contents) -> bool:
    return {array.name for array in contents.arrays} >= _FIELDS


def with_picture_declared(contents: Contents) -> Contents:
    """`scaled` says that the values are magnitudes, and `shifted` that the zero frequency is in the corner."""
    arrays = {array.name: array for array in contents.arrays}
    is_scaled, is_shifted, is_phased = (bool(np.any(arrays[name].read())) for name in ("scaled", "shifted", "phased"))
    if is_phased:
        return contents
    pattern = replace(
        arrays["real"], role=Role.MAGNITUDES if is_scaled else Role.INTENSITIES, is_centered=not is_shifted
    )
    return replace(contents, arrays=[pattern, replace(arrays["mask"], role=Role.GOOD_PIXELS)])
