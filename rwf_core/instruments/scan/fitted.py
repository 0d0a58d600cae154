"""A finished fit to a scan, as the tests that follow it see it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count, islice
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...seeds import Stream, generator
from ...solving.results import Progress, Result
from ..common.fits import Fits
from ..common.photons import are_counts, photon_noise
from ..common.verdict import Trust
from .fit import ScanFit
from .model import ScanModel
from .motion import mean_magnitude
from .prediction import Misfits
from .ptychography import Ptychography

Tick = Callable[[float], None]  # called after each pass of a test, with its residual


class Finding(NamedTuple):
    """What one test adds to the verdict."""

    checked: str = ""  # a phrase that names the test
    sentence: str = ""
    at_best: Trust = Trust.YES


class Stopped(Exception):
    """The watcher has ended the work."""


@dataclass(frozen=True, eq=False)
class FittedScan:
    A: Ptychography
    y: Array
    used: Array  # the frames that hold light
    result: Result
    fits: Fits
    seed: int

    @property
    def model(self) -> ScanModel:
        return ScanModel.from_extras(self.A, self.result.extras)

    def rng(self) -> np.random.Generator:
        return generator(self.seed, Stream.TRIAL)

    def middle(self, frames: int) -> Array:
        """The frames nearest to the middle of the scan. They are a small scan of the same overlap."""
        offsets = self.A.positions[self.used] - np.median(self.A.positions[self.used], axis=0)
        return self.used[np.argsort(np.hypot(*offsets.T), kind="stable")[:frames]]

    def misfits(self, chosen: Array) -> Misfits:
        model = self.model
        y = self.y[chosen]
        predicted = np.stack([model.magnitudes(self.result.x, frame) for frame in chosen])
        noise = photon_noise(predicted, self.rng()) if are_counts(y**2) else 0
        gaps = predicted - y, mean_magnitude(y) - y, noise + 0 * y
        return Misfits(
            *(float(np.sqrt(np.nansum((gap / model.unit) ** 2) / np.nansum((y / model.unit) ** 2))) for gap in gaps)
        )

    def resumed(self, chosen: Array) -> ScanFit:
        """A copy of the fit, to go on with these frames."""
        model, x = self.model.copy(), self.result.x
        frames = np.zeros(self.y.shape, np.float32)  # only the chosen ones take memory
        frames[chosen] = self.y[chosen] / model.unit
        return ScanFit(model, x.astype(np.complex64 if np.iscomplexobj(x) else np.float32), frames, chosen)

    def ticks(self, activity: str, until: float) -> Tick:
        """The watcher goes on seeing the result, since a test's own pictures have other shapes."""
        report, passes, began = self.fits.callback(activity, until, is_trial=True), count(1), perf_counter()

        def tick(residual: float) -> None:
            if report(
                Progress(self.result.x, next(passes), residual, None, perf_counter() - began, self.result.extras)
            ):
                raise Stopped

        return tick


def run_passes(fit: ScanFit, sweeps: Iterator[float], passes: int, tick: Tick) -> float:
    """The lowest residual among them."""
    light, lowest = sum(float(np.nansum(fit.frames[frame] ** 2)) for frame in fit.used), 1.0
    with np.errstate(all="ignore"):
        for misfit in islice(sweeps, passes):
            lowest = min(lowest, (misfit / light) ** 0.5)
            tick(lowest)
    return lowest
