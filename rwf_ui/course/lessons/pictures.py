"""Lessons on pictures, with masks and without, and on measured data."""

from rwf_core.instruments.common.verdict import Trust
from rwf_core.studies.without_masks.diagnosis import Cause

from ...image.recording import ImageRecording
from ...shell.text import number
from ...without_masks.recording import Recording
from ...your_data.recording import Recording as DataRecording
from ..lesson import Feedback, Guess, Lesson
from .unseeded import same_for_all

_GOOD_PSNR = 40


def _explain_masks(recording: ImageRecording) -> str:
    return (
        f"It is exact after {recording.replays[0].errors.size - 1} passes. The solver uses a **prior**: a picture is "
        "real, which halves the unknowns, and never negative. With that, even two masks are enough. The paper's "
        "method assumes nothing, and fails with two."
    )


def _check_masks(recording: ImageRecording) -> Feedback:
    settings, psnr = recording.settings, recording.replays[0].frames[-1].quality.psnr
    if settings.masks > 1:
        return Feedback(f"There are still {settings.masks} masks. Go down to one.")
    if psnr > _GOOD_PSNR:
        return Feedback(f"{psnr:.0f} dB from one magnitude for each pixel. Priors stand in for measurements.", True)
    if settings.mode == "smooth":
        return Feedback(f"That gives {psnr:.0f} dB. Set **Smoothing** nearer to 1.")
    return Feedback(f"That gives {psnr:.0f} dB. Which **Method** assumes more about a picture?")


MASKS = Lesson(
    name="masks",
    title="Masks and priors",
    page="image",
    query="masks=3&size=256&gray=true",
    setup="In an optical experiment, the light from a picture passes a known random **mask**, and a camera far away "
    "records its Fourier magnitudes. Each mask gives one magnitude for each pixel, and its pattern looks like pure "
    "noise. We take a gray photo behind three masks, and tell the solver that no pixel is negative or complex.",
    question="What comes back from the three patterns?",
    guesses=(
        Guess("Only noise", "The patterns look like noise, but hold all of the photo."),
        Guess("A grainy likeness", "The grain fades as the passes go on."),
        Guess("The photo, exact in every pixel", "Three masks are plenty.", True),
    ),
    watch="Watch the picture emerge. The PSNR under it says how good it is: from 40 dB on, the eye sees no fault.",
    explain=_explain_masks,
    deeper="",
    task=same_for_all(
        f"Set **Masks** to 1, and find a **Method** that still reaches a PSNR of {_GOOD_PSNR} dB.",
        ("masks", "mode"),
        _check_masks,
        also_free=("smoothing", "beside"),
    ),
    takeaway="What we know about pictures saves masks.",
)


def _explain_no_masks(recording: Recording) -> str:
    hio, rwf = (attempt.diagnosis.error for attempt in recording.attempts)
    return (
        f"RWF stops at error {rwf:.0%}, and HIO reaches {number(100 * hio)}%. Without masks the loss is full of "
        "false minima, and RWF only goes downhill. HIO builds up a push against any fault that keeps coming back, so "
        "it climbs out again."
    )


def _check_no_masks(recording: Recording) -> Feedback:
    diagnosis = recording.attempts[0].diagnosis
    if diagnosis.cause is not Cause.FOUND:
        return Feedback("From this start, even HIO is stuck. That happens too. Try another.")
    if not diagnosis.placement.is_twin:
        return Feedback("From this start, the cat came out upright. Try another.")
    return Feedback("This is the twin. It fits just as well, and nothing in the pattern says which is right.", True)


NO_MASKS = Lesson(
    name="no-masks",
    title="No masks",
    page="without_masks",
    query="algorithm=hio&compare=rwf",
    setup="An X-ray experiment often has no mask, just one plain Fourier pattern. In return we know the **support**: "
    "the object's outline, with nothing around it. That leaves four magnitudes for each unknown pixel. **RWF** goes "
    "downhill as before. **HIO**, a method from 1982, bounces between the pattern and the support, and may go uphill.",
    question="From the same random start, which finds the object?",
    guesses=(
        Guess("Only HIO", "The older method wins here.", True),
        Guess("Only RWF", "RWF's guarantees need random measurements, and these are not."),
        Guess("Both", "Four Fourier magnitudes for each unknown are much harder than four random ones."),
    ),
    watch="Watch the two estimates, and their residuals: how badly each fits the pattern.",
    explain=_explain_no_masks,
    deeper="",
    task=same_for_all(
        "Another picture has exactly the same pattern and support. Press **New start** until HIO finds it.",
        (),
        _check_no_masks,
        "compare=none",
        also_free=("seed", "placed"),
    ),
    takeaway="Without masks, descent sticks, HIO gets through, and the object has a twin.",
)


def _explain_trust(recording: DataRecording) -> str:
    return (
        f"The prediction is off by {recording.recovery.verdict.held_out:.0%}. This file holds intensities, the "
        "squares of the magnitudes, so both starts solved the same wrong problem. Their agreement shows that the "
        "solver works. Only predicting unseen data shows that the model is right."
    )


def _check_trust(recording: DataRecording) -> Feedback:
    verdict = recording.recovery.verdict
    if verdict.trust is not Trust.YES:
        return Feedback("The test still fails. No solver can mend a wrong model: say what the file really holds.")
    return Feedback(f"The prediction is now off by {verdict.held_out:.1%}, without a look at the true signal.", True)


TRUST = Lesson(
    name="trust",
    title="Trusting a result",
    page="your_data",
    query="example=squared",
    setup="With measured data, there is no true signal to compare with. Suppose that a colleague sends a matrix and "
    "a column of numbers called `y` (ours are simulated). We solve it from two different starts, and get the same "
    "answer twice. As a last test, we fit nine tenths of the numbers, and predict the others.",
    question="Two starts agree. What does that promise about the prediction?",
    guesses=(
        Guess("It will be right, apart from the noise", "Two starts can share one mistake."),
        Guess("It will be at most 10% off", "Agreement sets no bound at all."),
        Guess("Nothing", "Here it fails badly.", True),
    ),
    watch="Read the verdict. It compares the misfit of the prediction with that of a guess that knows nothing.",
    explain=_explain_trust,
    deeper="",
    task=same_for_all(
        "Find the setting that makes this result trustworthy.",
        ("values", "constraint"),
        _check_trust,
        also_free=("algorithm", "passes", "seed"),
    ),
    takeaway="Two starts that agree are not enough. Trust a result that predicts data it has not seen.",
)
