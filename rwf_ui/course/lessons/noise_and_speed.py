"""What the shaking of small batches costs under noise."""

from random import Random
from statistics import median

from rwf_core.studies.sweeps.trials import Row

from ...noise.settings import FORM
from ...shell.text import number
from ..lesson import Answer, Feedback, Guess, Lesson, Task
from .experiments import recipe_of, rows_for

_QUERY = "noise=gaussian&algorithms=rwf,minibatch-irwf&levels=0.001,0.01,0.1"
_SMALLER = "levels=0.001,0.01&n=128&trials=5"
_TOLERANCE = 0.08


def share_of_noise(rows: list[Row], algorithm: str) -> float:
    return median(row.error / row.noise_floor for row in rows if row.algorithm == algorithm)


def _explain(rows: list[Row]) -> str:
    return (
        f"RWF's error is {number(share_of_noise(rows, 'rwf'))} times the noise, and Minibatch IRWF's "
        f"{number(share_of_noise(rows, 'minibatch-irwf'))} times. RWF averages over all the measurements at once. "
        "Each batch pulls IRWF toward its own noise, so with a fixed step it never stops shaking."
    )


def _task(seed: int) -> Task[list[Row]]:
    ratio = Random(seed).choice((5, 6, 8, 12, 16))
    target = round(share_of_noise(rows_for(FORM, f"{_QUERY}&{_SMALLER}&ratio={ratio}"), "rwf"), 2)

    def check(rows: list[Row], answer: Answer) -> Feedback:
        rwf, irwf = share_of_noise(rows, "rwf"), share_of_noise(rows, "minibatch-irwf")
        found = f"At m/n = {answer['ratio']:g}, RWF's error is {number(rwf)} times the noise."
        if abs(rwf / target - 1) > _TOLERANCE:
            return Feedback(found)
        return Feedback(f"{found} Minibatch IRWF's is {number(irwf)} times: it gains next to nothing.", True)

    return Task(
        text=r"By averaging, RWF leaves about $1/\sqrt{m/n - 1}$ of the noise. Find the m/n at which its error is "
        f"**{target:.2f}** times the noise, to within {_TOLERANCE:.0%}. Does Minibatch IRWF gain as much?",
        query=f"{_SMALLER}&ratio=4",
        controls=("ratio",),
        predict="Work out that m/n before anything runs.",
        check=check,
        hints=(
            rf"Solve $1/\sqrt{{m/n - 1}} = {target:.2f}$ for m/n.",
            "The rule is rough for small problems. Try the stops of the slider on either side of its answer.",
        ),
        solutions=(f"ratio={ratio}",),
    )


LESSON = Lesson(
    name="noise-and-speed",
    title="Batches under noise",
    page="noise",
    query=_QUERY,
    setup="On exact data, Minibatch IRWF needs fewer passes than RWF, and fewer measurements too. Both go down the "
    "same loss. Now they get the same noisy problems, at three levels of noise, and run until they stop improving.",
    terms=(
        ("Minibatch IRWF", "incremental RWF, which takes each step from a small random batch of the measurements."),
    ),
    question="Which ends closer to the signal?",
    guesses=(
        Guess("RWF", "The slower method is the more exact.", True),
        Guess("Minibatch IRWF", "It gets near sooner, but does not settle."),
        Guess("They end at the same point", "The loss is the same, but only RWF comes to rest in its minimum."),
    ),
    watch="Each point is the final error at one level of noise. The dotted line, the theorem's level, is the noise "
    "itself. Which algorithm's line lies lower?",
    controls=("ratio",),
    explain=_explain,
    deeper=r"Take one measurement at a time, with its sign right and noise of level $\sigma$. A step $\rho$ removes "
    r"the share $\rho(2 - \rho)/n$ of the squared error $e^2$, and adds $\rho^2\sigma^2/n$ from that measurement's "
    "noise. The two balance at"
    "\n\n$$\ne^2 = \\sigma^2\\,\\frac{\\rho}{2 - \\rho}\n$$\n\n"
    r"There is no $m$ in it. With the usual $\rho = 1$ the error is as large as the noise, and batches add a little. "
    "A shorter step shakes less, and brings IRWF down to RWF's floor.",
    task=_task,
    takeaway="Under noise, RWF ends closer than Minibatch IRWF, and gains from more measurements.",
    recipe=recipe_of(FORM),
)
