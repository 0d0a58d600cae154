"""A telescope with a known fault, a few pictures of a star, and the wavefront that comes back from them."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..instruments.lens import simulation
from ..instruments.lens.focal_stack import FocalStack
from ..instruments.lens.wavefront import rms_of, strehl_of
from ..instruments.lens.zernike import DEFOCUS, MODES, orders
from ..seeds import Stream, generator
from ..solving.frames import frame_passes
from ..solving.results import Progress, Result
from ..solving.solver import solve

SIDE = 96  # pixels, which hold most of the light of Hubble's fault
NOLL = {"defocus": 4, "astigmatism": 6, "coma": 8, "spherical": 11}
_SKY = 1.0  # photons in each pixel
_FRAME_GROWTH = 1.3
_FOUND, _UNSEEN = 0.15, 8e-9  # an error relative to the fault, and one in meters that no star shows


def coefficients(**micrometers: float) -> Array:
    """From the named faults in µm rms to all of Zernike's coefficients in meters."""
    found = np.zeros(MODES)
    for name, value in micrometers.items():
        found[NOLL[name] - 1] = 1e-6 * value
    return found


def twin_of(zernike: Array) -> Array:
    """−W(−r): the even modes change their sign."""
    return zernike * [1 if orders(j)[0] % 2 else -1 for j in range(1, MODES + 1)]


@dataclass(frozen=True)
class Observation:
    fault: tuple[float, ...]  # Zernike's coefficients
    planes: int
    spacing: float  # waves rms of defocus from one plane to the next
    photons: float  # in each plane
    seed: int

    @property
    def waves(self) -> Array:
        """Each plane's defocus. One of them is in focus."""
        return self.spacing * (np.arange(self.planes) - (self.planes - 1) // 2)


@dataclass(frozen=True, eq=False)
class Retrieval:
    observation: Observation
    A: FocalStack
    counts: Array
    result: Result
    estimates: dict[int, Array]  # Zernike's coefficients after some of the passes, the last one included

    @property
    def fault(self) -> Array:
        return np.array(self.observation.fault)

    @property
    def found(self) -> Array:
        return self.estimates[self.result.passes]

    def rms(self, zernike: Array) -> float:
        return rms_of(self.A, zernike)

    def strehl(self, zernike: Array) -> float:
        return strehl_of(self.A, zernike)

    def matches(self, zernike: Array) -> bool:
        return self.rms(self.found - zernike) <= max(_FOUND * self.rms(zernike), _UNSEEN)


def retrieve(observation: Observation) -> Retrieval:
    defocus = observation.waves * simulation.PER_WAVE
    light = observation.photons * simulation.star(np.array(observation.fault), defocus, SIDE) + _SKY
    counts, A = generator(observation.seed, Stream.NOISE).poisson(light), simulation.telescope(defocus, SIDE)
    estimates, kept = {0: np.zeros(MODES)}, set(frame_passes(1000, _FRAME_GROWTH))

    def keep(progress: Progress) -> None:
        if progress.passes in kept:
            estimates[progress.passes] = progress.extras["zernike"] if progress.extras else A.zernike(progress.x)

    result = solve(A, np.sqrt(counts), seed=observation.seed, callback=keep)
    return Retrieval(observation, A, counts, result, estimates | {result.passes: result.extras["zernike"]})


def count_right_signs(observation: Observation, starts: int) -> int:
    """Of this many exposures, each solved from a start of its own, how many give the fault and not its twin."""
    runs = (retrieve(replace(observation, seed=seed)) for seed in range(starts))
    return sum(run.matches(run.fault) for run in runs)


def star_in_focus(zernike: Array, side: int = SIDE) -> Array:
    """The share of the light on each pixel, with the star in the middle."""
    A = simulation.telescope(np.zeros(1), side)
    pupil = A.pupil(np.where(np.arange(MODES) < DEFOCUS, 0, zernike))
    return np.abs(A @ pupil)[0] ** 2 / np.sum(A.aperture**2)


def seen_through(zernike: Array, scene: Array) -> Array:
    """A gray or colored scene in which every point has become this star."""
    star = np.zeros(np.add(scene.shape[:2], 2 * SIDE))
    star[:SIDE, :SIDE] = star_in_focus(zernike)
    transfer = np.fft.rfft2(np.roll(star / star.sum(), (-SIDE // 2, -SIDE // 2), (0, 1)))
    padded = np.pad(np.atleast_3d(scene), ((SIDE, SIDE), (SIDE, SIDE), (0, 0)), mode="symmetric")
    blurred = np.fft.irfft2(np.fft.rfft2(padded, axes=(0, 1)) * transfer[..., None], star.shape, axes=(0, 1))
    return np.clip(blurred[SIDE:-SIDE, SIDE:-SIDE].reshape(scene.shape), 0, 1)
