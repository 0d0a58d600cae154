"""What is lost with the phases."""

from random import Random

from rwf_core.studies.spoiled_spectrum import Spoiled

from ...start.spoiling import SETTINGS, spoiled
from ..lesson import Answer, Feedback, Guess, Lesson, Recipe, Task

_KNOWN_TURN = 20
_TOLERANCE = 0.02  # about two degrees. Up to 55°, the error is in proportion to the turn within that.


def _explain(result: Spoiled) -> str:
    return (
        f"Both errors are {result.phase_error:.2f}: an error tells how much changed, not what. An edge is a place "
        "where many waves rise together, and the phases say where. With other heights they still rise there, but "
        "turned they no longer meet. Yet the phases are just what a detector loses."
    )


def _task(seed: int) -> Task[Spoiled]:
    turn = Random(seed).randint(28, 55)
    known, target = spoiled("cat", _KNOWN_TURN).phase_error, round(spoiled("clouds", turn).phase_error, 2)

    def check(result: Spoiled, _: Answer) -> Feedback:
        found = f"Turns of up to {result.degrees}° give an error of {result.phase_error:.2f}."
        if abs(result.phase_error - target) > _TOLERANCE:
            return Feedback(found)
        return Feedback(f"{found} The cat would get the same: the error knows nothing of edges.", True)

    return Task(
        text=f"On the cat, turns of up to {_KNOWN_TURN}° give an error of {known:.2f}. Now we take clouds, which have "
        f"no edges at all. Find the turn that gives them an error of **{target:.2f}**, to within {_TOLERANCE}.",
        query="picture=clouds&turn=10",
        controls=("turn",),
        predict="Which turn do you expect?",
        check=check,
        hints=(
            "The error depends on how far the waves are turned, and not on what the picture shows.",
            "Twice the turn moves each wave about twice as far. Scale the cat's numbers up.",
        ),
        solutions=(f"turn={turn}",),
    )


LESSON = Lesson(
    name="phases",
    title="Magnitudes and phases",
    page="start",
    query="turn=135",
    setup="A picture is a sum of waves. We spoil two copies of a photo. In one, the magnitudes are evened out, until "
    "all waves are nearly the same height. In the other, each phase is turned at random. We stop where both copies "
    "have the same, large relative error.",
    terms=(
        ("Magnitude", "the height of a wave."),
        ("Phase", "where a wave's peaks lie, as an angle. Turning it by 360° moves the wave on by one whole wave."),
        (
            "Relative error",
            "the distance from the original, over the original's size. 0 is perfect, and 1 is no better than a blank.",
        ),
    ),
    question="In which copy can you no longer make out the photo?",
    guesses=(
        Guess("The one with spoiled magnitudes", "It looks odd, but every whisker is in its place."),
        Guess("The one with spoiled phases", "It turns to clouds.", True),
        Guess("In both, since their errors are the same", "Equal errors can look very different."),
    ),
    watch="The damage grows as it plays, and the two errors stay equal. Look at the eyes and the whiskers.",
    controls=("turn",),
    explain=_explain,
    deeper=r"Write each wave as a complex number $c_k$, whose length is its magnitude and whose angle is its phase. "
    r"By Parseval's theorem, the squared distance between two pictures is the sum of $|c_k' - c_k|^2$. Turning by "
    r"$\theta_k$ gives $|c_k' - c_k|^2 = |c_k|^2\,(2 - 2\cos\theta_k)$. For turns that are uniform between $\pm T$, "
    "in radians, the mean is"
    "\n\n$$\n\\text{error}^2 = 2 - 2\\,\\frac{\\sin T}{T} \\approx \\frac{T^2}{3}\n$$\n\n"
    "The picture has dropped out, so the error cannot tell a cat from clouds. A sharp point at the place $p$ has the "
    r"waves $e^{-ikp}$, which all peak at $p$. Multiply them by any positive heights, and they still all peak at $p$.",
    task=_task,
    takeaway="The phases say where a picture's edges are, and the magnitudes do not.",
    recipe=Recipe(SETTINGS, lambda controls: spoiled(controls["picture"], controls["turn"])),
)
