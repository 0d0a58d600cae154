"""Why WF is slower than RWF even near the signal."""

from rwf_core.studies.convergence import Standings

from ..lesson import Answer, Feedback, Guess, Lesson, Task
from .contests import CONTEST, contest_of, curvatures, drawn_problem, has_recovered, recovers, run_for, run_of

_RAMP_PASSES = 74  # 1 − exp(−t/330) reaches 0.2
_FIRST_STEP = 0.08
_TOO_LONG = 1.25  # times the rule's step
_SLACK = 1.04  # times the passes at the rule's step


def _explain(standings: Standings) -> str:
    rwf, wf = (run_of(standings, name).result.passes for name in ("rwf", "wf"))
    spread = {name: high / low for name in ("rwf", "wf") for low, high in [curvatures(standings.contest, name)]}
    return (
        f"RWF takes {rwf} passes and WF {wf}. WF ramps its step up for {_RAMP_PASSES} passes, but is slower after that "
        f"too. Its sharpest curvature is {spread['wf']:.0f} times its flattest, against {spread['rwf']:.0f} times for "
        "RWF. The sharpest limits the step, and the flattest then sets the pace."
    )


def _curvatures(problem: str) -> tuple[float, float]:
    """In the units of WF's step, which is divided by the squared length of the start."""
    size = run_for(f"algorithms=wf&init=rwf&{problem}&passes=1").snapshots[0].size
    low, high = curvatures(contest_of(problem), "wf")
    return low / size**2, high / size**2


def _best(problem: str) -> tuple[float, int]:
    """The rule's step, and its passes, or 0 if it fails."""
    step = round(2 / sum(_curvatures(problem)), 3)
    run = run_for(f"algorithms=wf&init=rwf&{problem}&step_wf={step}")
    return step, run.result.passes * has_recovered(run)


def _has_an_edge(problem: str) -> bool:
    """WF may finish an easy problem before its ramp has reached too long a step, and then any step would do."""
    step, passes = _best(problem)
    return passes > 0 and not recovers(f"algorithms=wf&init=rwf&{problem}&step_wf={_TOO_LONG * step:.3f}")


def _task(seed: int) -> Task[Standings]:
    problem = drawn_problem(seed, lambda chance: f"n=32&ratio={chance.randint(6, 8)}", _has_an_edge)
    (low, high), (step, fewest) = _curvatures(problem), _best(problem)
    most = int(_SLACK * fewest)

    def check(standings: Standings, answer: Answer) -> Feedback:
        wf, rwf = run_of(standings, "wf"), run_of(standings, "rwf")
        if not has_recovered(wf):
            return Feedback(f"With step {answer['step_wf']:g}, WF does not arrive.")
        found = f"With step {answer['step_wf']:g}, WF takes {wf.result.passes} passes."
        if wf.result.passes > most:
            return Feedback(found)
        return Feedback(f"{found} That is near its best, and RWF takes {rwf.result.passes}.", True)

    return Task(
        text=f"In this new problem, WF's curvatures run from **{low:.2f}** to **{high:.2f}**. The best step shrinks "
        f"the error equally fast along both of these directions. Find a step that takes at most {most} passes.",
        query=f"{problem}&step_wf={_FIRST_STEP}",
        controls=("step_wf",),
        predict="Work out the best step before anything runs.",
        check=check,
        hints=(
            r"Along a curvature $c$, a step $\mu$ multiplies the error by $1 - \mu c$. The sharp direction may "
            "overshoot, by as much as the flat one falls short.",
            r"Solve $1 - \mu c_{\min} = \mu c_{\max} - 1$ for $\mu$.",
        ),
        solutions=(f"step_wf={step}",),
    )


LESSON = Lesson(
    name="rwf-against-wf",
    title="RWF against WF",
    page="convergence",
    query="algorithms=rwf,wf&init=rwf&n=256",
    setup="The signal has n = 256 unknowns, and there are m = 8n magnitudes. RWF and WF share one spectral start, and "
    "each takes the steps that its authors suggest, so neither is thrown out. We count their passes.",
    question="How many passes does WF need, compared with RWF?",
    guesses=(
        Guess("Fewer, because its loss is steeper", "A steeper loss only forces a shorter step."),
        Guess("About as many", "The same start and the same minimum do not make the same pace."),
        Guess("More than three times as many", "Squaring the magnitudes is costly.", True),
    ),
    watch="The curves show the error, on a scale where each tick is many times smaller than the last. "
    "Which falls faster?",
    controls=("step_wf",),
    explain=_explain,
    deeper=r"At the signal, the curvatures are the eigenvalues of $\frac1m \sum_i a_i a_i^T$ for RWF, and of "
    r"$\frac2m \sum_i y_i^2\, a_i a_i^T$ for WF. The weights $y_i^2$ let a few rows count for much and many for "
    r"nothing, and favor the direction of $x$, so WF's curvatures lie further apart. With their ratio "
    r"$\kappa = c_{\max}/c_{\min}$, the best step $2/(c_{\min} + c_{\max})$ multiplies the error in each pass by"
    "\n\n$$\n\\frac{\\kappa - 1}{\\kappa + 1}\n$$\n\n"
    r"so the passes grow about in proportion to $\kappa$.",
    task=_task,
    takeaway="WF's bowl is more uneven than RWF's, so it is slower even at its best step.",
    recipe=CONTEST,
)
