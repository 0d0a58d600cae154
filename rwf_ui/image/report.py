"""The Image page's sentences."""

import math
from enum import Enum
from typing import NamedTuple

from rwf_core.imaging.reconstruction import Method
from rwf_core.imaging.settings import ImageSettings
from rwf_core.solving.results import Status

from ..plotting.replay import Replay
from ..shell.text import duration, passes

_MODE_NOTES = {
    "picture": "uses prior knowledge that the paper's method does not: a picture is real and non-negative.",
    "smooth": "uses prior knowledge that the paper's method does not: a picture is real, non-negative and mostly "
    "smooth. The weight of that prior comes from the photons and masks.",
    "paper": "knew only masks and magnitudes. For display, each channel's global phase is turned so that it sums to "
    "a positive number.",
    "phase": "cannot see a constant added to every phase, so for display the original sets one per channel.",
}
# With fewer masks, even Auto recovers none of the sample photographs exactly.
FEWEST_MASKS = {"picture": 2, "smooth": 2, "paper": 3, "phase": 3}
_FEW_PHOTONS = 200  # for each pixel, over all masks; with more, smoothing gains little
_AT_THE_NOISE = 1.5  # times the misfit that the noise alone leaves


class Look(Enum):
    """Each value follows the name of a run."""

    EXACT = ": exact to the last bit of the picture"
    NOISY = ": limited by noise"
    RECOGNIZABLE = ": recognizable, but not exact"
    NOT_FOUND = " did not find the picture"


class Verdict(NamedTuple):
    look: Look
    text: str


def verdict(replay: Replay, method: Method, settings: ImageSettings) -> Verdict:
    """What the eye sees, and what would improve it."""
    look, seen = _look(replay, method, settings), replay.frames[-1].quality
    effort = f"{passes(replay.errors.size - 1)}, {duration(replay.seconds)}"
    if look in (Look.NOISY, Look.RECOGNIZABLE):
        effort = f"{seen.text}, {effort}"
    return Verdict(look, f"**{replay.name}{look.value}** ({effort}). {_advice(look, replay, method, settings)}")


def knowledge(replays: list[Replay], settings: ImageSettings) -> str:
    """What each run knew, besides the shot."""
    names = {method.mode: replay.name for replay, method in zip(replays, settings.methods(), strict=False)}
    notes = [f"{f'“{name}”' if len(names) > 1 else 'The solver'} {_MODE_NOTES[mode]}" for mode, name in names.items()]
    return " ".join([*notes, "No solver sees the original, which measures the error."])


def suggests_smoothing(settings: ImageSettings) -> bool:
    if settings.mode in ("smooth", "phase") or settings.beside == "smooth":
        return False
    return settings.masks == 1 or settings.masks * (settings.photons or math.inf) < _FEW_PHOTONS


def _look(replay: Replay, method: Method, settings: ImageSettings) -> Look:
    if replay.frames[-1].quality.is_exact:
        return Look.EXACT
    if not replay.is_recognizable:
        return Look.NOT_FOUND
    return Look.NOISY if _has_met_the_noise(replay, method, settings) else Look.RECOGNIZABLE


def _has_met_the_noise(replay: Replay, method: Method, settings: ImageSettings) -> bool:
    if not settings.photons or replay.status is Status.DIVERGED:
        return False
    if method.mode == "smooth":  # its prior adds misfit on purpose
        is_usual = method.smoothing <= 1 and not method.options.step
        if is_usual and replay.status is Status.SETTLED and (settings.masks > 1 or settings.photons <= 1000):
            return True
    elif settings.masks < FEWEST_MASKS[method.mode]:
        return False
    return replay.residual < _AT_THE_NOISE * 0.5 / math.sqrt(settings.photons)


def _advice(look: Look, replay: Replay, method: Method, settings: ImageSettings) -> str:
    fewest = FEWEST_MASKS[method.mode]
    if look is Look.EXACT:
        return "Now try fewer masks or photons."
    if replay.status is Status.DIVERGED:
        return "It diverged: its step is too long for this problem. Try a smaller step size, or more masks."
    if replay.status is Status.CANCELLED:
        return "It was stopped early. Run it again to the end."
    if look is Look.NOISY:
        is_adjusted = method.mode == "smooth" and method.smoothing != 1
        return f"Add photons or masks{', or set the smoothing nearer to 1' * is_adjusted}."
    if method.mode == "smooth" and settings.photons and method.smoothing > 1:
        return "Lower the smoothing, which is wiping out detail."
    if settings.masks < fewest:
        return f"With this method, a photograph needs at least {fewest} masks to be exact."
    if _has_met_the_noise(replay, method, settings):
        return "It is lost in the noise. Add photons or masks."
    if replay.status is Status.MAX_PASSES:
        return "It ran out of passes. Allow more, or add masks."
    if replay.status is Status.CONVERGED:
        return "It stopped at the tolerance. Lower that, or add masks."
    return "It is stuck at a wrong answer. Add masks, or try another start or a smaller step size."
