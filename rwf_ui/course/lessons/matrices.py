"""What a matrix that is not Gaussian does to a fixed step."""

import math
from random import Random

from rwf_core.studies.convergence import Standings

from ...shell.text import number
from ..lesson import Answer, Feedback, Guess, Lesson, Task
from .contests import CONTEST, contest_of, curvatures, run_of

_MARGIN = 0.1


def _explain(standings: Standings) -> str:
    flattest, sharpest = curvatures(standings.contest)
    return (
        f"The loss is no round bowl. Its curvature is {sharpest:.0f} for smooth changes of the estimate, far too "
        f"sharp for step 0.8, and {number(flattest)} for fine detail. Auto first changes the basis to make the bowl "
        f"round again, and recovers the signal in {run_of(standings, 'auto').result.passes} passes."
    )


def _task(seed: int) -> Task[Standings]:
    query = f"n={Random(seed).randint(12, 48)}&passes=100&seed={seed}"
    flattest, sharpest = curvatures(contest_of(f"matrix=correlated&{query}"))
    edge = 2 / sharpest

    def check(standings: Standings, answer: Answer) -> Feedback:
        rwf, step = run_of(standings, "rwf"), answer["step_rwf"]
        found = f"With step {step:g}, RWF's error is {number(rwf.errors[-1])} after {rwf.result.passes} passes."
        if step >= edge:
            return Feedback(f"{found} It does not settle.")
        if step < (1 - _MARGIN) * edge:
            return Feedback(f"{found} It is safe, but not within {_MARGIN:.0%} of the edge.")
        halving = math.log(2) / (step * flattest)
        return Feedback(f"{found} It is no cure: in the flattest direction, halving takes {halving:.0f} passes.", True)

    return Task(
        text=f"In this new problem, the curvatures run from **{number(flattest)}** to **{sharpest:.1f}**. Find a step "
        f"with which RWF does not diverge, within {_MARGIN:.0%} of the longest such step. Does that cure it?",
        query=query,
        controls=("step_rwf",),
        predict="Work out such a step before anything runs.",
        check=check,
        hints=(
            "Only one of the two curvatures limits the step.",
            r"A step $\mu$ is safe while $\mu$ times the sharpest curvature is below 2.",
        ),
        solutions=(f"step_rwf={math.floor(970 * edge) / 1000}",),
    )


LESSON = Lesson(
    name="matrices",
    title="A matrix that is not Gaussian",
    page="convergence",
    query="algorithms=rwf,auto&matrix=correlated",
    setup="RWF was made for a Gaussian matrix, and real instruments seldom oblige. Here neighboring columns are much "
    "alike, as under a blur. The magnitudes are exact, there are 8 for each unknown, and they still determine the "
    "signal.",
    terms=(
        ("Gaussian matrix", "one whose entries are drawn from a bell curve, each by itself."),
        ("Auto", "this app's own recipe, which chooses a method to suit the data."),
    ),
    question="What does RWF do, with its usual step?",
    guesses=(
        Guess("It recovers the signal, a little later", "Its step was chosen for a Gaussian matrix."),
        Guess("It finds a blurred signal", "It does not get that far."),
        Guess("It diverges", "The usual step is now far too long.", True),
    ),
    watch="Follow RWF's error, and compare it with Auto's on the same data.",
    controls=("step_rwf",),
    explain=_explain,
    deeper=r"The curvatures are the eigenvalues of $A^T A/m$. If columns $j$ and $k$ have the correlation "
    r"$\rho^{|j - k|}$, those of a long signal run from about $\frac{1 - \rho}{1 + \rho}$ to "
    r"$\frac{1 + \rho}{1 - \rho}$. Here $\rho = 0.95$, so the sharpest is over a thousand times the flattest, and no "
    "one step suits both."
    "\n\n"
    r"Now factor $A = QR$, with $Q^T Q = mI$. The magnitudes are also $|Q\,(Rx)|$, and for the unknown $Rx$ every "
    r"curvature is 1. Find that, and then undo $R$.",
    task=_task,
    takeaway="RWF's step assumes a Gaussian matrix. Auto evens out other matrices first.",
    recipe=CONTEST,
)
