"""A fit to nine tenths of a scan's frames must predict the other tenth."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...seeds import Stream, generator
from ...solving.results import Progress, Result
from ...solving.solver import solve
from ..common.photons import are_counts, photon_noise
from .fit import Extra, Rates, ScanFit
from .model import ScanModel
from .motion import mean_magnitude
from .ptychography import Ptychography

_TRIAL_PASSES = 150
_CHECK_EVERY = 5  # passes
_PLACING_PASSES = 4  # each moves a frame by half a pixel at most
CONVINCING = 0.85  # of the variation between frames; a trial that predicts so much can end


class Misfits(NamedTuple):
    """Relative to the frames that were compared."""

    fit: float
    featureless: float
    noise: float

    @property
    def explained(self) -> float:
        """Of what the featureless guess misses, apart from photon noise, the share that the fit predicts."""
        noise = min(self.noise, 0.95 * self.featureless)
        room = self.featureless**2 - noise**2
        return min(1.0, (self.featureless**2 - self.fit**2) / room) if room > 1e-10 else 0.0


class Prediction(NamedTuple):
    misfits: Misfits | None  # None if the trial was stopped, or had nothing to fit
    trial: Result
    left_out: int  # frames


def predict(A: Ptychography, y: Array, used: Array, seed: int, callback: Callable[[Progress], object]) -> Prediction:
    """`callback` sees each pass of the trial fit, and stops it by returning True."""
    test = _HeldOut(A, y.copy(), used, seed)
    is_stopped = False

    def after_pass(progress: Progress) -> bool:
        nonlocal is_stopped
        is_stopped = bool(callback(progress))
        is_due = not is_stopped and progress.passes % _CHECK_EVERY == 0
        return is_stopped or (is_due and test.misfits(progress.x, progress.extras).explained >= CONVINCING)

    trial = solve(A, test.rest, max_passes=_TRIAL_PASSES, seed=seed, callback=after_pass)
    misfits = test.misfits(trial.x, trial.extras) if trial.extras and not is_stopped else None
    return Prediction(misfits, trial, len(test.chosen))


class _HeldOut:
    """A tenth of the frames. It takes them out of `frames`, which becomes `rest`."""

    def __init__(self, A: Ptychography, frames: Array, used: Array, seed: int) -> None:
        self._A, self._seed = A, seed
        # A frame on the rim sees parts of the sample that no other does, so even a perfect fit cannot predict it.
        offsets = A.positions[used] - A.positions[used].mean(axis=0)
        rim = np.hypot(*(offsets / (offsets.std(axis=0) + 1e-300)).T)
        inner = used[np.argsort(rim, kind="stable")[: 2 * len(used) // 3]]
        self.chosen = generator(seed, Stream.TRIAL).choice(inner, round(len(used) / 10), replace=False)
        self._y, self.rest = frames[self.chosen], frames
        frames[self.chosen] = np.nan
        mean = mean_magnitude(frames)
        self._y[:, np.isnan(mean)] = np.nan
        self._featureless = self._misfit(np.broadcast_to(mean, self._y.shape))
        self._is_counted = are_counts(self._y**2)

    def misfits(self, x: Array, extras: Mapping[str, Array]) -> Misfits:
        """The object and the probe stay fixed. Each frame may only move a little, as the fitted ones did."""
        whole, rng = ScanModel.from_extras(self._A, extras), generator(self._seed, Stream.NOISE)
        frames = np.empty(self.rest.shape, np.float32)  # only the chosen ones are touched
        frames[self.chosen] = self._y / whole.unit
        fit = ScanFit(whole.copy(), x.astype(np.complex64), frames, self.chosen)
        for _ in range(_PLACING_PASSES):
            fit.sweep(rng, Rates(0, 0, 1), Extra.POSITIONS)
        predicted = np.stack([fit.model.magnitudes(x, frame) for frame in self.chosen])
        noise = 0.0
        if self._is_counted:
            noise = math.sqrt(
                np.sum(photon_noise(predicted, rng) ** 2, where=~np.isnan(self._y)) / np.nansum(self._y**2)
            )
        return Misfits(self._misfit(predicted), self._featureless, noise)

    def _misfit(self, guess: Array) -> float:
        """Each frame's brightness is free, so that a flickering beam counts for neither guess."""
        guess, y = np.where(np.isnan(self._y), 0, guess), np.nan_to_num(self._y)
        gains = (guess * y).sum(axis=(1, 2)) / ((guess**2).sum(axis=(1, 2)) + 1e-300)
        return float(np.linalg.norm(gains[:, None, None] * guess - y) / (np.linalg.norm(y) or 1.0))
