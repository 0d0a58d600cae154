"""What message passing gains when measurements are scarce."""

from rwf_core.studies.convergence import Standings

from ...shell.text import number
from ..lesson import Answer, Feedback, Guess, Lesson, Task
from .contests import CONTEST, drawn_problem, has_recovered, recovers, run_for, run_of

_QUERY = "algorithms=auto,rwf&ratio=2&n=256&seed=1"
SAFE_RWF = "algorithms=rwf&step_rwf=0.5"  # at m = 2n the edge is near 0.69, below the usual step
_RATIOS = (1, 2, 2.2, 2.4, 2.6, 2.8, *(quarters / 4 for quarters in range(12, 24)))  # stops of the figure's slider
_TELLING = 2.6  # a problem that RWF solves with fewer would be luck


def _explain(standings: Standings) -> str:
    helped = run_for(f"{_QUERY}&{SAFE_RWF}&init=optimal")
    return (
        f"RWF has a poor start here, and too long a step. But even with Auto's start and a safe step, it sticks at "
        f"error {number(helped.errors[-1])}: it trusts each borrowed sign in full, and so makes the wrong ones fit. "
        f"Message passing holds back the doubtful signs, and is done in {run_of(standings, 'auto').result.passes} "
        "passes."
    )


def _fewest(problem: str) -> float:
    return next((ratio for ratio in _RATIOS if recovers(f"{SAFE_RWF}&{problem}&ratio={ratio}")), 0)


def _task(seed: int) -> Task[Standings]:
    problem = drawn_problem(seed, lambda _: "n=48&passes=300", lambda problem: _fewest(problem) >= _TELLING)
    fewest = _fewest(problem)

    def check(standings: Standings, answer: Answer) -> Feedback:
        ratio = answer["ratio"]
        if not has_recovered(run_of(standings, "rwf")):
            return Feedback(f"At m/n = {ratio:g}, RWF does not find the signal.")
        if ratio > fewest:
            return Feedback(f"RWF finds the signal at m/n = {ratio:g}, but that is not the fewest.")
        return Feedback(f"RWF snaps in at m/n = {ratio:g}. The signal was determined from 2 on.", True)

    return Task(
        text="In this new problem, RWF has a safe step. Find the fewest measurements on the figure's slider with which "
        "it recovers the signal.",
        query=f"{SAFE_RWF}&{problem}&ratio=1&drag=ratio",
        controls=("ratio",),
        check=check,
        hints=(
            "Drag the slider under the figure, and let go where the error first falls to the bottom.",
            "One more measurement can also spoil a lucky start, so go up from the left, one stop at a time.",
        ),
        solutions=(f"ratio={fewest}",),
    )


LESSON = Lesson(
    name="few-measurements",
    title="Few measurements",
    page="convergence",
    query=_QUERY,
    setup="From m = 2n − 1 random magnitudes on, every real signal is determined, up to its overall sign. We take "
    "just m = 2n, so the answer is in the data. RWF runs as usual, and Auto turns to message passing.",
    terms=(
        ("Auto", "this app's own recipe, which chooses a method to suit the data."),
        ("Message passing", "a method that keeps a probability for each lost sign, and refines them all in turn."),
    ),
    question="Which of them finds the signal?",
    guesses=(
        Guess("Both, since it is determined", "A unique answer need not be easy to find."),
        Guess("Only Auto", "The answer is there, but plain descent misses it.", True),
        Guess("Neither", "That holds for RWF, but it can be done."),
    ),
    watch="Follow the two errors, and compare each estimate with the true signal.",
    controls=("ratio",),
    explain=_explain,
    deeper=r"Suppose that the other measurements put $a_i^T x$ at $p_i$, with variance $\tau$. It must be $+y_i$ or "
    r"$-y_i$, and Bayes' rule gives these the odds $e^{2 y_i p_i/\tau}$. So its mean is"
    "\n\n$$\ny_i \\tanh(y_i\\,p_i/\\tau)\n$$\n\n"
    r"where RWF takes $y_i \operatorname{sgn}(p_i)$, as if $\tau$ were 0. Least squares on these means gives new "
    r"$p_i$ and a smaller $\tau$. Each half hands on only what it has added, so that no guess comes back as evidence "
    "for itself. This is VAMP, vector approximate message passing.",
    task=_task,
    takeaway="Message passing recovers a real signal from 2n magnitudes, where RWF wants about 4n.",
    recipe=CONTEST,
)
