"""A lens's wavefront against `solvephase.retrieve`, on stacks from that package's own simulation."""

from collections.abc import Iterator

import numpy as np
import solvephase

import rwf_core as rwf
from rwf_core.arrays import Array
from rwf_core.instruments.lens import zernike

from .measure import Figure, best_times

_WAVELENGTH, _APERTURE, _SIDE, _PHOTONS = 600e-9, 0.02, 64, 5e5
_DEFOCUS = 0.4 * _WAVELENGTH * np.arange(-2, 3)  # rms
_FAULTS = (0.1, 0.2, 0.3)  # waves rms


def _case(waves: float, seed: int) -> tuple[float, float, float, float]:
    """Their time and ours, then their error and ours: the rms of the wavefront's, without piston and tilts."""
    pupil = solvephase.Pupil.circular(_SIDE)
    truth = solvephase.random_aberration(pupil, waves * _WAVELENGTH, n_modes=18, start=4, seed=seed)
    diversity = solvephase.zernike_diversity(pupil, 4, list(_DEFOCUS))
    model = solvephase.FocalPlaneModel(pupil, _WAVELENGTH, _SIDE, sampling=2.0, diversity=diversity)
    counts = solvephase.simulate_images(model, truth, photons=_PHOTONS, background=5.0, seed=seed)
    found: dict[str, Array] = {}

    def theirs() -> None:
        found["theirs"] = solvephase.retrieve(counts, pupil, _WAVELENGTH, sampling=2.0, diversity=list(_DEFOCUS)).opd

    def ours() -> None:
        distances = -_DEFOCUS * 4 * 3**0.5 / _APERTURE**2
        pixel = _WAVELENGTH / (4 * _APERTURE)
        A = rwf.FocalStack(distances, (_SIDE, _SIDE), wavelength=_WAVELENGTH, numerical_aperture=_APERTURE, pixel=pixel)
        found["ours"] = rwf.solve(A, np.sqrt(counts)).extras["zernike"]

    times = best_times(theirs, ours, rounds=1)
    places = (np.arange(_SIDE) - (_SIDE - 1) / 2) * 2 / _SIDE
    down, across = np.meshgrid(places, places, indexing="ij")
    inside = np.hypot(down, across) < 1
    modes = zernike.modes(-down[inside], -across[inside])  # its transform has the other sign

    def error(wavefront: Array) -> float:
        gap = wavefront - truth[inside]
        return float(np.std(gap - np.linalg.lstsq(modes[:3].T, gap)[0] @ modes[:3]))

    return times[0], times[1], error(found["theirs"][inside]), error(found["ours"] @ modes)


def figures() -> Iterator[Figure]:
    their_time, our_time, their_error, our_error = np.mean(
        [_case(waves, seed) for seed, waves in enumerate(_FAULTS)], 0
    )
    case = f"Lens, {len(_DEFOCUS)} planes of {_SIDE}×{_SIDE}"
    yield Figure(case, their_time / our_time, "× the peer's speed", f"{our_time:.3f} s; peer {their_time:.3f} s", 2)
    detail = f"{1e9 * our_error:.2f} nm rms; peer {1e9 * their_error:.2f}"
    yield Figure(case, our_error / their_error, "× the peer's error", detail, at_most=1.2)
