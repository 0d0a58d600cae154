"""Leave measurements out, and see how well a fit predicts them, and how well a featureless guess does."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse

from ..arrays import Array, norm
from ..metrics import relative
from ..operators.fourier_symmetries import mirrored
from .comparison import distance
from .loading import Measurements
from .roles import Kind

SHARE = 10  # one measurement in this many is left out
_ENOUGH = 60  # with fewer left out, chance would decide, so further tenths take their turn
_TURNS_FOR_AN_ERROR = 3  # a matrix may see a single direction weakly, along which one turn can be lucky
_MOST_TURNS = 5
_CENTRAL_SPECKLES = 4  # pixels; a support cannot make up for the loss of these frequencies
_FAR_BETTER = 0.5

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


def tenths(data: Measurements, rng: np.random.Generator, is_noisy: bool) -> list[Array]:
    """Disjoint tenths of the measurements, as masks of y's shape. Empty if not even one can be spared."""
    measured = ~np.isnan(data.y)
    if data.kind is Kind.PATTERN:
        # Opposite pixels of a real object's pattern are equal, so they leave together.
        draw = rng.integers(SHARE, size=data.y.shape)
        places = np.arange(draw.size).reshape(draw.shape)
        chosen = np.where(places < mirrored(places), draw, mirrored(draw)) == 0
        chosen &= _radius(draw.shape) > _CENTRAL_SPECKLES
        turns = [measured & (np.fft.fftshift(chosen) if data.A.centered else chosen)]
    else:
        order = rng.permutation(np.flatnonzero(measured))
        size = order.size // SHARE
        fewest = _TURNS_FOR_AN_ERROR if is_noisy and data.kind is Kind.MATRIX else 1
        count = min(_MOST_TURNS, max(fewest, -(-_ENOUGH // max(size, 1))))
        turns = [np.zeros(data.y.shape, bool) for _ in range(count)]
        for turn, left_out in enumerate(turns):
            left_out.flat[order[turn * size : (turn + 1) * size]] = True
    return [left_out for left_out in turns if left_out.any()]


def compare(data: Measurements, A: Any, fits: Trials) -> Prediction:
    unit = np.nanmax(np.abs(data.y)) or 1.0
    y = data.y / unit
    measured = np.concatenate([y[left_out] for left_out, _ in fits])
    predicted = np.concatenate([np.abs(A @ x)[left_out] / unit for left_out, x in fits])

    def missed_by(shapes: list[list[Array]]) -> Array:
        """By the best of the guesses. `shapes` holds each turn's."""
        by_guess = zip(*shapes, strict=True)
        guesses = ([_scaled(shape, y, turn[0]) for shape, turn in zip(one, fits, strict=True)] for one in by_guess)
        return min((np.concatenate(guess) - measured for guess in guesses), key=norm)

    by_fit, by_guess = predicted - measured, missed_by([_shapes(data, y, left_out) for left_out, _ in fits])
    if data.kind is not Kind.PATTERN:
        # A flat signal explains a bright zero frequency, right or wrong. If it explains the rest too, it is no guess.
        by_flat = missed_by([[np.abs(A @ np.ones(fits[0][1].shape))]] * len(fits))
        if _typical(by_flat) > _FAR_BETTER * _typical(by_guess):
            by_guess = min(by_guess, by_flat, key=norm)
    gaps = by_fit, by_guess, _photon_noise(data.y, unit * predicted) / unit
    fit, featureless, noise = (relative(norm(gap), norm(measured)) for gap in gaps)
    spread = _typical(by_guess - np.median(by_guess))  # wild values shift the whole guess
    typical_ratio = _typical(by_fit) / spread if spread else np.inf
    return Prediction(measured.size, fit, featureless, noise, typical_ratio)


def likely_error(data: Measurements, x: Array, fits: Trials, surplus: int) -> float | None:
    """The relative error that noise leaves in x, by the jackknife. `surplus` is measurements less unknowns.

    The variance of a least-squares fit goes as 1 / surplus. Without k measurements, the fit moves by a variance
    of 1 / (surplus − k) − 1 / surplus, which is k / (surplus − k) times its own.
    """
    if not fits or data.kind is Kind.PATTERN:  # there, each fit ends in a local minimum of its own
        return None
    variances = [distance(data, z, x) ** 2 * max(surplus / left_out.sum() - 1, 1) for left_out, z in fits]
    return float(np.sqrt(np.mean(variances)))


def typical_misfit(data: Measurements, A: Any, x: Array) -> float:
    """The median misfit, relative to the median measurement."""
    measured = ~np.isnan(data.y)
    unit = np.nanmax(np.abs(data.y)) or 1.0
    y = data.y[measured] / unit
    return relative(_typical(np.abs(A @ x)[measured] / unit - y), _typical(y) or float(np.abs(y).mean()))


def _typical(gap: Array) -> float:
    return float(np.median(np.abs(gap)))


def _photon_noise(y: Array, predicted: Array) -> Array:
    """A draw of the misfits that counting would cause. Zero unless the intensities are whole numbers."""
    counts = y[~np.isnan(y)]
    if np.abs(counts).max() > 1e6 or np.allclose(counts, np.rint(counts), rtol=0, atol=1e-6):
        return np.zeros(1)  # whole magnitudes were rounded, not counted
    if not np.allclose(counts**2, np.rint(counts**2), rtol=0, atol=1e-3):
        return np.zeros(1)
    return np.sqrt(np.random.default_rng(0).poisson(np.fmin(predicted, 1e7) ** 2)) - predicted


def _scaled(shape: Array, y: Array, left_out: Array) -> Array:
    """A guess at the missing magnitudes, at the scale that fits the others best."""
    kept, shape = ~(np.isnan(y) | left_out), np.broadcast_to(shape / (shape.max() or 1), y.shape)
    return shape[left_out] * (np.sum(y[kept] * shape[kept]) / (np.sum(shape[kept] ** 2) or 1))


def _shapes(data: Measurements, y: Array, left_out: Array) -> list[Array]:
    """What can be said of the magnitudes without knowing the signal."""
    A, kept = data.A, ~(np.isnan(y) | left_out)
    known, even = np.where(kept, y, 0), np.ones(y.shape)
    if data.kind is Kind.PATTERN:  # the mean over each ring
        rings = np.rint(_radius(known.shape)).astype(int)
        rings = np.fft.fftshift(rings) if A.centered else rings
        totals, counts = (np.bincount(rings.ravel(), weights.ravel()) for weights in (known, kept))
        return [even, (totals / np.maximum(counts, 1))[rings]]
    if data.kind is Kind.MASKS:  # each pattern's own mean, and the other patterns' mean
        axes = tuple(range(1, known.ndim))
        means = [known.sum(over, keepdims=True) / np.maximum(kept.sum(over, keepdims=True), 1) for over in (axes, 0)]
        return [even, *means]
    sizes = abs(A) / abs(A).max()  # the length of each row
    squares = sizes.multiply(sizes) if scipy.sparse.issparse(A) else np.square(sizes, out=sizes)
    return [even, np.sqrt(squares.sum(axis=1))]


def _radius(shape: tuple[int, ...]) -> Array:
    """Each pixel's distance from the zero frequency of an uncentered pattern."""
    return np.sqrt(sum(np.ix_(*((np.fft.fftfreq(side) * side) ** 2 for side in shape))))
