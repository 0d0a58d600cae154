"""What happened without masks, in sentences computed from the result."""

from statistics import median

from rwf_core.studies.without_masks.diagnosis import Cause, Diagnosis
from rwf_core.studies.without_masks.support_worth import MOST_PASSES, STARTS

from ..plotting.style import label
from ..shell.text import listed, number, passes, table
from .recording import Attempt, Recording

_DESCENDS = ("er", "rwf")

UPDATE_TEXTS = {
    "er": "ER gives its iterate the measured magnitudes $y$, and then erases whatever is negative or outside the "
    "support. It goes on from that estimate $z$, so once the two steps undo each other, it is stuck.",
    "hio": "HIO gives its iterate $w$ the measured magnitudes $y$. Erasing whatever is then negative or outside the "
    r"support gives the estimate $z$. ER would go on from $z$. HIO puts $w - \beta P_M w$ in those places, "
    "so that a fault which keeps coming back builds up a push against itself.",
    "raar": "RAAR gives its iterate $w$ the measured magnitudes $y$. Erasing whatever is then negative or outside the "
    "support gives the estimate $z$. For the next iterate it goes twice as far in each of the two steps, "
    "and averages that with $w$ and $P_M w$.",
}


def verdict(attempt: Attempt, recording: Recording) -> str:
    name, diagnosis = label(attempt.algorithm), attempt.diagnosis
    residual, spent = number(attempt.residuals[-1]), passes(attempt.residuals.size - 1)
    if diagnosis.cause is Cause.FOUND:
        what = "the object's twin" if diagnosis.placement.is_twin else "the object"
        return f"**{name} found {what}.** Its residual is {residual} after {spent}. {_symmetries(diagnosis)}".strip()
    other = "Try a new start" + ", or Auto, which restarts by itself" * (attempt.algorithm != "auto")
    if attempt.algorithm in _DESCENDS:
        other = "It only ever goes downhill, so it cannot leave a false minimum"
    elif recording.oversampling < 3.2:
        other = (
            f"There are only {number(recording.oversampling)} measurements for each pixel of the support, "
            "where 4 are usual. Raise the oversampling, or tighten the support"
        )
    elif recording.request.setup.beam_stop:
        other = "The beam stop hides the strongest magnitudes, which guide the search. Make it smaller, or try Auto"
    floor, calmer = number(recording.noise_floor), ", or try Auto, which ends with ER" * (attempt.algorithm == "hio")
    return {
        Cause.STOPPED: f"**{name} was stopped** after {spent}.",
        Cause.NO_SUPPORT: f"**{name} has no support to go by.** Countless non-negative pictures fit this pattern. "
        "Shrinkwrap and Auto look for the support as they go.",
        Cause.SUPPORT_MISSES_OBJECT: f"**{name} was given a support that misses part of the object,** and was told "
        "that this part is empty. Paint over all of the drawing.",
        Cause.UNDERSAMPLED: f"**{name} has too little oversampling.** The pattern gives "
        f"{recording.oversampling:.2f} measurements for each unknown pixel. It holds every magnitude twice, so it "
        f"takes more than 2 to single out one object, however low the residual ({residual}). Raise the oversampling.",
        Cause.SUPPORT_SPREAD: f"**{name} lost the outline.** Its support spread far beyond the object, where too many "
        "pictures fit the pattern. It does best on a bright object with sharp edges, such as the nanoparticles.",
        Cause.BEAM_STOP: f"**{name} cannot see behind the beam stop.** Most of its error lies in the hidden "
        "frequencies, which hold the broad shading. Make the beam stop smaller.",
        Cause.NOISE: f"**{name} is limited by noise.** Its residual, {residual}, is about as low as that of the object "
        f"itself, {floor}. Add photons. {_symmetries(diagnosis) if diagnosis.error < 0.2 else ''}",
        Cause.RESTLESS_IN_NOISE: f"**{name} is held back by noise.** No picture fits noisy data exactly, and its "
        f"residual stays at {residual}, where the object's is {floor}. Add photons{calmer}.",
        Cause.SUPPORT_CUTS_OBJECT: f"**{name} drew the support too tight,** and cut off part of the object. "
        "Looking for the support works best on a bright object with sharp edges, such as the nanoparticles.",
        Cause.STILL_IMPROVING: f"**{name} ran out of passes** while its residual, {residual}, was still falling. "
        "Allow more.",
        Cause.MIXED_WITH_TWIN: f"**{name} is caught between the object and its twin,** the object turned by 180°. "
        f"Both give this pattern, and it has taken some frequencies from each. {other}.",
        Cause.STAGNATED: f"**{name} stagnated** at a residual of {residual}. {other}.",
    }[diagnosis.cause].strip()


def _symmetries(diagnosis: Diagnosis) -> str:
    down, right = diagnosis.offset
    moves = [(down, "down", "up"), (right, "right", "left")]
    ways = [f"{abs(by)} pixel{'s' * (abs(by) > 1)} {plus if by > 0 else minus}" for by, plus, minus in moves if by]
    changes = ["turned by 180°"] * diagnosis.placement.is_twin + [f"shifted {listed(ways)}"] * bool(ways)
    if not changes:
        return ""
    return f"It came out {', and '.join(changes)}. That changes no magnitude, so it does not count as error."


def support_worth(recording: Recording) -> str:
    if not recording.worths:
        return "Choose **Paint support** and cover your drawing, to compare your support with the whole pad."
    rows = [
        (name, worth.pixels, f"{len(worth.passes)} of {STARTS}", f"{median(worth.passes):.0f}" if worth.passes else "–")
        for name, worth in zip(("Whole pad", "Yours"), recording.worths, strict=True)
    ]
    counted = f"{STARTS} starts of up to {MOST_PASSES} passes each, and the median passes of those that found it."
    return f"{table(('Support', 'Pixels', 'Found', 'Passes'), rows)}\n\n:small[{counted}]"


def key(recording: Recording) -> str:
    (height, width), (rows, columns) = recording.picture_shape, recording.pattern_shape
    return (
        f"The picture has {width}×{height} pixels. Its pattern has {columns}×{rows}, and is shown on a log scale"
        + ", with the beam stop in pink" * bool(recording.request.setup.beam_stop)
        + ". Blue is outside the support. The solver knew only the pattern, the support, and that the object is "
        "non-negative. The residual is the misfit to the pattern; the error is the distance to the object."
    )


def walkthrough_key(recording: Recording) -> str:
    first = recording.attempts[0].algorithm
    has_searched = first == "shrinkwrap" or (first == "auto" and recording.request.setup.support == "unknown")
    support = f"The support is the one that {label(first)} ended with. " * has_searched
    return (
        f"{support}Stages 2 and 3 are at the detector, on a log scale. The others are real pictures, with faint "
        "values brightened; a dark phase there means a negative value."
    )
