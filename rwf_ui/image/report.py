"""The Image page's sentences."""

from rwf_core.imaging.settings import ImageSettings
from rwf_core.solving.results import Status
from rwf_core.studies.outcomes import RECOVERED_BELOW

from ..plotting.replay import Replay, psnr_text
from ..plotting.style import label
from ..shell.text import duration, number, passes

MODE_NOTES = {
    "picture": "This run uses prior knowledge that the paper's method does not: a picture is real and non-negative. "
    "The original only measures the error.",
    "paper": "The solver knew only masks and magnitudes. For display, each channel's global phase is turned so that "
    "it sums to a positive number. The original only measures the error.",
    "phase": "Magnitudes cannot reveal a constant added to every phase, so the original is used to set that one "
    "number per channel for display. The solver never saw it.",
}
# With fewer masks, even Auto recovers none of the sample pictures.
FEWEST_MASKS = {"picture": 2, "paper": 4, "phase": 3}
_RECOGNIZABLE = 0.5


def outcome(replay: Replay) -> str:
    return (
        f"**{label(replay.algorithm)}** reached error {number(replay.errors[-1])} "
        f"({psnr_text(replay.frames[-1].psnr)}) in {passes(replay.errors.size - 1)} and {duration(replay.seconds)}."
    )


def trouble(replay: Replay, settings: ImageSettings) -> str | None:
    """Why a run probably failed, and what to change."""
    name, error = label(replay.algorithm), replay.errors[-1]
    if replay.status is Status.DIVERGED:
        return f"**{name} diverged.** Its step is too long for this problem. Try a smaller step size, or more masks."
    if error <= RECOVERED_BELOW or replay.status is Status.CANCELLED:
        return None
    if settings.masks < (fewest := FEWEST_MASKS[settings.mode]):
        return f"**{name} did not find the picture.** This method needs at least {fewest} masks."
    if replay.status is Status.MAX_PASSES:
        return f"**{name} ran out of passes.** Allow more, or add masks."
    if replay.status is Status.CONVERGED:
        return f"**{name} stopped at the tolerance.** Lower it, or add masks, for a closer result."
    if settings.photons:
        return None if error < _RECOGNIZABLE else f"**{name} is lost in the noise.** Add photons or masks."
    return f"**{name} is stuck at a wrong answer.** Add masks, or try another start or a smaller step size."
