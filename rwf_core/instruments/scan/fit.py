"""One pass over a scan: IRWF with a frame per update, on the object and the probe together."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Flag, auto
from typing import NamedTuple, Self

import numpy as np
from scipy.ndimage import center_of_mass

from ...arrays import Array, norm
from ...system import System
from ..common.photons import are_counts
from .model import MAX_CORRECTION, ScanModel, ScanOperator, power
from .motion import mean_intensity, mean_magnitude

_TINY = np.float32(1e-12)
_RISE = 1.1


class Rates(NamedTuple):
    """O −= object · conj(P) r / ((1 − α) |P|² + α max|P|²), and P −= probe · conj(O) r / max|O|²."""

    object: float
    probe: float
    alpha: float
    momentum: float = 0.0  # the share of one pass's move with which the next begins
    feedback: float = 0.0  # the share of a frame's misfit that its next update meets again

    def times(self, step: float) -> "Rates":
        return self._replace(object=step * self.object, probe=step * self.probe)


PLAIN = Rates(0.5, 0.2, 0.2)
SEARCHING = Rates(0.5, 0.25, 0.25, momentum=0.3, feedback=0.75)  # the probe is still far off
# A small α weights each frame differently, so the update is no gradient, and a long run can drift away.
REFINING = Rates(1.1, 0.2, 0.8, momentum=0.93)
AVERAGING = Rates(0.4, 0.1, 0.7, momentum=0.8), Rates(0.15, 0.05, 0.7, momentum=0.7)  # short steps average noise


class Extra(Flag):
    """What a pass may refine besides the object and the probe."""

    NONE = 0
    POSITIONS = auto()
    GAINS = auto()
    BACKGROUND = auto()


@dataclass
class ScanFit:
    """`frames` holds magnitudes in the model's unit, with NaN where none was measured."""

    model: ScanModel
    picture: Array
    frames: Array
    used: Array  # the frames that take part

    @classmethod
    def of(cls, system: System, z: Array) -> Self:
        """It refines the operator's own model, and a copy of z."""
        A = system.A
        assert isinstance(A, ScanOperator)
        A.model.unit = system.y_norm / math.sqrt(A.m) or 1.0
        frames = np.full(A.measured.shape, np.nan, np.float32)
        for block in A.frames:
            frames[block.frame][A.measured[block.frame]] = system.y[block.rows] / A.model.unit
        picture = z.reshape(A.signal_shape).astype(np.float32 if system.is_real else np.complex64)
        return cls(A.model, picture, frames, np.array([block.frame for block in A.frames]))

    @property
    def z(self) -> Array:
        return self.picture.ravel().astype(complex if np.iscomplexobj(self.picture) else float)

    def featureless_misfit(self) -> float:
        """The squared misfit of the best guess that is the same for every frame."""
        mean = mean_magnitude(self.frames[frame] for frame in self.used)
        return sum(float(np.nansum((self.frames[frame] - mean) ** 2)) for frame in self.used)

    def photon_misfit(self) -> float:
        """A little less than the squared misfit that photon noise leaves; 0 unless the frames are whole counts."""
        photon = self.model.unit**-2
        if not are_counts(self.frames[self.used[0]] ** 2 / np.float64(photon)):
            return 0.0
        # The root of a count has a variance of a quarter, unless counts are rare.
        return len(self.used) * float(np.minimum(mean_intensity(self.frames), photon / 4).sum())

    def sweep(
        self, rng: np.random.Generator, rates: Rates, extra: Extra = Extra.NONE, owed: dict[int, Array] | None = None
    ) -> float:
        """Update from each frame in a random order, and return the squared misfit met on the way.

        `owed` carries each frame's feedback from one sweep to the next.
        """
        return sum(self._update(frame, rates, extra, owed) for frame in rng.permutation(self.used))

    def sweeps(self, rng: np.random.Generator, rates: Rates, extra: Extra = Extra.NONE) -> Iterator[float]:
        """One sweep after another, with momentum. A misfit well above the lowest so far drops the momentum."""
        misfits: list[float] = []
        owed: dict[int, Array] | None = {} if rates.feedback else None
        before, strength = (self.picture, self.model.modes), norm(self.model.modes)
        while True:
            # Otherwise the probe fades and the object grows, away from its dimly lit rim.
            self.model.modes *= strength / (norm(self.model.modes) or 1.0)
            picture, modes = self.picture.copy(), self.model.modes.copy()
            if len(misfits) > 1 and misfits[-1] < _RISE * min(misfits):
                self.picture += rates.momentum * (picture - before[0])
                self.model.modes += rates.momentum * (modes - before[1])
            before = picture, modes
            misfits.append(self.sweep(rng, rates, extra, owed))
            yield misfits[-1]

    def tidy(self) -> None:
        """Undo drift that no frame can show: keep the object's modulus near 1, and a far-field probe mid-window."""
        model = self.model
        scale = np.abs(self.picture[model.well_lit()]).mean() or 1
        self.picture /= scale
        model.modes *= scale
        if not model.scan.is_near_field and (beam := power(model.modes)).any():
            shift = [side // 2 - round(c) for side, c in zip(beam.shape, center_of_mass(beam), strict=True)]
            self.picture, model.modes = np.roll(self.picture, shift, (0, 1)), np.roll(model.modes, shift, (1, 2))

    def _update(self, frame: int, rates: Rates, extra: Extra, owed: dict[int, Array] | None) -> float:
        model, optics = self.model, self.model.scan._optics
        window, gain = model.scan._windows.at(model.corners[frame]), model.gains[frame]
        patch = window.cut(self.picture)
        u = optics.forward(model.modes * (patch * gain))
        size, gap = self._compare(u, frame)
        if owed is None:
            u *= gap / size
        else:
            u = self._with_feedback(u, frame, rates.feedback, owed)
        r = optics.back(u)  # r = D*(u − y ph(u))

        beam = power(model.modes)
        damped = (1 - rates.alpha) * beam + (rates.alpha * beam.max() + _TINY)
        slope = (model.modes.conj() * r).sum(axis=0)
        window.add(slope * (-rates.object / gain / damped), self.picture)
        r *= patch.conj() * (rates.probe / gain / (np.abs(patch).max() ** 2 + _TINY))
        model.modes -= r

        if Extra.POSITIONS in extra:
            self._move(frame, patch, beam, slope / gain)
        if Extra.GAINS in extra:
            model.gains[frame] *= 1 - 0.5 * np.clip(_dot(gap, size) / _dot(size, size), -0.5, 0.5)
        if Extra.BACKGROUND in extra:
            self._shade(gap, size, rates.probe)
        return _dot(gap, gap)

    def _compare(self, u: Array, frame: int) -> tuple[Array, Array]:
        """The magnitudes that the fields give, and by how much they exceed the measured ones."""
        size = np.sqrt(power(u) + self.model.background + _TINY)
        gap = size - self.frames[frame]
        gap[np.isnan(gap)] = 0
        return size, gap

    def _with_feedback(self, u: Array, frame: int, share: float, owed: dict[int, Array]) -> Array:
        """ADMM's multiplier. A misfit that stays builds up, until it pushes the fit out of a local minimum."""
        before = owed.get(frame, np.float32(0))
        v = u + before
        size, gap = self._compare(v, frame)
        v *= gap / size
        owed[frame] = share * v
        return v + owed[frame] - before

    def _move(self, frame: int, patch: Array, beam: Array, slope: Array) -> None:
        """A Gauss–Newton step on the window's corner. A longer one overshoots at sharp edges."""
        corner, recorded = self.model.corners[frame], self.model.scan._corners[frame]
        for axis, (o, light, g) in enumerate(((patch, beam, slope), (patch.T, beam.T, slope.T))):
            change = o[2:] - o[:-2]  # twice the derivative
            curvature = _dot(light[1:-1], np.abs(change) ** 2) / 2 + 1e-6 * light.sum()
            corner[axis] -= min(max(float((change.conj() * g[1:-1]).real.sum() / (curvature + _TINY)), -0.5), 0.5)
        np.clip(corner, recorded - MAX_CORRECTION, recorded + MAX_CORRECTION, out=corner)

    def _shade(self, gap: Array, size: Array, step: float) -> None:
        """The background is one more mode, which misses the sample, so its amplitude takes the same update."""
        amplitude = np.sqrt(self.model.background)
        amplitude *= 1 - step * np.maximum(gap / size, -1)
        self.model.background = amplitude**2


def _dot(a: Array, b: Array) -> float:
    return float(np.einsum("ij,ij->", a, b))
