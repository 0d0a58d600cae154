"""From what the search found to a verdict."""

from dataclasses import dataclass

from ...notes import Note
from ..common.verdict import Trust, Verdict

CAUSES = "Check the center, the bad pixels, and whether the pattern holds magnitudes or intensities."
ECHO = "But the result has the symmetry of an autocorrelation, as if the pattern held intensities. Check that."
LOOSE = "But in a larger support it changes by {:.0%}: the support may cut off a part of the object."
ON_FAITH = (
    Note("the object's place, which way up it is, and a tilt of its phase, which no pattern shows", "symmetries"),
)

# Set with `python -m benchmarks.verdict pattern --tuning`.
_PREDICTS_WELL, _PREDICTS_NOTHING = 0.6, 0.9  # the misfit on the patches left out, over a featureless guess's
_ROUGH = 0.15  # a relative distance
_UNRELATED = 0.45  # the same, for two answers that do not even share an outline
_MOSTLY_UNSEEN = 0.5  # of the light


@dataclass(frozen=True)
class Findings:
    starts: int
    agreeing: int  # the one that gave the result included
    nearest: float  # the relative distance to the closest answer of another start
    spread: float  # the typical distance to those that agree
    rival: float  # to the furthest answer that scores about as well
    residual: float
    misfit: float  # on the patches left out
    featureless: float
    noise: float  # the misfit that noise alone would leave there
    unseen: float  # the share of the result's light that falls on missing pixels
    looseness: float  # how far the result moves in a larger support
    is_echo: bool
    is_best: bool  # False if the user has chosen another candidate

    @property
    def ratio(self) -> float:
        """misfit / featureless, each without the noise that no fit can predict."""
        noise = min(self.noise, self.misfit, 0.9 * self.featureless)
        room = self.featureless**2 - noise**2
        return float(((self.misfit**2 - noise**2) / room) ** 0.5) if room > 0 else float("inf")


def judge(found: Findings) -> Verdict:
    trust, advice = _decide(found)
    prediction = (
        f"With patches of the pattern left out, the fit predicts them with a misfit of {found.misfit:.2g}, "
        f"against {found.featureless:.2g} for a featureless guess."
    )
    if found.agreeing > 1:
        margin = f", to within {100 * found.spread:.2g}%" if found.spread > 1e-4 else ""
        starts = f"{found.agreeing} of {found.starts} starts, each finding its own support, give this answer{margin}."
    else:
        starts = f"No other of {found.starts} starts gives this answer: the closest differs by {found.nearest:.0%}."
    evidence = tuple(filter(None, (prediction, starts, advice)))
    checked = ("patches left out of the fit", "other starts", "smaller and larger supports")
    misfits = found.misfit, found.featureless, found.residual
    return Verdict(trust, evidence, *misfits, found.nearest, checked=checked, unchecked=ON_FAITH)


def _decide(found: Findings) -> tuple[Trust, str]:
    if found.ratio >= _PREDICTS_NOTHING and found.agreeing < 2:
        return Trust.NO, f"So nothing speaks for this picture. {CAUSES}"
    if found.nearest > _UNRELATED:
        return Trust.NO, "So the pattern does not settle on one picture. More passes, or the support's size, may help."
    if found.is_echo:
        return Trust.DOUBTFUL, ECHO
    if not found.is_best:
        return Trust.DOUBTFUL, "It is your choice, and another candidate has more evidence."
    if found.agreeing < 2 or found.spread > _ROUGH:
        return Trust.DOUBTFUL, "So its outline may be right, but its details are not settled."
    if found.rival > 2 * _ROUGH:
        return Trust.DOUBTFUL, f"But an answer that differs by {found.rival:.0%} has about as much evidence."
    if found.ratio > _PREDICTS_WELL:
        return Trust.DOUBTFUL, f"That prediction is weak: the noise is strong, or the model is off. {CAUSES}"
    if found.unseen > _MOSTLY_UNSEEN and (found.spread > _ROUGH / 2 or found.looseness > _ROUGH):
        unseen = f"{found.unseen:.0%} of its light falls on missing pixels"
        return Trust.DOUBTFUL, f"But {unseen}, so its coarse shading is uncertain."
    if found.looseness > _ROUGH:
        return Trust.DOUBTFUL, LOOSE.format(found.looseness)
    return Trust.YES, ""
