"""What a prior buys: fewer measurements than unknowns."""

from random import Random

from rwf_core.studies.convergence import Standings, enough_for_sparse

from ...shell.text import number
from ..lesson import Answer, Feedback, Guess, Lesson, Task
from .contests import CONTEST, has_recovered, run_of

_SLACK = 1.25  # times the rule, which a problem in ten does not meet
_PROBLEMS = ((200, 6), (300, 3), (400, 3), (500, 4), (250, 8), (500, 2), (400, 7), (300, 6))  # n and k


def _explain(standings: Standings) -> str:
    plain, contest = run_of(standings, "lbfgs"), standings.contest
    return (
        f"L-BFGS fits all {standings.m} magnitudes, to {number(plain.result.residuals[-1])}, yet its error is "
        f"{number(plain.errors[-1])}: countless signals fit. Only one of them, with its negative, has just "
        f"{contest.sparsity} entries. Auto looks for that one, and ends at error "
        f"{number(run_of(standings, 'auto').errors[-1])}."
    )


def _task(seed: int) -> Task[Standings]:
    n, k = Random(seed).choice(_PROBLEMS)
    enough = enough_for_sparse(n, k)

    def check(standings: Standings, answer: Answer) -> Feedback:
        if not has_recovered(run_of(standings, "auto")):
            return Feedback(f"From {standings.m} measurements, Auto does not find the signal.")
        found = f"Auto finds the signal from {standings.m} measurements"
        if standings.m > _SLACK * enough:
            return Feedback(f"{found}, but that is more than this task allows.")
        return Feedback(f"{found}, for {n} unknowns. The rule gives {enough:.0f}.", True)

    return Task(
        text=f"This signal has **n = {n}** entries, and **k = {k}** are not zero. As a rule, Auto needs about "
        r"$4k \ln(en/k)$ measurements. Recover it with at most a quarter more than that.",
        query=f"algorithms=auto&n={n}&sparsity={k}&ratio=1.5",
        controls=("ratio",),
        predict="Work out m/n before anything runs.",
        check=check,
        hints=(
            f"Put n = {n} and k = {k} into the rule, with e = 2.718. It gives a number m of measurements.",
            "The control asks for m/n, so divide by n. The rule fails now and then; if it does, add a little.",
        ),
        solutions=tuple(f"ratio={factor * enough / n:.2f}" for factor in (1.1, 1.0, 1.2)),
    )


LESSON = Lesson(
    name="prior",
    title="What a prior buys",
    page="convergence",
    query="signal=sparse&n=256&sparsity=6&ratio=0.5&algorithms=auto,lbfgs&view=support",
    terms=(
        ("Prior", "something that is known about the signal before it is measured."),
        ("Sparse", "only a few entries, $k$ of the $n$, are not zero. Their places are the signal's *support*."),
        ("Auto", "this app's own recipe. It can be told $k$, and then keeps only its estimate's largest entries."),
        ("L-BFGS", "a descent on RWF's loss that chooses its own steps."),
    ),
    setup="This signal has 256 entries, and there are only 128 magnitudes. But the signal is sparse: all but 6 "
    "entries are zero. Auto is told that number, but not the places. L-BFGS is told nothing.",
    question="Which of them finds the signal?",
    guesses=(
        Guess("Neither: there are more unknowns than equations", "That holds only while any signal is possible."),
        Guess("Both: a sparse signal is easy", "Being sparse is no help to a method that does not know it."),
        Guess("Only Auto", "A prior stands in for measurements.", True),
    ),
    watch="The gray strokes are the true support. Watch each method's six largest entries look for it.",
    controls=("sparsity", "ratio"),
    explain=_explain,
    deeper=r"With $m < n$, the equations $Az = s \odot y$ have a whole subspace of solutions for every choice of "
    r"signs $s$, so the data cannot single out $x$."
    "\n\n"
    r"If the support were known, $k$ unknowns would be left, and $k + 1$ magnitudes would fix a typical signal. That "
    r"stays true over all $\binom{n}{k}$ supports, since a wrong one fits $k + 1$ magnitudes only by a chance of zero. "
    "But trying them all is hopeless, and some would fit very nearly. To tell them apart by a clear margin takes"
    "\n\n$$\nm \\sim \\ln \\binom{n}{k} \\le k \\ln(en/k)\n$$\n\n"
    "measurements, times a constant. Auto's constant of about 4 is measured, not proved. The price is that a wrong "
    "prior gives a wrong answer: a signal with more entries than Auto is told cannot be found.",
    task=_task,
    takeaway="A prior stands in for measurements, so a sparse signal can come back from fewer than it has entries.",
    recipe=CONTEST,
)
