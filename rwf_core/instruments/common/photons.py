"""Were the measurements counted, and what noise does counting leave?"""

import numpy as np

from ...arrays import Array

_SHOWS_A_FRACTION = 1e4, 1e12  # intensities below which single and double precision do


def are_counts(intensities: Array) -> bool:
    """Whole intensities were counted, unless their roots are whole too: such magnitudes were rounded."""
    for limit in _SHOWS_A_FRACTION:
        if ((small := intensities[intensities < limit]) > 0.5).any():
            roots = np.sqrt(np.maximum(small, 0))
            is_rounded = roots.max() > 1.5 and np.allclose(roots, np.rint(roots), rtol=0, atol=1e-4)
            return not is_rounded and np.allclose(small, np.rint(small), rtol=0, atol=0.02)
    return False


def photon_noise(magnitudes: Array, rng: np.random.Generator) -> Array:
    """A draw of the misfits that counting would cause."""
    return np.sqrt(rng.poisson(np.fmin(magnitudes, 1e7) ** 2)) - np.fmin(magnitudes, 1e7)
