"""Why a step can be too long, and the rule that says when."""

import math
from itertools import count
from random import Random

from rwf_core.studies.convergence import Standings
from rwf_core.studies.outcomes import Outcome

from ...shell.text import passes
from ..lesson import Answer, Feedback, Guess, Lesson, Task
from .contests import CONTEST, contest_of, curvatures, has_recovered, recovers, run_of

_MARGIN = 0.03  # the edges of different students lie up to 30% apart


def _explain(standings: Standings) -> str:
    sharpest, errors = curvatures(standings.contest)[1], run_of(standings, "rwf").errors
    return (
        f"Along a direction of curvature $c$, a step multiplies the error by $1 - \\mu c$. Here the sharpest curvature "
        f"is {sharpest:.2f}, which makes that ${1 - 3 * sharpest:.1f}$: each step lands further up the opposite wall. "
        f"Indeed the last pass made the error {errors[-1] / errors[-2]:.1f} times larger."
    )


def _near_edge(problem: str) -> float:
    return math.floor(99 * 2 / curvatures(contest_of(problem))[1]) / 100


def _task(seed: int) -> Task[Standings]:
    # A few of these small problems hold RWF in a false minimum. The next seed then stands in.
    problems = (f"n=32&ratio={Random(seed).randint(6, 20)}&seed={other % 10**9}" for other in count(seed))
    problem = next(each for each in problems if recovers(f"algorithms=rwf&{each}&step_rwf={_near_edge(each)}"))
    sharpest = curvatures(contest_of(problem))[1]
    edge = 2 / sharpest

    def check(standings: Standings, answer: Answer) -> Feedback:
        run, step = run_of(standings, "rwf"), answer["step_rwf"]
        if not has_recovered(run):
            ending = (
                "diverges" if run.outcome is Outcome.DIVERGED else f"has not arrived after {run.result.passes} passes"
            )
            return Feedback(f"With step {step:g}, RWF {ending}.")
        found = f"With step {step:g}, RWF arrives in {passes(run.result.passes)}"
        if step < (1 - _MARGIN) * edge:
            return Feedback(f"{found}. It is not within {_MARGIN:.0%} of the edge.")
        return Feedback(f"{found}, zigzagging all the way. The edge is at 2 / {sharpest:.3f} = {edge:.3f}.", True)

    return Task(
        text=f"In this new problem, the sharpest curvature of the loss is **{sharpest:.3f}**. Find a step with which "
        f"RWF still arrives, within {_MARGIN:.0%} of the longest such step.",
        query=f"step_rwf=0.5&{problem}",
        controls=("step_rwf",),
        predict="Work out such a step before anything runs.",
        check=check,
        hints=(
            r"Each step multiplies the error by $1 - \mu c$. It shrinks only while that factor lies between −1 and 1.",
            r"The factor reaches −1 at $\mu = 2/c$. Right at that edge the error no longer shrinks, so stay 1% below.",
        ),
        solutions=(f"step_rwf={_near_edge(problem)}",),
    )


LESSON = Lesson(
    name="step",
    title="A longer step",
    page="convergence",
    query="algorithms=rwf&step_rwf=3",
    terms=(
        ("Curvature", "how quickly the slope changes along a direction. The parabola $c\\,t^2/2$ has curvature $c$."),
    ),
    setup=r"Each update moves the estimate downhill by the slope $\nabla\ell$ of the loss times the step $\mu$: "
    r"$z \leftarrow z - \mu \nabla\ell(z)$. With its usual step of 0.8, RWF solves this problem in about 50 passes.",
    question="What happens with a step of 3?",
    guesses=(
        Guess("It arrives several times sooner", "That only holds while the steps are short."),
        Guess("It zigzags, and arrives later", "That happens at a step of about 1, and 3 is far beyond it."),
        Guess("It never arrives", "It diverges.", True),
    ),
    watch="Follow the error from pass to pass, and read the scale of its axis.",
    controls=("step_rwf",),
    explain=_explain,
    deeper=r"Once all signs are right, RWF's slope is $\nabla\ell = H(z - x)$ with $H = A^T A/m$. So the miss "
    r"$h = z - x$ becomes $(I - \mu H)\,h$. Split $h$ along the eigenvectors of $H$. The part with eigenvalue $c$, "
    r"which is the curvature in that direction, is multiplied by $1 - \mu c$. All parts shrink just when"
    "\n\n$$\n0 < \\mu < 2 / c_{\\max}\n$$\n\n"
    r"For a large Gaussian matrix, $c$ runs from $(1 - \sqrt{n/m})^2$ to $(1 + \sqrt{n/m})^2$. The fastest step is "
    r"$2/(c_{\min} + c_{\max})$, which shrinks the flattest and the sharpest part alike. Far from the signal the "
    r"magnitudes hardly count, and $\nabla\ell \approx Hz$, so the same factor rules a run that diverges.",
    task=_task,
    takeaway="Descent converges only with a step below 2 divided by the sharpest curvature.",
    recipe=CONTEST,
)
