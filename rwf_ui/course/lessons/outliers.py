"""Wild measurements, and the median that withstands them."""

from random import Random

from rwf_core.studies.convergence import Standings

from ...shell.text import number
from ..lesson import Answer, Feedback, Guess, Lesson, Task
from .contests import CONTEST, has_recovered, recovers, run_of

_MARGIN = 0.04
_RATIOS, _SEEDS = (6, 7, 8, 10, 12), (1, 2, 3)  # every pair has an edge between 4% and 44%


def _explain(standings: Standings) -> str:
    return (
        "RWF's loss squares each misfit, so the wild values rule it, and its error ends at "
        f"{number(run_of(standings, 'rwf').errors[-1])} times the signal's size. They hardly move the median misfit, "
        "though. Median RWF drops whatever is far beyond that, and the other nine tenths are exact."
    )


def _task(seed: int) -> Task[Standings]:
    chance = Random(seed)
    problem = f"algorithms=median-rwf&n=48&passes=200&ratio={chance.choice(_RATIOS)}&seed={chance.choice(_SEEDS)}"

    def check(standings: Standings, answer: Answer) -> Feedback:
        share, more = answer["level"], min(1, answer["level"] + _MARGIN)
        if not has_recovered(run_of(standings, "median-rwf")):
            return Feedback(f"With {share:.0%} outliers, Median RWF fails too.")
        if recovers(f"{problem}&noise=outliers&level={more:.4g}"):
            return Feedback(f"It withstands {share:.0%} outliers, but also {more:.0%}.")
        return Feedback(f"It is exact with {share:.0%} outliers. Near a half, the median itself would be wild.", True)

    return Task(
        text="Here **Level** is the share of outliers. In this new problem, find a share that Median RWF just "
        f"withstands, while {_MARGIN} more defeat it.",
        query=f"{problem}&level=0.02&drag=noise",
        controls=("level",),
        check=check,
        hints=(
            "Beyond a half, the median is an outlier itself. The edge lies somewhat below that.",
            "Drag the slider under the figure until the error no longer falls, and let go one stop before.",
        ),
        solutions=tuple(f"level={percent / 100}" for percent in range(44, 2, -2)),
    )


LESSON = Lesson(
    name="outliers",
    title="One bad measurement in ten",
    page="convergence",
    query="algorithms=rwf,median-rwf&noise=outliers&level=0.1",
    setup="A tenth of the measurements are outliers, as from faulty pixels, and nobody says which. RWF uses them all, "
    "and Median RWF does not.",
    terms=(
        ("Outlier", "a measurement that is wildly wrong. These are 10 to 30 times too large."),
        ("Median RWF", "at each step, it leaves out the measurements that fit far worse than the median one."),
    ),
    question="How close do they come to the signal?",
    guesses=(
        Guess("Both end about 10% off", "Outliers do harm by their size, not only by their share."),
        Guess("RWF is lost, and Median RWF ends about 10% off", "Median RWF does better still: it is exact."),
        Guess("RWF is lost, and Median RWF is exact", "The outliers leave no trace in Median RWF.", True),
    ),
    watch="Follow the two errors. An error of 1 is as large as the signal itself.",
    controls=("level",),
    explain=_explain,
    deeper=r"In RWF's slope, each measurement pulls in proportion to its misfit $r_i = |a_i^T z| - y_i$. So one "
    "outlier can pull as hard as it likes. Median RWF keeps only those with"
    "\n\n$$\n|r_i| \\le 5 \\operatorname{median}_j |r_j|\n$$\n\n"
    "While fewer than half are outliers, the median lies among the good misfits, and shrinks with the error. The "
    "outliers' misfits do not shrink, so they stay out, and what is left is an exact problem with fewer rows.",
    task=_task,
    takeaway="A few outliers ruin RWF, and the median defeats them.",
    recipe=CONTEST,
)
