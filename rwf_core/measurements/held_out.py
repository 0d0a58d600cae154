"""Leave measurements out, and see how well a fit predicts them, and how well a featureless guess does."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse

from ..arrays import Array
from ..metrics import relative
from ..operators.fourier_symmetries import mirrored
from .loading import Measurements
from .roles import Kind

SHARE = 10  # one measurement in this many is left out
_ENOUGH = 60  # with fewer left out, chance would decide, so further tenths take their turn
_MOST_TURNS = 5
_CENTRAL_SPECKLES = 4  # pixels; a support cannot make up for the loss of these frequencies


@dataclass(frozen=True)
class Prediction:
    """Relative misfits on the measurements left out."""

    count: int
    fit: float
    featureless: float
    typical_ratio: float  # fit / featureless by the median misfit, which a few wild values do not move

    @property
    def ratio(self) -> float:
        return self.fit / self.featureless if self.featureless else np.inf


def tenths(data: Measurements, rng: np.random.Generator) -> list[Array]:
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
        turns = [np.zeros(data.y.shape, bool) for _ in range(min(_MOST_TURNS, -(-_ENOUGH // max(size, 1))))]
        for turn, left_out in enumerate(turns):
            left_out.flat[order[turn * size : (turn + 1) * size]] = True
    return [left_out for left_out in turns if left_out.any()]


def compare(data: Measurements, A: Any, fits: list[tuple[Array, Array]]) -> Prediction:
    """`fits` holds (the measurements left out, the estimate from the others)."""
    unit = np.nanmax(np.abs(data.y)) or 1.0
    y = data.y / unit
    measured = np.concatenate([y[left_out] for left_out, _ in fits])
    by_fit = np.concatenate([np.abs(A @ x)[left_out] / unit for left_out, x in fits]) - measured
    guesses = zip(*(_featureless_guesses(data, y, left_out) for left_out, _ in fits), strict=True)
    by_guess = min((np.concatenate(guess) - measured for guess in guesses), key=np.linalg.norm)
    fit, featureless = (
        relative(float(np.linalg.norm(gap)), float(np.linalg.norm(measured))) for gap in (by_fit, by_guess)
    )
    typical, typical_guess = (float(np.median(np.abs(gap))) for gap in (by_fit, by_guess))
    return Prediction(measured.size, fit, featureless, typical / typical_guess if typical_guess else np.inf)


def _featureless_guesses(data: Measurements, y: Array, left_out: Array) -> list[Array]:
    """What can be said of the missing magnitudes without knowing the signal, each guess at its best scale."""
    kept = ~(np.isnan(y) | left_out)
    known = np.where(kept, y, 0)
    guesses = []
    for shape in (np.ones(y.shape), *_shapes(data, known, kept)):
        shape = shape / (shape.max() or 1)
        guesses.append(shape[left_out] * (np.sum(known * shape) / (np.sum(shape[kept] ** 2) or 1)))
    return guesses


def _shapes(data: Measurements, known: Array, kept: Array) -> list[Array]:
    A = data.A
    if data.kind is Kind.PATTERN:  # the mean over each ring
        rings = np.rint(_radius(known.shape)).astype(int)
        rings = np.fft.fftshift(rings) if A.centered else rings
        totals, counts = (np.bincount(rings.ravel(), weights.ravel()) for weights in (known, kept))
        return [(totals / np.maximum(counts, 1))[rings]]
    if data.kind is Kind.MASKS:  # each pattern's own mean, the other patterns' mean, and a flat signal
        axes = tuple(range(1, known.ndim))
        means = [known.sum(over, keepdims=True) / np.maximum(kept.sum(over, keepdims=True), 1) for over in (axes, 0)]
        return [*(np.broadcast_to(mean, known.shape) for mean in means), np.abs(A @ np.ones(known.shape[1:]))]
    sizes = abs(A) / abs(A).max()  # the length of each row, and a flat signal
    squares = sizes.multiply(sizes) if scipy.sparse.issparse(A) else np.square(sizes, out=sizes)
    return [np.sqrt(squares.sum(axis=1)), np.abs(A @ np.ones(A.shape[1]))]


def _radius(shape: tuple[int, ...]) -> Array:
    """Each pixel's distance from the zero frequency of an uncentered pattern."""
    return np.sqrt(sum(np.ix_(*((np.fft.fftfreq(side) * side) ** 2 for side in shape))))
