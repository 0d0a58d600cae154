"""Where noise stops the error."""

import math
from random import Random

from rwf_core.studies.convergence import Standings

from ..lesson import Answer, Feedback, Guess, Lesson, Task
from .contests import CONTEST, contest_of, drawn_problem, run_for, run_of

_TOLERANCE = 0.1
_TYPICAL = 0.05  # the task takes a problem that follows the rule this closely


def _explain(standings: Standings) -> str:
    return (
        f"The error stops at {run_of(standings, 'rwf').errors[-1]:.1%}. No signal fits noisy data exactly, but with 8 "
        r"measurements for each unknown, much of the noise averages out: about $1/\sqrt{m/n - 1}$ of it is left. "
        "A floor in proportion to the noise is what the stability theorem promises."
    )


def _task(seed: int) -> Task[Standings]:
    target = Random(seed).randint(5, 20) / 1000

    def level_for(problem: str) -> float:
        return round(target * math.sqrt(contest_of(problem).ratio - 1), 4)

    def follows_the_rule(problem: str) -> bool:
        run = run_for(f"algorithms=rwf&noise=gaussian&{problem}&level={level_for(problem)}")
        return abs(run.errors[-1] / target - 1) < _TYPICAL

    problem = drawn_problem(seed, lambda chance: f"n=64&ratio={chance.choice((7, 10, 12, 17))}", follows_the_rule)

    def check(standings: Standings, answer: Answer) -> Feedback:
        error = run_of(standings, "rwf").errors[-1]
        found = f"Level {answer['level']:g} leaves an error of {error:.2g}."
        if abs(error / target - 1) > _TOLERANCE:
            return Feedback(found)
        return Feedback(f"{found} The noise may be {answer['level'] / error:.1f} times the error you can afford.", True)

    return Task(
        text=f"This new problem has **m/n = {contest_of(problem).ratio:g}**, and you can afford an error of "
        f"**{target:g}**. Find the level of noise that leaves that error, to within a tenth of it.",
        query=f"{problem}&level=0.001",
        controls=("level",),
        predict="Work out that level before anything runs.",
        check=check,
        hints=(
            r"The error ends at about the level times $1/\sqrt{m/n - 1}$.",
            r"So multiply the error that you can afford by $\sqrt{m/n - 1}$.",
        ),
        solutions=(f"level={level_for(problem)}",),
    )


LESSON = Lesson(
    name="noise-floor",
    title="Noisy measurements",
    page="convergence",
    query="algorithms=rwf&noise=gaussian&level=0.05",
    setup="With exact magnitudes, RWF's error falls to almost nothing. Now each one carries noise of level 0.05. There "
    "are 8 measurements for each unknown, and RWF may run as long as it likes.",
    terms=(
        ("Level of noise", "the typical random error in a magnitude, over a typical magnitude. 0.05 is 5%."),
        ("Stability theorem", "a bound, proved by RWF's authors, on the harm that noise can do."),
    ),
    question="Where does its error end?",
    guesses=(
        Guess("Near zero still, only later", "More passes do not help: the minimum itself has moved."),
        Guess("At 1% to 5%", "It ends below the noise.", True),
        Guess("Well above 5%", "The noise flips a few signs, but is not amplified."),
    ),
    watch="The dotted line is the level of the noise. Where does the error level off?",
    controls=("level",),
    explain=_explain,
    deeper=r"Let $y = |Ax| + w$, with noise $w$ of standard deviation $\sigma\|x\|$, where $\sigma$ is the level. Near "
    r"the signal nearly all signs $s_i$ are right, so RWF ends at the least-squares solution, which misses $x$ by "
    r"$(A^T A)^{-1} A^T (s \odot w)$. For a Gaussian matrix, the mean trace of $(A^T A)^{-1}$ is $n/(m - n - 1)$, so"
    "\n\n$$\n\\text{error} \\approx \\sigma \\sqrt{\\frac{n}{m - n}} = \\frac{\\sigma}{\\sqrt{m/n - 1}}\n$$\n\n"
    r"That needs noise that is independent from one measurement to the next. The stability theorem needs no such "
    r"thing, and promises less: for any small $w$, the miss is at most a constant times $\|w\|/\sqrt m$.",
    task=_task,
    takeaway="The error stops at a floor, in proportion to the noise.",
    recipe=CONTEST,
)
