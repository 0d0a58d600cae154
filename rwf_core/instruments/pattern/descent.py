"""One start of the search for a support: shrinkwrap to a given area, which falls step by step.

While the support is larger than the object, a smaller one fits about as well. Once it cuts into the object, the
misfit leaps. So one descent tries every size, and the size just before the leap stands out.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.fft

from ...arrays import Array, gaussian, norm
from ...periodic import middle_of, mirrored, shifted

LARGEST_SHARE = 0.4  # of the array; a support of half of it would fit any data
SHRINKAGE = 1.25  # from one size to the next
PASSES_PER_SUPPORT = 10
_FIRST_BLUR, _LAST_BLUR = 2.5, 0.8  # deviations in pixels

# The score is misfit^0.4 · residual^0.6 · size^0.35, times 1.3 for a complex object's second unknown in each pixel.
# On 60 simulated patterns, the weights from 0.3 to 0.6 and the powers from 0.15 to 0.45 chose equally well.
_WEIGHT_OF_LEFT_OUT, _POWER_OF_SIZE, _COMPLEX = 0.4, 0.35, 1.3
_OVERFITTED = 3  # misfit / residual, which a true object seldom exceeds; a closer fit than that earns nothing
_LEAST_EXPLAINED = 0.01  # keeps the score of a mere spot finite
_EXACT = 1e-4  # a residual; rounding must not decide between closer fits


class Update(NamedTuple):
    is_hio: bool  # or RAAR
    beta: float


@dataclass(frozen=True, eq=False)
class Answer:
    z: Array
    support: Array
    residual: float  # on the pixels that were fitted
    misfit: float  # on the patches that were left out
    explained: float  # the share of the speckles' variance that the fit accounts for

    @property
    def is_nonnegative(self) -> bool:
        return np.isrealobj(self.z)

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.support))

    @property
    def score(self) -> float:
        """Lower is better. A larger support lowers the residual, but not the score."""
        residual = max(self.residual, self.misfit / _OVERFITTED)
        fit = (self.misfit + _EXACT) ** _WEIGHT_OF_LEFT_OUT * (residual + _EXACT) ** (1 - _WEIGHT_OF_LEFT_OUT)
        cost = self.size**_POWER_OF_SIZE * (1 if self.is_nonnegative else _COMPLEX)
        return float(fit * cost / max(self.explained, _LEAST_EXPLAINED) ** 0.5)


class Fitter:
    """The projections in single precision, for magnitudes of about 1 with the zero frequency in the corner."""

    def __init__(self, y: Array, left_out: Array, is_nonnegative: bool, contrast: float = 1.0) -> None:
        self.shape, self.is_nonnegative, self._contrast = y.shape, is_nonnegative, contrast
        self._y, self._left_out, self._fitted = y.astype(np.float32), left_out, ~np.isnan(y) & ~left_out
        target = np.where(left_out, np.nan, y)
        if is_nonnegative:  # opposite pixels are equal, so each stands in for the other, and half of them are enough
            pair = np.ma.masked_invalid([target, mirrored(target)])
            target = np.sqrt((pair**2).mean(0).filled(np.nan))[:, : y.shape[1] // 2 + 1]
        self._target = (np.nan_to_num(target) * y.size**0.5).astype(np.float32)
        self._free = np.isnan(target).astype(np.float32)
        down, across = scipy.fft.fftfreq(y.shape[0]), scipy.fft.rfftfreq(y.shape[1])
        self._decay = (-2 * np.pi**2 * (down[:, None] ** 2 + across**2)).astype(np.float32)

    def onto_magnitudes(self, w: Array) -> Array:
        u = scipy.fft.rfft2(w) if self.is_nonnegative else scipy.fft.fft2(w)
        factor = np.abs(u)
        factor += 1e-20
        np.divide(self._target, factor, out=factor)
        factor += self._free
        u *= factor
        return self._back(u)

    def onto_support(self, w: Array, support: Array) -> Array:
        """In place."""
        w *= support
        return np.maximum(w, 0, out=w) if self.is_nonnegative else w

    def advanced(self, w: Array, support: Array, update: Update, passes: int) -> Array:
        """`w` is overwritten."""
        inside = support.astype(w.dtype)
        for _ in range(passes):
            fitted = self.onto_magnitudes(w)
            if update.is_hio:
                w -= update.beta * fitted
                np.copyto(w, fitted, where=support & (fitted >= 0) if self.is_nonnegative else support)
            else:  # RAAR is P_M w + β (P_S R_M w − R_M w)
                reflected = np.subtract(fitted, w, out=w)
                reflected += fitted
                w = self.onto_support(reflected.copy(), inside)
                w -= reflected
                w *= update.beta
                w += fitted
        return w

    def reduced(self, w: Array, support: Array, passes: int) -> Array:
        """Error reduction."""
        for _ in range(passes):
            w = self.onto_support(self.onto_magnitudes(w), support)
        return w

    def brightest(self, picture: Array, size: float, blur: float) -> Array:
        spectrum = scipy.fft.rfft2(np.abs(picture)) * np.exp(np.maximum(self._decay * np.float32(blur**2), -30))
        blurred, count = scipy.fft.irfft2(spectrum, self.shape), max(1, round(size))
        return blurred >= np.partition(blurred.ravel(), -count)[-count]

    def start(self, size: float, rng: np.random.Generator) -> tuple[Array, Array]:
        """Noise, within the brightest part of the autocorrelation."""
        support = self.brightest(self._back((self._target**2).astype(np.complex64)), size, 2.0)
        noise = np.abs(gaussian(rng, self.shape, False)) + (0 if self.is_nonnegative else 1j * rng.random(self.shape))
        w = (support * noise).astype(np.float32 if self.is_nonnegative else np.complex64)
        return w * np.float32(norm(self._y[self._fitted]) / norm(w)), support

    def answer(self, z: Array, support: Array) -> Answer:
        gap = np.abs(scipy.fft.fft2(z, norm="ortho")) - self._y
        residual, misfit = (norm(gap[at]) / (norm(self._y[at]) or np.inf) for at in (self._fitted, self._left_out))
        return Answer(z, support, residual, misfit or residual, 1 - (residual / self._contrast) ** 2)

    def _back(self, u: Array) -> Array:
        if self.is_nonnegative:
            return scipy.fft.irfft2(u, self.shape, overwrite_x=True)
        return scipy.fft.ifft2(u, overwrite_x=True)


Report = Callable[[Answer, int], None]  # the estimate, and the passes that have been made since the last report


def sizes(pixels: int, smallest: float) -> Array:
    """From about the largest useful support down to this one."""
    count = max(1, round(np.log(LARGEST_SHARE * pixels / smallest) / np.log(SHRINKAGE)))
    return smallest * SHRINKAGE ** np.arange(count - 1, -1, -1)


def descend(
    fitter: Fitter, ladder: Array, update: Update, efforts: Array, rng: np.random.Generator, report: Report
) -> Iterator[Answer]:
    """An answer for each size, after as many new supports as `efforts` holds for it."""
    pixels = int(np.prod(fitter.shape))
    w, support = fitter.start(min(ladder[0] * SHRINKAGE, pixels), rng)
    for size, rounds in zip(ladder, map(int, efforts), strict=True):
        blur = max(_LAST_BLUR, _FIRST_BLUR * (size / (LARGEST_SHARE * pixels)) ** 0.5)
        for left in range(rounds - 1, -1, -1):
            w = fitter.advanced(w, support, update, PASSES_PER_SUPPORT)
            fitted = fitter.onto_magnitudes(w)
            support = fitter.brightest(fitted, min(size * SHRINKAGE ** (left / rounds), pixels), blur)
        answer = fitter.answer(fitter.reduced(fitted, support, PASSES_PER_SUPPORT), support)
        report(answer, (rounds + 1) * PASSES_PER_SUPPORT)
        yield answer


def refine(fitter: Fitter, answer: Answer, size: float, rounds: int, report: Report) -> Answer:
    """Let an answer come to rest, in a support of this size."""
    w, support = answer.z.copy(), answer.support
    for _ in range(rounds):
        support = fitter.brightest(fitter.onto_magnitudes(w), size, _LAST_BLUR)
        w = fitter.advanced(w, support, Update(False, 0.9), PASSES_PER_SUPPORT)
    refined = fitter.answer(fitter.reduced(w, support, 3 * PASSES_PER_SUPPORT), support)
    report(refined, (rounds + 3) * PASSES_PER_SUPPORT)
    return refined


def in_the_middle(z: Array, support: Array) -> tuple[Array, Array]:
    """So that the object wraps around no edge."""
    shift = tuple(side // 2 - at for side, at in zip(z.shape, middle_of(support), strict=True))
    return shifted(z, shift), shifted(support, shift)
