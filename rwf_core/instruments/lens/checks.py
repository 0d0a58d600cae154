"""Can a wavefront be trusted? A fit to half of the planes must predict the others, and survive a freer model."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array, norm
from ...notes import Note
from ...solving.results import Result, Status
from ...solving.solver import solve
from ..common.fits import Arguments, Fits, Recovery
from ..common.instrument import Measurements
from ..common.verdict import UNCHECKED, Trust, Verdict
from .model import LensModel, Unknowns
from .optics import Optics
from .recipe import fit, free_unknowns, pattern_share
from .report import with_figures
from .wavefront import rms_of
from .zernike import MODES

# What a prediction misses beyond noise, as a share of the frames' spread. A real microscope's bead leaves 0.14.
_GOOD, _POOR = 0.2, 0.4
_BEYOND_CHANCE = 0.2  # of the whole misfit; below it, a freer model would only fit the noise
_SURE, _LOST = 0.15, 0.4  # likely errors, relative to the fault
_NO_FAULT = 0.02  # waves rms; a lens this good has its errors compared with this, and not with its own fault
_FINER_MODES = 56  # up to the tenth order's spherical aberration
_WRONG_SCALE = 0.05  # of the distances between planes
_WORTH_TELLING, _FINER_MATTER = 0.1, 0.5  # how far finer modes move the wavefront, relative to the fault
_RIVAL_PASSES = 25
# The light on the pupil's rim, over that in its middle. An aperture that is stated 7% too large leaves 0.26.
_DIM_RIM, _DARK_RIM = 0.4, 0.1
_ON_FAITH = (
    Note("the direction of the focus steps, which sets the sign of the even modes", "focus-direction"),
    Note("the wavelength and the aperture, beyond what the blur's size shows", "optics"),
)


class _Prediction(NamedTuple):
    """Misfits of the magnitudes, relative to their spread about the mean."""

    misfit: float
    beyond_noise: float
    perfect_lens: float


def recover_lens(data: Measurements, fits: Fits, arguments: Arguments) -> Recovery:
    result = solve(data.A, data.y, **arguments, callback=fits.callback("Fitting all the planes", 0.6))
    number = fits.count
    if result.status is Status.DIVERGED:
        return Recovery(result, Verdict(Trust.NO, (result.status.message,)), arguments, number)
    result, notes = with_figures(data.A, result)
    verdict = UNCHECKED if fits.was_stopped else _judge(data, fits, arguments, result)
    return Recovery(result, verdict, arguments, number, notes)


def _judge(data: Measurements, fits: Fits, arguments: Arguments, result: Result) -> Verdict:
    A, frames = data.A, np.maximum(data.y, 0) ** 2
    planes = [int(plane) for plane in np.argsort(A.defocus, kind="stable") if (data.y[plane] > 0).any()]
    if len(planes) < 2 or any(note.code == "even-signs" for note in result.notes):
        reason = "With one focus there is no plane to predict, and the sign of the even modes is open. Add a plane."
        return Verdict(Trust.UNKNOWN, (reason,))
    if len(planes) == 2:  # the plane that is further from the focus tells more
        planes.sort(key=lambda plane: -abs(A.defocus[plane]))
    kept, left_out = planes[::2], planes[1::2]
    rest = np.where(np.isin(np.arange(len(frames)), kept)[:, None, None], data.y, np.nan)
    other = arguments | {"seed": arguments["seed"] + 1}
    trial = with_figures(A, fits.trial(A, rest, other, "Checking, with every other plane left out", 1))[0]
    if fits.was_stopped:
        return UNCHECKED
    prediction = _predict(LensModel(A, frames, left_out), trial)
    found = result.extras["zernike"]
    size = max(rms_of(A, found), _NO_FAULT * A.wavelength)
    disagreement = rms_of(A, trial.extras["zernike"] - found) / size
    error = max(norm(result.extras.get("zernike_uncertainty", np.zeros(MODES))[3:]) / size, disagreement / 2)
    stretch, moved = _rival(
        LensModel(A, frames, kept if len(kept) > 2 else planes, A.first_modes(_FINER_MODES)), result
    )

    evidence = [
        f"{len(left_out)} of the {len(planes)} planes were left out of a trial fit, which then predicted them with a "
        f"misfit of {prediction.misfit:.2g} of their spread. A perfect lens gives {prediction.perfect_lens:.2g}, "
        f"and noise alone about {np.sqrt(prediction.misfit**2 - prediction.beyond_noise**2):.2g}.",
        f"Its wavefront differs from the result's by {1e9 * disagreement * size:.2g} nm rms.",
    ]
    doubts = []  # (whether it condemns the result, why)
    is_off = prediction.beyond_noise > _BEYOND_CHANCE * prediction.misfit
    if prediction.beyond_noise > _GOOD:
        doubts.append((prediction.beyond_noise > _POOR, f"That prediction is poor. {data.instrument.causes}"))
    if abs(stretch) > _WRONG_SCALE and is_off:
        wrong = f"But the star spreads {1 + stretch:.2f} times as fast as the numbers say. {data.instrument.causes}"
        doubts.append((abs(stretch) > 3 * _WRONG_SCALE, wrong))
    if (rim := _light_on_the_rim(A, result.x)) < _DIM_RIM:
        dark = f"The pupil's rim gets only {rim:.0%} of its share of the light, so the modes are loose there."
        doubts.append((rim < _DARK_RIM, f"{dark} The aperture is probably smaller than was given."))
    if error > _SURE:
        doubts.append((error > _LOST, f"So its error may be {error:.0%} of the fault. Take more light or more planes."))
    if (shift := rms_of(A, moved)) > _WORTH_TELLING * size and is_off:
        evidence.append(f"Allowing {_FINER_MODES} modes in place of {MODES} moves these by {1e9 * shift:.2g} nm rms.")
        if shift > _FINER_MATTER * size:
            doubts.append((False, "So the answer depends on that choice."))
    if any(note.is_fault for note in result.notes):
        doubts.append((False, "A good fit does not rule out the fault that the notes name."))
    trust = Trust.YES if not doubts else Trust.NO if any(is_bad for is_bad, _ in doubts) else Trust.DOUBTFUL
    spread = float(np.nanstd(data.y) / np.sqrt(np.nanmean(frames)))  # turns these misfits into residuals
    figures = spread * prediction.misfit, spread * prediction.perfect_lens, trial.residuals[-1], disagreement, error
    checked = ("planes left out", "a second start", "the scale of the focus steps", "finer modes")
    return Verdict(trust, (*evidence, *(why for _, why in doubts)), *figures, checked=checked, unchecked=_ON_FAITH)


def _light_on_the_rim(A: Optics, pupil: Array) -> float:
    is_rim, light = A.radius > 0.88, np.abs(pupil) ** 2
    rim, middle = (light[part].sum() / np.sum(A.aperture[part] ** 2) for part in (is_rim, ~is_rim))
    return float(rim / (middle or 1))


def _predict(model: LensModel, trial: Result) -> _Prediction:
    """Each plane's brightness and background are free, so that bleaching counts for neither guess."""
    found = model.resumed(trial.extras)
    misfit = _misfit(model, found)
    in_focus = np.where(np.arange(MODES) < 4, trial.extras["zernike"], 0)
    perfect = model.resumed({"zernike": in_focus, "blur": found.blur})
    # Neighboring misfits of a wrong wavefront correlate by about a half, where the pixels just resolve the star.
    beyond_noise = misfit * np.sqrt(np.clip(2 * pattern_share(model, found), 0, 1))
    return _Prediction(misfit, float(beyond_noise), _misfit(model, perfect))


def _misfit(model: LensModel, found: Unknowns) -> float:
    y, predicted = (np.sqrt(each[model.measured > 0]) for each in (model.frames, model.predict(found)))
    return norm(predicted - y) / (norm(y - y.mean()) or 1)


def _rival(model: LensModel, result: Result) -> tuple[float, Array]:
    """With finer modes and free focus steps: the share by which the steps grow, and how the coefficients move."""
    start = model.resumed(result.extras)
    rival = fit(model, start, free_unknowns(model) | {"stretch"}, _RIVAL_PASSES)[-1][0]
    return float(rival.stretch[0]), model.coefficients(rival.phase)[:MODES] - result.extras["zernike"]
