"""A single diffraction pattern of the user's own."""

import io
from functools import cache

import numpy as np

from ...arrays import Array, norm
from ...files.names import Role
from ...periodic import mirrored
from ...solving.results import Result
from ..common.choices import Choices
from ..common.example_data import counts, shapes
from ..common.instrument import SHARE, Example, Extras, Measurements, SampleFile, upright
from ..common.paired import PairedInstrument
from ..common.roles import Pairing
from .oversampled_fourier import OversampledFourier
from .reading import read_pattern

_CENTRAL_SPECKLES = 4  # pixels; a support cannot make up for the loss of these frequencies
_SAME_PICTURE = 0.05  # a relative distance


def _pattern() -> bytes:
    import tifffile

    intensities = np.abs(np.fft.fftshift(np.fft.fft2(shapes(28), (72, 72)))) ** 2
    file = io.BytesIO()
    tifffile.imwrite(file, counts(intensities, 1e5))
    return file.getvalue()


_SAMPLE = SampleFile("pattern.tif", "Photon counts of a single diffraction pattern", cache(_pattern))


class Pattern(PairedInstrument):
    name, label, role = "pattern", "a single pattern", Role.SUPPORT
    operator_types = (OversampledFourier,)
    samples = (_SAMPLE,)
    examples = {"pattern": Example("A single pattern", "one diffraction pattern without a support", _SAMPLE, 1500)}
    choices = (*PairedInstrument.choices, "centered")
    max_passes, usual_passes = 6000, 1500  # room for several restarts
    causes = "Check the support, and whether the pattern holds magnitudes or intensities. More passes may help."
    fewer_unknowns = "A tighter support leaves fewer unknowns."
    scale_hint = ", as for an FFT without norm='ortho'"
    is_oversampled = True

    def assemble(self, pairing: Pairing, y: Array, choices: Choices, notes: list[str]) -> Measurements:
        A, y, constraint = read_pattern(pairing.operator, y, choices, notes)
        return Measurements(A, y, self, y.shape, constraint=constraint)

    def left_out(self, data: Measurements, rng: np.random.Generator, is_noisy: bool) -> list[Array]:
        """Opposite pixels of a real object's pattern are equal, so they leave together."""
        draw = rng.integers(SHARE, size=data.y.shape)
        places = np.arange(draw.size).reshape(draw.shape)
        chosen = np.where(places < mirrored(places), draw, mirrored(draw)) == 0
        chosen &= _radius(draw.shape) > _CENTRAL_SPECKLES
        return [~np.isnan(data.y) & (np.fft.fftshift(chosen) if data.A.centered else chosen)]

    def guesses(self, data: Measurements, known: Array, kept: Array) -> list[Array]:
        """The mean over each ring."""
        rings = np.rint(_radius(known.shape)).astype(int)
        rings = np.fft.fftshift(rings) if data.A.centered else rings
        totals, pixels = (np.bincount(rings.ravel(), weights.ravel()) for weights in (known, kept))
        return [(totals / np.maximum(pixels, 1))[rings]]

    def unknowns(self, data: Measurements, result: Result) -> int:
        """A real object has half the unknowns, but its pattern holds each magnitude twice."""
        return 2 * int(result.extras.get("support", data.A.support).sum())

    def doubt(self, data: Measurements, result: Result) -> str:
        """Intensities are themselves a pattern's magnitudes: the autocorrelation's, whose phases are all zero."""
        y = np.where(np.isnan(data.y), self.magnitudes(data, result.x), data.y)
        unit = np.abs(y).max() or 1.0
        echo = np.fft.ifftn(np.fft.ifftshift(y) if data.A.centered else y, norm="ortho").ravel() / unit
        if self.distance(data, result.x.ravel() / unit, echo) >= _SAME_PICTURE * norm(echo):
            return ""
        return "But the result has the symmetry of an autocorrelation, as if the pattern held intensities. Check that."

    def shown(self, data: Measurements, x: Array, extras: Extras) -> Array:
        """What lies within the support."""
        support = extras.get("support", data.A.support)
        for axis in range(x.ndim):
            is_inside = np.moveaxis(support, axis, 0).reshape(x.shape[axis], -1).sum(axis=1) > 0
            x = np.take(x, _span(is_inside), axis, mode="wrap")
        return upright(x)


def _span(is_inside: Array) -> Array:
    """The shortest run of indices that holds every True, which may wrap around the edge."""
    inside = np.flatnonzero(is_inside)
    if inside.size in (0, is_inside.size):
        return np.arange(is_inside.size)
    gaps = np.diff(inside, append=inside[0] + is_inside.size)
    return inside[(gaps.argmax() + 1) % inside.size] + np.arange(is_inside.size - gaps.max() + 1)


def _radius(shape: tuple[int, ...]) -> Array:
    """Each pixel's distance from the zero frequency of an uncentered pattern."""
    return np.sqrt(sum(np.ix_(*((np.fft.fftfreq(side) * side) ** 2 for side in shape))))
