"""Rebuild a picture from a shot, by one of a few methods."""

from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Array
from ..checks import InputError
from ..solving.options import Options
from ..solving.solver import Callback, check_callback, drive
from .runs import AfterMask, ChannelRuns, ImageResult, PictureRun
from .shot import Shot, checked_picture
from .smooth_run import SmoothRun

MAX_SMOOTHING = 100.0


@dataclass(frozen=True)
class Mode:
    label: str
    init: str
    constraint: str | None


MODES = {
    "picture": Mode("Use what we know about pictures", "flat", "nonnegative"),
    "smooth": Mode("Also assume that it is smooth", "flat", "nonnegative"),
    "paper": Mode("The paper's method", "rwf", None),
    "phase": Mode("Transparent specimen", "flat", None),
}


@dataclass(frozen=True)
class Method:
    """A mode with its options, checked. See `reconstruct_image` for the meaning of each."""

    mode: str
    options: Options
    smoothing: float

    @classmethod
    def of(
        cls,
        mode: str,
        algorithm: str,
        init: str | None,
        step: float | None,
        max_passes: int,
        tol: float,
        seed: int,
        smoothing: float,
    ) -> "Method":
        chosen = MODES[checks.choice("mode", mode, MODES)]
        init = chosen.init if init is None else init
        options = Options(algorithm, init, step, None, chosen.constraint, max_passes, tol, seed)
        if checks.nonnegative("smoothing", smoothing) > MAX_SMOOTHING:
            raise InputError(f"smoothing = {smoothing!r} is not allowed. Give a number from 0 to {MAX_SMOOTHING:g}.")
        if mode == "smooth" and algorithm not in ("auto", "rwf"):
            raise InputError(f"algorithm = {algorithm!r} does not suit mode = 'smooth', which runs RWF. Leave it out.")
        return cls(mode, options, smoothing)

    def start(
        self,
        shot: Shot,
        truth: Array | None = None,
        checkpoint: Callable[[], None] = lambda: None,
        after_mask: AfterMask | None = None,
    ) -> PictureRun:
        """Only an algorithm that takes one mask at a time calls `after_mask`."""
        if self.mode == "smooth":
            return SmoothRun(shot, self.options, self.smoothing, truth, checkpoint)
        return ChannelRuns(shot, self.options, truth, checkpoint, after_mask)


def reconstruct_image(
    shot: Shot,
    algorithm: str = "auto",
    tol: float = 1e-10,
    *,
    mode: str | None = None,
    init: str | None = None,
    step: float | None = None,
    max_passes: int = 1000,
    truth: ArrayLike | None = None,
    seed: int = 0,
    callback: Callback | None = None,
    smoothing: float = 1.0,
) -> ImageResult:
    """Rebuild the picture from masks and magnitudes alone. The arguments not listed are those of `solve`.

    Args:
        mode: "picture" uses prior knowledge: a flat start, and real, non-negative values. "smooth" also
            penalizes total variation, which helps when masks or photons are few. "paper" uses no prior
            knowledge, and starts from the paper's spectral estimate. "phase" is for a shot of a phase object.
            None is "phase" for such a shot and "picture" for any other.
        init: An initializer's name, in place of the mode's own start.
        truth: The original picture. It only fills `errors`.
        smoothing: In "smooth" mode, multiplies the weight that the shot's photons and masks call for.
    """
    if not isinstance(shot, Shot):
        raise InputError(f"shot is a {type(shot).__name__}. Give the result of measure_image.")
    if mode is None:
        mode = "phase" if shot.phase_object else "picture"
    method = Method.of(mode, algorithm, init, step, max_passes, tol, seed, smoothing)
    if mode in (("picture", "smooth") if shot.phase_object else ("phase",)):
        raise InputError(f"mode = {mode!r} does not suit a shot with phase_object = {shot.phase_object}. Leave it out.")
    check_callback(callback)
    original = None if truth is None else checked_picture("truth", truth)
    channels, _, *sides = shot.magnitudes.shape
    shape = tuple(sides) if channels == 1 else (*sides, channels)
    if original is not None and original.shape != shape:
        raise InputError(f"truth has shape {original.shape}, which does not match. Give it shape {shape}.")
    run = method.start(shot, original)
    drive(run, callback)
    return run.result()
