"""Can a scan's result be trusted? A fit to nine tenths of the frames must predict the other tenth."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array
from ...seeds import Stream, generator
from ...solving.missing import with_gaps
from ...solving.results import Progress
from ...solving.solver import solve
from ..common.photons import are_counts, photon_noise
from ..common.verdict import Trust, Verdict
from .fit import Extra, Rates, ScanFit
from .geometry_checks import geometry_fault, measured_frames
from .model import ScanModel
from .motion import mean_magnitude
from .ptychography import Ptychography

TRIAL_PASSES = 150
_FEWEST_FRAMES = 10
_CHECK_EVERY = 5  # passes
_PLACING_PASSES = 4  # each moves a frame by half a pixel at most
# Shares of the frame-to-frame variation that the predictions explain.
_CONVINCING, _GOOD, _POOR = 0.85, 0.7, 0.4


class _Misfits(NamedTuple):
    """Relative to the frames left out."""

    held_out: float
    featureless: float
    noise: float

    @property
    def explained(self) -> float:
        """Of what the featureless guess misses, apart from photon noise, the share that the fit predicts."""
        noise = min(self.noise, 0.95 * self.featureless)
        room = self.featureless**2 - noise**2
        return min(1.0, (self.featureless**2 - self.held_out**2) / room) if room > 1e-10 else 0.0


def judge_scan(
    A: Ptychography, y: ArrayLike, *, seed: int = 0, callback: Callable[[Progress], object] | None = None
) -> Verdict | None:
    """`callback` sees each pass of the trial fit. If it returns True, the test ends with None."""
    frames = with_gaps(y, (len(A.positions), *A.frame_shape))
    used = measured_frames(frames)
    if len(used) < _FEWEST_FRAMES:
        reason = f"Only {len(used)} frames hold light, so none can be spared for a test, which takes {_FEWEST_FRAMES}."
        return Verdict(Trust.UNKNOWN, (reason,))
    fault = geometry_fault(A, frames)
    test = _HeldOut(A, frames, used, seed)
    cancelled = False

    def after_pass(progress: Progress) -> bool:
        nonlocal cancelled
        cancelled = bool(callback and callback(progress))
        is_due = not cancelled and progress.passes % _CHECK_EVERY == 0
        return cancelled or (is_due and test.misfits(progress.x, progress.extras).explained >= _CONVINCING)

    trial = solve(A, test.rest, max_passes=TRIAL_PASSES, seed=seed, callback=after_pass)
    if cancelled:
        return None
    if not trial.extras:
        return Verdict(Trust.UNKNOWN, ("A featureless sample fits the frames, so there is nothing to test.",))
    misfits = test.misfits(trial.x, trial.extras)
    return _verdict(A, misfits, float(trial.residuals[-1]), f"{len(test.chosen)} of the {len(used)}", fault)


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

    def misfits(self, x: Array, extras: Mapping[str, Array]) -> _Misfits:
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
        return _Misfits(self._misfit(predicted), self._featureless, noise)

    def _misfit(self, guess: Array) -> float:
        """Each frame's brightness is free, so that a flickering beam counts for neither guess."""
        guess, y = np.where(np.isnan(self._y), 0, guess), np.nan_to_num(self._y)
        gains = (guess * y).sum(axis=(1, 2)) / ((guess**2).sum(axis=(1, 2)) + 1e-300)
        return float(np.linalg.norm(gains[:, None, None] * guess - y) / (np.linalg.norm(y) or 1.0))


def _verdict(A: Ptychography, misfits: _Misfits, fitted: float, left_out: str, fault: str | None) -> Verdict:
    explained = misfits.explained
    # A periodic sample can mislead the comparison of shadows, and in the far field so can an astigmatic beam.
    if explained >= (_CONVINCING if A.is_near_field else _GOOD):
        fault = None
    trust = Trust.NO if fault or explained < _POOR else Trust.DOUBTFUL if explained < _GOOD else Trust.YES
    evidence = [
        f"{left_out} frames were left out of a trial fit, which then predicted them with a misfit of "
        f"{misfits.held_out:.2g}. A featureless sample gives {misfits.featureless:.2g}.",
        f"So the fit predicts {explained:.0%} of how the frames differ{', photon noise aside' * bool(misfits.noise)}."
        if explained >= 0.01
        else "So the fit predicts them no better than a guess.",
    ]
    if trust != Trust.YES:
        if fitted < 0.8 * misfits.held_out:
            evidence.append(f"Its residual of {fitted:.2g} on the other frames proves little.")
        suspect = "the focus distance" if A.is_near_field else "whether the scan is near field"
        evidence.append(
            fault
            or f"Check {suspect}, the signs, units and order of the positions, the wavelength and the detector's "
            "distance. If they are right, the frames may overlap too little or be too noisy."
        )
    return Verdict(trust, tuple(evidence), misfits.held_out, misfits.featureless, fitted)
