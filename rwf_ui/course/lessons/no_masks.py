"""One plain pattern: why descent sticks, and how many magnitudes it really holds."""

from functools import partial
from random import Random

from rwf_core.imaging.samples import load_sample

from ...shell.cache import shared
from ...shell.text import number
from ...without_masks.recording import Recording, record
from ...without_masks.settings import SETTINGS, Request, read_request
from ..judging import NoJob
from ..lesson import Answer, Feedback, Guess, Lesson, Recipe, Task

_OVERSAMPLINGS = (1.2, 1.4, 1.6, 1.8, 2.5)  # the slider's inner stops, but for the lesson's own 2
_TOLERANCE = 0.08  # the pattern's sides are whole numbers


@shared
def _record(picture: str, request: Request) -> Recording:
    return record(partial(load_sample, picture), request, NoJob())


def _explain(recording: Recording) -> str:
    hio, rwf = (attempt.diagnosis.error for attempt in recording.attempts)
    return (
        f"RWF stops at error {rwf:.0%}, and HIO reaches {number(100 * hio)}%. Without masks the loss is full of "
        "false minima, and RWF only goes downhill. HIO builds up a push against any fault that keeps coming back, so "
        "it climbs out again."
    )


def _task(seed: int) -> Task[Recording]:
    oversampling = Random(seed).choice(_OVERSAMPLINGS)
    target = round(oversampling**2 / 2, 1)

    def check(recording: Recording, answer: Answer) -> Feedback:
        different, error = recording.oversampling / 2, recording.attempts[0].diagnosis.error
        found = f"Oversampling {answer['oversampling']:g} gives {different:.2f} different magnitudes for each pixel."
        if abs(different / target - 1) > _TOLERANCE:
            return Feedback(found)
        return Feedback(f"{found} HIO's error is {error:.0%}. Below 1, the unknowns outnumber the equations.", True)

    return Task(
        text="**Oversampling** is the pattern's side over the picture's. A real object's pattern looks the same upside "
        f"down, so half of its magnitudes are repeats. Find the oversampling that gives **{target:g}** different "
        f"magnitudes for each pixel of the picture, to within {_TOLERANCE:.0%}.",
        query="compare=none&size=48&oversampling=2",
        controls=("oversampling",),
        predict="Work it out before anything runs.",
        check=check,
        hints=(
            "The pattern grows along both of its sides.",
            r"Oversampling $s$ gives $s^2$ magnitudes for each pixel, of which $s^2/2$ are different.",
        ),
        solutions=(f"oversampling={oversampling}",),
    )


LESSON = Lesson(
    name="no-masks",
    title="No masks",
    page="without_masks",
    query="algorithm=hio&compare=rwf",
    setup="An X-ray experiment often has no mask, just one plain pattern. In return we know the support, and the "
    "pattern has four magnitudes for each unknown pixel. RWF goes downhill as before. HIO may also go uphill.",
    terms=(
        ("Support", "the object's outline, with nothing around it."),
        ("HIO", "hybrid input-output, from 1982. It bounces between fitting the pattern and fitting the support."),
        ("Residual", "how badly an estimate fits the measurements."),
    ),
    question="From the same random start, which finds the object?",
    guesses=(
        Guess("Only HIO", "The older method wins here.", True),
        Guess("Only RWF", "RWF's guarantees need random measurements, and these are not."),
        Guess("Both", "Four plain magnitudes for each unknown are much harder than four random ones."),
    ),
    watch="Watch the two estimates, and their residuals.",
    explain=_explain,
    deeper=r"Let $Pw$ be the picture $w$ with the measured magnitudes put in. Descent keeps $Pw$ inside the support, "
    r"and sets it to zero outside. It comes to rest as soon as these two moves undo each other. Outside, HIO takes"
    "\n\n$$\nw \\leftarrow w - \\beta\\,Pw\n$$\n\n"
    r"instead, so a fault that stays is added up from pass to pass. It can only rest where $Pw$ is zero outside, "
    "which is a solution."
    "\n\nThere are two. Turning a real object upside down only reverses its phases, so this **twin** has the same "
    "pattern. Leave the lesson and press *New start* a few times to see it.",
    task=_task,
    takeaway="Without masks, descent sticks and HIO gets through.",
    recipe=Recipe(SETTINGS, lambda controls: _record(controls["picture"], read_request(controls))),
)
