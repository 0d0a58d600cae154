"""Which of the borrowed signs are wrong."""

import math
from random import Random

from rwf_core.studies.convergence import Entry, Standings

from ..lesson import TYPED, Answer, Feedback, Guess, Lesson, Task
from .contests import CONTEST, contest_of, run_for, run_of

_DEGREES = 1.5  # allows for rounding the share to a whole percent


def angle_of_start(run: Entry) -> float:
    """In degrees from the nearer of ±x, by the law of cosines."""
    size = run.snapshots[0].size
    return math.degrees(math.acos((1 + size**2 - run.errors[0] ** 2) / (2 * size)))


def _explain(standings: Standings) -> str:
    run = run_of(standings, "rwf")
    all_right = next(snapshot.passes for snapshot in run.snapshots if not snapshot.signs.wrong_count)
    return (
        f"The start is {angle_of_start(run):.0f}° off the signal, and {run.snapshots[0].signs.wrong_count} of "
        f"{standings.m} signs are wrong (drag back to pass 0 to see them). "
        "They belong to rows that lie nearly across the signal, where the magnitude is small and a wrong sign costs "
        f"little. By pass {all_right} all are right, and RWF is plain least squares."
    )


def _task(seed: int) -> Task[Standings]:
    query = f"algorithms=rwf&n=64&ratio={Random(seed).randint(6, 20)}&seed={seed}"
    run, contest = run_for(query), contest_of(query)
    wrong, m = run.snapshots[0].signs.wrong_count, round(contest.n * contest.ratio)
    angle = 180 * wrong / m

    def check(_: Standings, answer: Answer) -> Feedback:
        if abs(answer[TYPED] - angle) > _DEGREES:
            return Feedback(f"At {answer[TYPED]:g}°, {answer[TYPED] / 180:.0%} of the signs would be wrong.")
        return Feedback(f"{wrong} of {m} make {angle:.0f}°. The true angle is {angle_of_start(run):.0f}°.", True)

    return Task(
        text="An estimate at right angles to the signal gets half of the signs wrong, and the share is in proportion "
        "to the angle. From the wrong signs in this new problem, work out how many degrees its **start** is off.",
        query=query,
        asks="Angle of the start, in degrees",
        check=check,
        hints=(
            "The figure opens on the last pass. Drag its slider back to pass 0, and read the count of wrong signs.",
            "Half of the signs stand for 90°, so the angle is 180° times the share of wrong signs.",
        ),
        solutions=(f"answer={round(angle)}",),
    )


LESSON = Lesson(
    name="signs",
    title="The lost signs",
    page="convergence",
    query="algorithms=rwf&view=signs&n=256",
    setup="For a real signal, each measurement $y_i = |a_i^T x|$ has lost only its sign. With the signs known, finding "
    "$x$ would be plain least squares. RWF borrows each sign from $a_i^T z$, with its current estimate $z$. It begins "
    "at the rough spectral start, so some signs are wrong.",
    terms=(
        ("Least squares", "solving linear equations as well as possible, which is easy."),
        ("Pass", "one reading of all the measurements. RWF takes one step in each pass."),
    ),
    question="Which measurements get the wrong sign?",
    guesses=(
        Guess("Mostly the small ones", "A small error in the estimate can only flip a small value.", True),
        Guess("Mostly the large ones", "To flip a large value, the estimate would have to be far off."),
        Guess("Large and small alike", "That holds for a random start. Here the crosses crowd near zero."),
    ),
    watch="In the second panel, each dot is a measurement, and a cross below the line has the wrong sign. Where are "
    "the crosses, and how long do they last?",
    explain=_explain,
    deeper=r"Write $z = x + h$. The sign of $a_i^T z = a_i^T x + a_i^T h$ can only be wrong if "
    r"$|a_i^T h| > |a_i^T x| = y_i$. Since $a_i^T h$ is about as large as $\|h\|$, only magnitudes below a few "
    r"$\|h\|$ are at risk. Each wrong sign puts its equation off by $2y_i$, which is then small too."
    "\n\n"
    r"To count them, look at the plane of $x$ and $z$, which are an angle $\theta$ apart. In it, a Gaussian row "
    r"points in every direction alike. The signs differ if it falls into one of two wedges of angle $\theta$, so"
    "\n\n$$\nP(\\text{wrong sign}) = \\frac{\\theta}{180^\\circ}\n$$",
    task=_task,
    takeaway="Near the signal, wrong signs are few, small and soon gone.",
    recipe=CONTEST,
)
