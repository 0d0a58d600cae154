"""A picture behind masks, and what a prior saves."""

from functools import partial
from random import Random
from urllib.parse import parse_qsl

from rwf_core.imaging.samples import load_sample
from rwf_core.imaging.settings import ImageSettings

from ...image.recording import ImageRecording, record_image
from ...image.settings import SETTINGS, read_settings
from ...shell.cache import shared
from ..judging import FixedControls, NoJob
from ..lesson import Answer, Feedback, Guess, Lesson, Recipe, Task

_DIM = "size=64&gray=true&passes=60"
_PROBLEMS = ((30, 3), (10, 4), (30, 5), (100, 2), (10, 6))  # photons, and the fewest masks that will do


@shared
def _record(picture: str, settings: ImageSettings) -> ImageRecording:
    return record_image(partial(load_sample, picture), settings, NoJob())


def psnr_of(recording: ImageRecording) -> float:
    return recording.replays[0].frames[-1].quality.psnr


def _explain(recording: ImageRecording) -> str:
    return (
        f"It is exact after {recording.replays[0].errors.size - 1} passes. The patterns look random, but we know "
        "the masks. Each mixes the pixels in its own way, as random rows do, so three give m/n = 3 and descent works. "
        "The prior makes it quicker, and lets even two masks do."
    )


def _task(seed: int) -> Task[ImageRecording]:
    photons, fewest = Random(seed).choice(_PROBLEMS)

    def best_with(masks: int) -> float:
        link = dict(parse_qsl(f"{_DIM}&photons={photons}&masks={masks}&mode=smooth"))
        return psnr_of(_record("cat", read_settings(FixedControls(SETTINGS, link))))

    target = round((best_with(fewest - 1) + best_with(fewest)) / 2, 1)

    def check(recording: ImageRecording, answer: Answer) -> Feedback:
        psnr, masks = psnr_of(recording), answer["masks"]
        found = f"That gives {psnr:.1f} dB from {masks} mask{'s' * (masks > 1)}."
        if psnr < target or answer["mode"] == "phase":
            return Feedback(f"{found} That is too little." if psnr < target else "That method needs another object.")
        if masks > fewest:
            return Feedback(f"{found} It can be done with fewer.")
        return Feedback(f"{found} A prior stands in for measurements.", True)

    return Task(
        text=f"Now the light is dim: each pixel of a pattern counts about {photons} photons, so it is noisy. Choose a "
        f"**Method**, and reach a PSNR of **{target:.1f} dB** with as few **Masks** as possible.",
        query=f"{_DIM}&photons={photons}&masks=1",
        controls=("mode", "masks"),
        check=check,
        hints=(
            "What else do you know of a photo? Neighboring pixels are mostly alike, and noise is not.",
            "With the method that also assumes smoothness, add one mask at a time.",
        ),
        solutions=(f"mode=smooth&masks={fewest}",),
    )


LESSON = Lesson(
    name="masks",
    title="Masks and priors",
    page="image",
    query="masks=3&size=256&gray=true",
    setup="Now the signal is a gray photo. Its light passes a mask, and a camera far away records a pattern: one "
    "magnitude for each pixel, which looks like pure noise. We do that behind three masks, and give the solver the "
    "prior that no pixel is negative.",
    terms=(
        ("Mask", "a known plate that turns the phase of the light at each pixel by a random angle."),
        ("Prior", "what we know of a signal before we measure it."),
        ("Auto", "this app's own recipe, which chooses a method to suit the data."),
        ("PSNR", "a picture's quality, in dB. Each 6 dB more halve the error, and from 40 on the eye sees no fault."),
    ),
    question="What comes back from the three patterns?",
    guesses=(
        Guess("Only noise", "The patterns hold all of the photo."),
        Guess("A grainy likeness", "The grain fades as the passes go on."),
        Guess("The photo, exact in every pixel", "Three masks are plenty.", True),
    ),
    watch="Watch the picture emerge, and the PSNR under it rise.",
    controls=("masks",),
    explain=_explain,
    deeper=r"Behind the mask $d$, the camera records $y = |F(d \odot x)|$. Here $\odot$ multiplies pixel by pixel, and "
    r"$F$ is the Fourier transform, which splits light into waves. So each row $a_i$ is one wave times the mask. Its "
    "entries have random phases, much like a Gaussian row's, and $L$ masks give $m = Ln$ such rows."
    "\n\n"
    r"Light is complex, so without a prior $n$ pixels are $2n$ real unknowns, and two masks leave nothing to spare. "
    "Knowing that the picture is real halves the unknowns. Knowing that it is smooth leaves in effect fewer still.",
    task=_task,
    takeaway="Masks make a camera's measurements random, and what we know about pictures saves masks.",
    recipe=Recipe(SETTINGS, lambda controls: _record(controls["picture"], read_settings(controls))),
)
