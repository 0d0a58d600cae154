"""How small batches shake an estimate out of a false minimum."""

from rwf_core.studies.convergence import Standings

from ...shell.text import number
from ..lesson import Answer, Feedback, Guess, Lesson, Task
from .contests import CONTEST, drawn_problem, has_recovered, recovers, run_of

_STEP, _MARGIN, _GENTLE = "step_minibatch-irwf", 0.1, 0.2
_RUN = "algorithms=minibatch-irwf&init=random&passes=100"


def _explain(standings: Standings) -> str:
    rwf, irwf = run_of(standings, "rwf"), run_of(standings, "minibatch-irwf")
    return (
        f"RWF comes to rest at error {number(rwf.errors[-1])}, in a false minimum where the pulls of all the "
        "measurements cancel. The pulls of a small batch do not cancel, so they keep shaking IRWF until it finds the "
        f"slope. It is done in {irwf.result.passes} passes."
    )


def _task(seed: int) -> Task[Standings]:
    def escapes(problem: str, step: float) -> bool:
        return step > 0 and recovers(f"{_RUN}&{problem}&{_STEP}={step:.4g}")

    problem = drawn_problem(
        seed,
        lambda chance: f"n=96&ratio={chance.choice((3.5, 4, 4.5, 5))}",
        lambda problem: escapes(problem, 1) and not escapes(problem, _GENTLE),
    )

    def check(standings: Standings, answer: Answer) -> Feedback:
        step = answer[_STEP]
        if not has_recovered(run_of(standings, "minibatch-irwf")):
            return Feedback(f"With step {step:g}, it does not find the signal.")
        if escapes(problem, step - _MARGIN):
            return Feedback(f"It escapes with step {step:g}, but also with {step - _MARGIN:.4g}.")
        return Feedback(
            f"It escapes with step {step:g}, but not with {step - _MARGIN:.4g}. The shaking frees it.", True
        )

    return Task(
        text="A shorter step shakes less. In this new problem, find a step with which Minibatch IRWF just escapes "
        f"within 100 passes, while one that is {_MARGIN} shorter does not.",
        query=f"{_RUN}&{problem}&{_STEP}={_GENTLE}",
        controls=(_STEP,),
        check=check,
        hints=(
            "Its usual step is 1, which escapes. The edge lies between that and the step that you began with.",
            "Try the middle between a step that escapes and one that does not, and repeat.",
        ),
        solutions=tuple(f"{_STEP}={tenths / 10}" for tenths in range(10, 2, -1)),
    )


LESSON = Lesson(
    name="random-start",
    title="A random start",
    page="convergence",
    query="algorithms=rwf,minibatch-irwf&init=random&ratio=4&n=256",
    setup="We drop the spectral start and begin at a random point, with 4 measurements for each unknown. RWF uses all "
    "the measurements for each step, so it follows the exact slope. The steps of Minibatch IRWF are erratic.",
    terms=(
        ("Minibatch IRWF", "incremental RWF, which takes each step from a small random batch of the measurements."),
        ("False minimum", "a dip in the loss that is not the signal."),
    ),
    question="Which of them finds the signal?",
    guesses=(
        Guess("Only RWF", "The exact slope leads into the nearest dip, right or wrong."),
        Guess("Only Minibatch IRWF", "Here the erratic steps help.", True),
        Guess("Neither", "That holds for RWF, but Minibatch IRWF gets away."),
    ),
    watch="Both set out from the same point. An error that levels off means that the algorithm is stuck.",
    controls=(_STEP,),
    explain=_explain,
    deeper=r"Measurement $i$ pulls on the estimate with $g_i = (a_i^T z - y_i \operatorname{sgn}(a_i^T z))\,a_i$. At "
    r"any minimum, $\sum_i g_i = 0$. At a false one the $g_i$ are large and only cancel, so a batch of $b$ of them "
    r"adds up to about $\sqrt{bn}\,r$, where $r$ is the typical misfit. IRWF moves by $\rho/n$ times that, with its "
    r"step $\rho$:"
    "\n\n$$\n\\|\\Delta z\\| \\approx \\rho\\, r \\sqrt{b/n}\n$$\n\n"
    r"At the signal every $g_i$ is zero. So the shaking is strong just where the answer is wrong, and stops by itself "
    "where it is right.",
    task=_task,
    takeaway="From a random start, small batches escape the false minima that hold RWF.",
    recipe=CONTEST,
)
