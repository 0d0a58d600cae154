"""Lessons on what is lost with the phases, and on the two losses."""

from rwf_core.arrays import Array
from rwf_core.studies.landscape import Fate

from ..lesson import Feedback, Guess, Lesson
from .unseeded import same_for_all

Descents = dict[str, tuple[Array, Fate]]


def _explain_two_losses(descents: Descents) -> str:
    return (
        f"RWF arrives in {len(descents['rwf'][0]) - 1} steps. Its loss grows like a parabola, so a fixed step suits it "
        "at any distance. WF's grows with the fourth power: out here it is so steep that the first step lands higher "
        "on the opposite wall, and the next one higher still."
    )


def _check_two_losses(descents: Descents) -> Feedback:
    (path, fate), rwf_steps = descents["wf"], len(descents["rwf"][0]) - 1
    if fate is Fate.DIVERGED:
        return Feedback("WF is thrown out. Its step must be shorter.")
    if fate not in (Fate.PLUS_X, Fate.MINUS_X):
        return Feedback("WF stays in the valley, but does not arrive. Try a step between this one and 0.2.")
    return Feedback(f"WF arrives, but it takes {len(path) - 1} steps where RWF takes {rwf_steps}.", True)


TWO_LOSSES = Lesson(
    name="two-losses",
    title="Two losses",
    page="landscape",
    query="z1=2.5&z2=1.5",
    setup="We know only the magnitudes $y_i = |a_i^T x|$ of a signal $x$. To find it, we score an estimate $z$ by a "
    "**loss**, and step downhill. Wirtinger Flow (**WF**) compares squares, and Reshaped Wirtinger Flow (**RWF**) "
    "compares the magnitudes themselves:\n\n"
    r"${\ell_\text{WF} \propto \sum_i \big(|a_i^T z|^2 - y_i^2\big)^2}$ &emsp; "
    r"${\ell_\text{RWF} \propto \sum_i \big(|a_i^T z| - y_i\big)^2}$"
    "\n\nBoth start at a point twice as far from the origin as $x$, each with the step that its authors suggest.",
    question="Which of them reaches the signal?",
    guesses=(
        Guess("Only RWF", "WF is thrown out.", True),
        Guess("Only WF, whose loss is smooth", "The creases in RWF's loss do no harm here, but WF's steepness does."),
        Guess("Both", "Both losses have the right minima, but WF jumps over them."),
    ),
    watch="The red paths are the descents, and the wells are x and −x. Compare the heights of the two surfaces.",
    explain=_explain_two_losses,
    deeper="",
    task=same_for_all("Change **WF step** until WF arrives from this start too.", ("step_wf",), _check_two_losses),
    takeaway="RWF's loss grows like a parabola. WF's is a quartic, too steep far from the signal.",
)
