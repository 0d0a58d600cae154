"""What one picture of a star cannot tell about a lens."""

from dataclasses import replace
from functools import cache

from rwf_core.studies.lens import Observation, Retrieval, count_right_signs, retrieve

from ...lens.settings import SETTINGS, hidden_fault, read_observation
from ..lesson import Answer, Feedback, Guess, Lesson, Recipe, Task

_STARTS = 10
_FAULTS = (1, 2, 4, 5, 6, 7)  # numbers of hidden faults that differ
_CORRECTED = 0.012e-6  # meters rms; one step of one slider is within it


@cache
def _right_signs(observation: Observation) -> tuple[int, int]:
    one, two = (count_right_signs(replace(observation, planes=planes), _STARTS) for planes in (1, 2))
    return one, two


def _explain(run: Retrieval) -> str:
    one, two = _right_signs(replace(run.observation, planes=1, seed=0))
    return (
        "In focus, a rim that is too high and one that is too low blur the star alike, so the solver's start picks "
        f"the sign. Of {_STARTS} tries, **{one}** got it right. A second plane adds a known bulge, which worsens one "
        f"of the two and eases the other: then **{two}** of {_STARTS} did."
    )


def _task(seed: int) -> Task[Retrieval]:
    hidden = _FAULTS[seed % len(_FAULTS)]

    def check(run: Retrieval, _: Answer) -> Feedback:
        is_met = run.rms(run.fault) <= _CORRECTED
        ending = "The fault is corrected." if is_met else "That is not yet a sharp star."
        return Feedback(
            f"The star's middle is {run.strehl(run.fault):.0%} as bright as a perfect one's. {ending}", is_met
        )

    return Task(
        text="This telescope has a hidden fault. The sliders add a corrector to it, and the bars show what the solver "
        "finds of the sum. Cancel the fault, to within one step of a slider.",
        query=f"hidden={hidden}&spherical=0",
        controls=("spherical", "astigmatism", "planes"),
        check=check,
        hints=(
            "With one plane, the bars may point the wrong way.",
            "Take two planes with both sliders at 0, and hover over the bars. Then set each slider to minus its bar.",
        ),
        solutions=("&".join(f"{name}={-value}" for name, value in hidden_fault(hidden).items()),),
    )


LESSON = Lesson(
    name="lens",
    title="A star through a faulty telescope",
    page="lens",
    query="planes=1&spherical=0.07&spacing=0.3&seed=5",
    terms=(
        ("Wavefront", "how far the light is ahead or behind, across the mirror. It is the phase that we seek."),
        (
            "Modes",
            "standard shapes of a wavefront: spherical aberration bends the rim, and astigmatism is a saddle.",
        ),
        ("Plane", "one position of the camera, in focus or out of it."),
    ),
    setup="A mirror was polished a little wrongly, so a star looks blurred. To correct the fault, we must "
    "measure it. We take one picture of the star, in focus and with plenty of light, and solve for the wavefront.",
    question="What does that picture tell?",
    guesses=(
        Guess("The fault's size and its sign", "The size, yes. But the opposite fault gives the very same picture."),
        Guess("Its size, but not its sign", "The sign is a coin toss.", True),
        Guess("Nothing, since the phases are lost", "The known outline of the mirror is enough to fix the size."),
    ),
    watch="Compare the bars with the true values, and look at the corrected star. "
    "*Seed* picks the solver's start: try a few. Then take 2 planes.",
    controls=("planes", "seed"),
    views=("planes", "seed"),
    explain=_explain,
    deeper=r"The star is $|\mathcal F^{-1} P|^2$, with $P(k) = a(k)\,e^{2\pi i W(k)/\lambda}$ on the mirror. The twin "
    r"$\overline{P(-k)}$ has the conjugate transform, and so the same star. A round mirror has $a(-k) = a(k)$, so the "
    r"twin is the same mirror with the wavefront $-W(-k)$. Odd modes such as coma keep their sign under that, and even "
    r"ones lose it."
    "\n\n"
    r"Defocus adds a known even term $D(k)$. The two candidates become $W + D$ and $-W + D$. The twin of the first is "
    r"$-W - D$, which is not the second, so their pictures differ.",
    task=_task,
    takeaway="One picture in focus cannot tell a raised rim from a lowered one, and a second plane can.",
    recipe=Recipe(SETTINGS, lambda controls: retrieve(read_observation(controls))),
)
