"""`auto` for a lens: IRWF on the whole pupil finds the wavefront, and a fit of smooth modes makes it exact."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy.optimize

from ...algorithms import ALGORITHMS
from ...algorithms.base import Algorithm, Pass, Tuning
from ...arrays import Array
from ...initializers import INITIALIZERS
from ...system import System
from .model import LensModel, Unknowns
from .operator import LensOperator
from .wavefront import coefficients_of, figures_of, rms_of
from .zernike import DEFOCUS, MODES, TILTS

_SEARCH_PASSES, _FIT_PASSES = 15, 50
_SEARCH_MODES = 22
_SETTLED = 1e-5  # the share by which a pass must lower the misfit
_SAME = 0.06  # waves rms between two starts that will end in one minimum
_EXACT = 0.01  # a residual; the model's own sampling leaves a third of this
_WHITE = 0.04  # the correlation of neighboring misfits below which only noise is left
# Spherical aberration of the further starts, in waves rms. It spreads the light furthest, and so is hardest to find.
_FURTHER_STARTS = (0.25, -0.25, 0.5, -0.5, 0.0, 0.0)
_SPHERICAL = 10
_FEW_PLANES = 3


def backgrounds_of(model: LensModel) -> Array:
    """A little under the median along each frame's rim, where the star's wings add the least."""
    rim = np.pad(np.zeros(np.subtract(model.frames.shape[1:], 4), bool), 2, constant_values=True)
    rims = (frame[rim & (measured > 0)] for frame, measured in zip(model.frames, model.measured, strict=True))
    return np.array([np.quantile(values, 0.3) if values.size else 0.0 for values in rims])


def _first_guess(model: LensModel, backgrounds: Array) -> Array:
    """The tilts that put the star where its light is, and the defocus that best matches the frames."""
    optics, coefficients = model.optics, np.zeros(MODES)
    light = np.sum(model.measured * np.maximum(model.frames - backgrounds[:, None, None], 0), axis=0)
    light = np.maximum(light - np.median(light), 0) ** 2 + 1e-30
    middle = np.array([np.average(at, weights=light) for at in np.indices(light.shape)]) - np.array(light.shape) // 2
    coefficients[TILTS] = -middle[::-1] * optics.pixel * optics.numerical_aperture / 2
    if len(model.defocus) < 3:
        return coefficients
    sharpness = np.sum((model.measured * (model.frames - backgrounds[:, None, None])) ** 2, axis=(1, 2))
    per_meter = np.mean(optics.axial_phase[optics.lit] * optics.modes[DEFOCUS]) * optics.wavelength / (2 * np.pi)
    brightness = np.sum(model.measured * (model.frames - backgrounds[:, None, None]), axis=(1, 2))
    coefficients[DEFOCUS] = -per_meter * np.average(
        model.defocus, weights=(sharpness / (brightness**2 + 1e-9)) ** 2 + 1e-30
    )
    return coefficients


def _search(model: LensModel, start: Unknowns, rng: np.random.Generator) -> Iterator[tuple[Array, float]]:
    """IRWF with one plane per update. After each pass, the pupil gets its even amplitude back."""
    optics, pupil = model.optics, model.pupil(start)
    transform, clear = optics.transform(np.complex64), model.clear.astype(np.float32)
    gains, floors = np.exp(start.gains).astype(np.float32), start.backgrounds.astype(np.float32)
    step = np.float32(1 / (optics.period * math.ceil(optics.band)) ** 2)
    y, floors = np.sqrt(model.frames / gains[:, None, None]), floors / gains + np.float32(1e-9)
    for _ in range(_SEARCH_PASSES):
        misfit = 0.0
        for plane in rng.permutation(len(y)):
            u = transform.forward(pupil * model.defocusing[plane])
            size = np.sqrt(np.abs(u) ** 2 + floors[plane])
            gap = model.measured[plane] * (size - y[plane])
            pupil -= step * model.defocusing[plane].conj() * transform.back(u * (gap / size))
            misfit += gains[plane] * np.vdot(gap, gap)
        pupil *= clear / (np.abs(pupil) + np.float32(1e-12))
        yield pupil, math.sqrt(misfit / (model.frames.sum() or 1))


def fit(model: LensModel, start: Unknowns, free: set[str], passes: int = _FIT_PASSES) -> list[tuple[Unknowns, float]]:
    """L-BFGS on the unknowns named in `free`. It returns each iterate with its residual, the start included."""
    ends = np.cumsum([part.size for part in start])[:-1]
    is_free = np.concatenate([np.full(part.size, name in free) for name, part in start._asdict().items()])
    origin, scale = np.concatenate(start), is_free / np.sqrt(np.concatenate(model.curvatures(start)))
    limits = Unknowns((-np.inf, np.inf), (-1.5, 1.5), (0, 400), (-0.7, 2), (-20, 10), (-0.002, np.inf))  # type: ignore[arg-type]
    lows, highs = (np.repeat(limits, [part.size for part in start], axis=0).T - origin) / np.where(is_free, scale, 1)
    latest: list[tuple[Unknowns, float]] = []
    path: list[tuple[Unknowns, float]] = []
    losses: list[float] = []

    def misfit(moves: Array) -> tuple[float, Array]:
        found = Unknowns(*np.split(origin + scale * moves, ends))
        loss, gradient, residual = model.misfit(found)
        latest[:] = [(found, residual)]
        if not path:
            path.extend(latest)
        return loss, scale * np.concatenate(gradient)

    def keep(intermediate_result: scipy.optimize.OptimizeResult) -> None:
        path.extend(latest)
        losses.append(intermediate_result.fun)
        if len(losses) > 2 and losses[-3] - losses[-1] < 2 * _SETTLED * losses[-1]:
            raise StopIteration

    bounds = scipy.optimize.Bounds(np.minimum(lows, 0), np.maximum(highs, 0))
    options = {"maxiter": passes, "maxcor": 30, "ftol": 0, "gtol": 0, "maxls": 8}
    scipy.optimize.minimize(misfit, np.zeros(origin.size), jac=True, bounds=bounds, callback=keep, options=options)
    return path


def free_unknowns(model: LensModel) -> set[str]:
    """In fewer than three planes, a change of amplitude can pass for one of phase."""
    return {"phase", "blur", "gains", "backgrounds", *["amplitude"] * (len(np.unique(model.defocus)) >= _FEW_PLANES)}


def pattern_share(model: LensModel, found: Unknowns) -> float:
    """The correlation of neighboring misfits: 0 for noise, and near 1 for a wrong wavefront."""
    expected = model.predict(found)
    gaps = model.measured * (model.frames - expected) / np.sqrt(expected + 0.1)
    products = np.vdot(gaps[:, 1:], gaps[:, :-1]) + np.vdot(gaps[:, :, 1:], gaps[:, :, :-1])
    return float(products / (2 * np.vdot(gaps, gaps) or 1))


def _passes(system: System, guess: Array, tuning: Tuning) -> Iterator[Pass]:
    """A later start shows only once it beats the best so far, so a run that is cut short loses nothing."""
    A = system.A
    assert isinstance(A, LensOperator)
    optics, frames = A.optics, np.full(A.measured.shape, np.nan)
    frames[A.measured] = np.maximum(system.y, 0) ** 2
    model = LensModel(optics, frames, A.planes)
    backgrounds, free = backgrounds_of(model), free_unknowns(model)

    def reported(found: Unknowns, residual: float, **more: Array) -> Pass:
        extras = figures_of(optics, model.coefficients(found.phase)) | more
        extras |= {"blur": found.blur, "amplitude_modes": found.amplitude, "background": found.backgrounds * model.unit}
        z = model.pupil(found).astype(complex).ravel() * math.sqrt(model.unit * np.exp(found.gains).mean())
        return Pass(z, residual, may_settle=False, extras=extras, is_moving=not more)

    first = _first_guess(model, backgrounds)
    if guess.any():
        first = coefficients_of(optics, guess.reshape(A.signal_shape))
    start = model.start(first, backgrounds)
    yield reported(start, model.misfit(start)[2])
    best: tuple[Unknowns, float] | None = None
    for number, spherical in enumerate((0.0, *_FURTHER_STARTS)):
        # A perfect lens is a saddle of the misfit in focus, so even the first start is a little off.
        waves = np.pad((0.05 if number else 0.01) * tuning.rng.standard_normal(8), (DEFOCUS, MODES - DEFOCUS - 8))
        waves[_SPHERICAL] += spherical
        start = model.start(first + waves * optics.wavelength, backgrounds)
        for pupil, residual in _search(model, start, tuning.rng):
            z = pupil.astype(complex).ravel() * math.sqrt(model.unit * np.exp(start.gains).mean())
            yield reported(*best) if best else Pass(z, residual, may_settle=False, is_moving=True)
        rough = coefficients_of(optics, pupil, _SEARCH_MODES)
        if best and rms_of(optics, rough - model.coefficients(best[0].phase)) < _SAME * optics.wavelength:
            if len(A.planes) < _FEW_PLANES:  # there, two starts often share a false minimum
                continue
            break
        for latest in fit(model, model.start(rough, backgrounds), free)[1:] or [(start, math.inf)]:
            yield reported(*(best if best and best[1] < latest[1] else latest))
        best = best if best and best[1] < latest[1] else latest
        if best[1] < _EXACT or pattern_share(model, best[0]) < _WHITE:
            break
    assert best
    yield reported(*best, zernike_uncertainty=model.uncertainties(best[0], "amplitude" in free))


LENS_RECIPE = Algorithm(
    name="auto",
    label="Auto",
    summary="IRWF with one plane per update, and then a fit of Zernike's modes, the blur and each plane's background.",
    formula=r"\text{IRWF, then}\quad \min_W \textstyle\sum \mu(W) - y^2 \log \mu(W)",
    source="RWF Lab",
    steps=None,
    start=None,
    passes=_passes,
    replaces_zero_start=True,
)

# A spectral start says nothing of a wavefront, so the published methods begin at a perfect lens.
RECIPES = {
    name: replace(algorithm, start=INITIALIZERS["flat"])
    for name, algorithm in ALGORITHMS.items()
    if algorithm.start and algorithm.needs <= LensOperator.offers
} | {"auto": LENS_RECIPE}
