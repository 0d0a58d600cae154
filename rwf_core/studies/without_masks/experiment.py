"""A picture in an empty field, the pattern that it gives, and what the solver is told of its outline."""

from dataclasses import dataclass

import numpy as np
import scipy.fft

from ... import checks
from ...arrays import Array, norm
from ...checks import InputError
from ...instruments.pattern.oversampled_fourier import OversampledFourier
from ...instruments.pattern.recipe import RESTARTS_IN_FULL
from ...problems.noise import poisson
from ...seeds import Stream, generator
from ...solving.options import Options
from ...solving.run import Run

SUPPORTS = ("tight", "loose", "unknown")
_LOOSE_MARGIN = 1 / 16  # of the picture's long side


@dataclass(frozen=True)
class Setup:
    oversampling: float = 2.0  # the pattern's side over the picture's
    support: str = "tight"
    beam_stop: float = 0.0  # its radius, in detector pixels
    photons: float | None = None  # the mean count per detector pixel
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Experiment:
    setup: Setup
    x: Array
    frame: tuple[slice, ...]  # where the picture lies in x
    A: OversampledFourier
    y: Array  # centered, with NaN behind the beam stop

    @property
    def oversampling(self) -> float:
        """Measurements per pixel of the support, or of the object if no support is given."""
        pixels = np.count_nonzero(self.x if self.setup.support == "unknown" else self.A.support)
        return float(np.isfinite(self.y).sum() / pixels)

    @property
    def noise_floor(self) -> float:
        """The residual of the object itself."""
        return norm(np.nan_to_num(_pattern_of(self.x) - self.y)) / norm(np.nan_to_num(self.y))

    @property
    def cut_off(self) -> float:
        """The share of the object's norm that lies outside the given support."""
        return norm(self.x * ~self.A.support) / norm(self.x)

    def start(self) -> Array:
        """Random phases. Every algorithm gets the same ones."""
        return Run(self.A, self.y, Options("hio", constraint="nonnegative", max_passes=0, seed=self.setup.seed)).x

    def run(self, algorithm: str, max_passes: int, tol: float) -> Run:
        options = Options(
            algorithm, self.start(), constraint="nonnegative", max_passes=max_passes, tol=tol, seed=self.setup.seed
        )
        return Run(self.A, self.y, options, algorithm=RESTARTS_IN_FULL if algorithm == "auto" else None)


def measure(picture: Array, setup: Setup, painted: Array | None = None) -> Experiment:
    """`picture` is gray. A `painted` support has its shape, and takes the place of the setup's."""
    if not picture.any():
        raise InputError("The picture is all black, so no light reaches the detector. Choose another.")
    shape = [_pattern_side(side, setup.oversampling) for side in picture.shape]
    frame = tuple(slice((new - old) // 2, (new + old) // 2) for old, new in zip(picture.shape, shape, strict=True))
    x = np.zeros(shape)
    x[frame] = picture
    margin = max(1, round(_LOOSE_MARGIN * max(picture.shape)))
    if painted is None:
        support = _support(x, checks.choice("support", setup.support, SUPPORTS), margin)
    else:
        support = np.zeros(shape, bool)
        support[frame] = painted
    A = OversampledFourier(support, centered=True)
    y = _pattern_of(x)
    if setup.photons:
        y = poisson(y, float(np.mean(y**2)) / setup.photons, generator(setup.seed, Stream.NOISE))
    if setup.beam_stop:
        y[np.hypot(*np.ix_(*(np.arange(side) - side // 2 for side in shape))) <= setup.beam_stop] = np.nan
    if not np.nan_to_num(y).any():
        raise InputError("No light was measured. Choose a smaller beam stop, more photons or a larger picture.")
    return Experiment(setup, x, frame, A, y)


def _pattern_of(x: Array) -> Array:
    """Of the whole object: light also comes from whatever a wrong support leaves out."""
    return np.abs(OversampledFourier(np.ones(x.shape, bool), centered=True) @ x)


def _pattern_side(side: int, oversampling: float) -> int:
    wanted = max(side, round(side * oversampling))
    # From twice the side on, a few more pixels change little but the speed of the transform.
    return scipy.fft.next_fast_len(wanted, real=True) if oversampling >= 2 else wanted


def _support(x: Array, kind: str, margin: int) -> Array:
    from scipy.ndimage import binary_fill_holes

    if kind == "tight":
        return binary_fill_holes(x > 0)
    support = np.full(x.shape, kind == "unknown")
    support[tuple(slice(max(0, at.min() - margin), at.max() + margin + 1) for at in np.nonzero(x))] = True
    return support
