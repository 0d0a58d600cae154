"""Leave measurements out, and see how well a fit predicts them, and how well a featureless guess does."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, norm
from ..instruments.common.instrument import Measurements
from ..instruments.common.photons import are_counts, photon_noise
from ..metrics import relative
from .comparison import distance

_FAR_BETTER = 0.5
_MOST_COUNTED = 1e6  # a magnitude whose photon noise is lost in rounding

Trials = list[tuple[Array, Array]]  # the measurements left out, and the estimate from the others


@dataclass(frozen=True)
class Prediction:
    """Relative misfits on the measurements left out."""

    count: int
    fit: float
    featureless: float
    noise: float  # what photon noise accounts for; 0 if the measurements are not counts
    typical_ratio: float  # fit / featureless by the median misfit, which a few wild values do not move

    @property
    def ratio(self) -> float:
        """fit / featureless, each without the photon noise that no fit can predict."""
        noise = min(self.noise, self.fit, 0.95 * self.featureless)
        room = self.featureless**2 - noise**2
        return float(np.sqrt((self.fit**2 - noise**2) / room)) if room else np.inf

    @property
    def beats_chance(self) -> bool:
        """Is the gain over the guess, however small, more than four standard errors?"""
        return self.count * (self.featureless**2 - self.fit**2) > (4 * 2 * self.fit) ** 2


def compare(data: Measurements, fits: Trials) -> Prediction:
    unit = np.nanmax(np.abs(data.y)) or 1.0
    y = data.y / unit
    measured = np.concatenate([y[left_out] for left_out, _ in fits])
    predicted = np.concatenate([data.instrument.magnitudes(data, x)[left_out] / unit for left_out, x in fits])

    def missed_by(shapes: list[list[Array]]) -> Array:
        """By the best of the guesses. `shapes` holds each turn's."""
        by_guess = zip(*shapes, strict=True)
        guesses = ([_scaled(shape, y, turn[0]) for shape, turn in zip(one, fits, strict=True)] for one in by_guess)
        return min((np.concatenate(guess) - measured for guess in guesses), key=norm)

    by_fit, by_guess = predicted - measured, missed_by([_shapes(data, y, left_out) for left_out, _ in fits])
    if not data.instrument.is_oversampled:
        # A flat signal explains a bright zero frequency, right or wrong. If it explains the rest too, it is no guess.
        by_flat = missed_by([[data.instrument.magnitudes(data, np.ones(data.signal_shape))]] * len(fits))
        if _typical(by_flat) > _FAR_BETTER * _typical(by_guess):
            by_guess = min(by_guess, by_flat, key=norm)
    is_counted = unit < _MOST_COUNTED and are_counts(np.square(data.y))
    by_noise = photon_noise(unit * predicted, np.random.default_rng(0)) / unit if is_counted else np.zeros(1)
    gaps = by_fit, by_guess, by_noise
    fit, featureless, noise = (relative(norm(gap), norm(measured)) for gap in gaps)
    spread = _typical(by_guess - np.median(by_guess))  # wild values shift the whole guess
    typical_ratio = _typical(by_fit) / spread if spread else np.inf
    return Prediction(measured.size, fit, featureless, noise, typical_ratio)


def likely_error(data: Measurements, x: Array, fits: Trials, surplus: int) -> float | None:
    """The relative error that noise leaves in x, by the jackknife. `surplus` is measurements less unknowns.

    The variance of a least-squares fit goes as 1 / surplus. Without k measurements, the fit moves by a variance
    of 1 / (surplus − k) − 1 / surplus, which is k / (surplus − k) times its own.
    """
    if not fits or data.instrument.is_oversampled:
        return None
    variances = [distance(data, z, x) ** 2 * max(surplus / left_out.sum() - 1, 1) for left_out, z in fits]
    return float(np.sqrt(np.mean(variances)))


def typical_misfit(data: Measurements, x: Array) -> float:
    """The median misfit, relative to the median measurement."""
    measured = ~np.isnan(data.y)
    unit = np.nanmax(np.abs(data.y)) or 1.0
    y = data.y[measured] / unit
    return relative(
        _typical(data.instrument.magnitudes(data, x)[measured] / unit - y), _typical(y) or float(np.abs(y).mean())
    )


def _typical(gap: Array) -> float:
    return float(np.median(np.abs(gap)))


def _scaled(shape: Array, y: Array, left_out: Array) -> Array:
    """A guess at the missing magnitudes, at the scale that fits the others best."""
    kept, shape = ~(np.isnan(y) | left_out), np.broadcast_to(shape / (shape.max() or 1), y.shape)
    return shape[left_out] * (np.sum(y[kept] * shape[kept]) / (np.sum(shape[kept] ** 2) or 1))


def _shapes(data: Measurements, y: Array, left_out: Array) -> list[Array]:
    """What can be said of the magnitudes without knowing the signal."""
    kept = ~(np.isnan(y) | left_out)
    return [np.ones(y.shape), *data.instrument.guesses(data, np.where(kept, y, 0), kept)]
