"""A single diffraction pattern of the user's own."""

import io
from functools import cache
from time import perf_counter

import numpy as np
import scipy.fft

from ...arrays import Array, norm
from ...files.names import Role
from ...periodic import mirrored
from ...solving.results import Result
from ..common.choices import Choices
from ..common.example_data import counts, shapes
from ..common.faults import DETECTOR_FAULTS
from ..common.fits import Arguments, Fits, Recovery
from ..common.instrument import SHARE, Alternative, Check, Example, Extras, Measurements, SampleFile, upright
from ..common.paired import PairedInstrument
from ..common.roles import Pairing
from . import candidates
from .centering import Center, looks_real
from .conclusion import change_with_more_room, conclude
from .judging import ECHO, LOOSE, ON_FAITH
from .oversampled_fourier import OversampledFourier
from .parameters import BINNING, CANDIDATE, CENTER_COLUMN, CENTER_ROW, CROP, SUPPORT_SIZE
from .preparation import prepare
from .reading import MeasuredPattern, can_be_searched, read_pattern
from .search import USUAL_PASSES, Search
from .speckles import envelope

_FITS, _TRANSFORMS_PER_PASS = 3, 4  # of the standard check; the rest of a pass counts as one transform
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
    parameters = (SUPPORT_SIZE, CANDIDATE, CENTER_ROW, CENTER_COLUMN, CROP, BINNING, DETECTOR_FAULTS)
    on_faith = ON_FAITH
    max_passes, usual_passes = USUAL_PASSES, 1500  # room for several restarts
    causes = "Check the support, and whether the pattern holds magnitudes or intensities. More passes may help."
    fewer_unknowns = "A tighter support leaves fewer unknowns."
    scale_hint = ", as for an FFT without norm='ortho'"
    is_oversampled = True

    def assemble(self, pairing: Pairing, y: Array, choices: Choices, notes: list[str]) -> Measurements:
        return read_pattern(self, pairing.operator, y, choices, notes)

    def recover(self, data: Measurements, fits: Fits, arguments: Arguments, standard: Check) -> Recovery:
        """`auto` searches for a support that is unknown. Anything else is fitted to the whole frame."""
        if not _is_searched(data, arguments):
            return standard(data, fits, arguments)
        search = _search(data, arguments, fits.asked.get("constraint"))
        return conclude(search, getattr(data, "candidate", None), fits, arguments)

    def forecast(self, data: Measurements, arguments: Arguments) -> float | None:
        if _is_searched(data, arguments):
            return _search(data, arguments, None).seconds()
        return _FITS * arguments["max_passes"] * _seconds_per_pass(data.y.shape, arguments["constraint"])

    def left_out(self, data: Measurements, rng: np.random.Generator, is_noisy: bool) -> list[Array]:
        """Opposite pixels of a real object's pattern are equal, so they leave together."""
        draw = rng.integers(SHARE, size=data.y.shape)
        places = np.arange(draw.size).reshape(draw.shape)
        chosen = np.where(places < mirrored(places), draw, mirrored(draw)) == 0
        chosen &= _radius(draw.shape) > _CENTRAL_SPECKLES
        return [~np.isnan(data.y) & (np.fft.fftshift(chosen) if data.A.centered else chosen)]

    def guesses(self, data: Measurements, known: Array, kept: Array) -> list[Array]:
        """The pattern's fall with the radius. The fringes of a round object are no guess."""
        if data.A.centered:
            return [envelope(known, kept)]
        return [np.fft.ifftshift(envelope(np.fft.fftshift(known), np.fft.fftshift(kept)))]

    def unknowns(self, data: Measurements, result: Result) -> int:
        """A real object has half the unknowns, but its pattern holds each magnitude twice."""
        return 2 * int(result.extras.get("support", data.A.support).sum())

    def doubt(self, data: Measurements, result: Result) -> str:
        if not (y := np.where(np.isnan(data.y), self.magnitudes(data, result.x), data.y)).any():
            return ""
        # Intensities are themselves a pattern's magnitudes: the autocorrelation's, whose phases are all zero.
        unit, corner = np.abs(y).max(), np.fft.ifftshift if data.A.centered else np.asarray
        echo = np.fft.ifftn(corner(y), norm="ortho").ravel() / unit
        if self.distance(data, result.x.ravel() / unit, echo) < _SAME_PICTURE * norm(echo):
            return ECHO
        support = result.extras.get("support", data.A.support)
        moved = change_with_more_room(corner(data.y) / unit, result.x / unit, support) if y.ndim == 2 else 0
        return LOOSE.format(moved) if moved else ""

    def shown(self, data: Measurements, x: Array, extras: Extras) -> Array:
        """What lies within the support."""
        support = extras.get("support", data.A.support)
        for axis in range(x.ndim):
            is_inside = np.moveaxis(support, axis, 0).reshape(x.shape[axis], -1).sum(axis=1) > 0
            x = np.take(x, _span(is_inside), axis, mode="wrap")
        return upright(x)

    def alternatives(self, data: Measurements, extras: Extras) -> list[Alternative]:
        return candidates.alternatives(extras)


def _is_searched(data: Measurements, arguments: Arguments) -> bool:
    is_offered = arguments["algorithm"] == "auto" and arguments["constraint"] != "real" and arguments["max_passes"] > 0
    is_offered &= not arguments.get("sparsity")  # the search has no place for that prior
    return is_offered and can_be_searched(data.A.support) and bool((data.y > 0).any())


def _search(data: Measurements, arguments: Arguments, asked_constraint: str | None) -> Search:
    if not (isinstance(data, MeasuredPattern) and (pattern := data.prepared)):  # a caller's own A and y
        frame = data.y if data.A.centered else np.fft.fftshift(data.y)
        pattern = prepare(frame, Center((0.0, 0.0), looks_real(frame / np.nanmax(frame))))
    is_likely = pattern.center.is_symmetric
    constraints = (asked_constraint == "nonnegative",) if asked_constraint else (is_likely, not is_likely)
    size = getattr(data, "support_size", None)
    return Search(pattern, constraints, size, arguments["max_passes"], arguments["seed"])


def _seconds_per_pass(shape: tuple[int, ...], constraint: str | None) -> float:
    picture, began = np.ones(shape, float if constraint else complex), perf_counter()
    (scipy.fft.rfftn if constraint else scipy.fft.fftn)(picture)
    return _TRANSFORMS_PER_PASS * (perf_counter() - began)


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
