"""The spectral start, and why only m/n matters to it."""

from random import Random

import numpy as np

from rwf_core.studies.sweeps.summary import series
from rwf_core.studies.sweeps.trials import Row

from ...initialization.settings import FORM
from ..lesson import TYPED, Answer, Feedback, Guess, Lesson, Task
from .experiments import recipe_of, rows_for

_TASK_QUERY = "inits=rwf,random&study=ratio&n=128&ratios=4,6,8,10,12,14,16,20&trials=10"
_TOLERANCE = 0.15  # about as well as m/n can be read off the curve


def start_errors(rows: list[Row], start: str, along: str = "n") -> dict[float, float]:
    return {at: cell.quantile("error") for at, cell in series(rows, "init", along)[start].items()}


def _explain(rows: list[Row]) -> str:
    spectral, random = start_errors(rows, "rwf"), start_errors(rows, "random")
    return (
        f"The error is {spectral[32]:.2f} at n = 32, and {spectral[512]:.2f} at n = 512. A random start has "
        f"{random[512]:.1f}, at right angles to the signal. Each large magnitude is a small hint of the signal's "
        "direction. More unknowns need more hints, so what counts is the ratio m/n."
    )


def _task(seed: int) -> Task[list[Row]]:
    chance = Random(seed)
    n, target = 100 * chance.randint(3, 50), chance.choice((0.4, 0.45, 0.5, 0.55, 0.6))
    errors = start_errors(rows_for(FORM, _TASK_QUERY), "rwf", "ratio")
    ratio = float(np.interp(-target, -np.array(list(errors.values())), list(errors)))

    def check(_: list[Row], answer: Answer) -> Feedback:
        found = f"{answer[TYPED]:,.0f} measurements are {answer[TYPED] / n:.3g} for each unknown"
        if abs(answer[TYPED] / (ratio * n) - 1) > _TOLERANCE:
            return Feedback(f"{found}, which does not give that error.")
        return Feedback(f"{found}, which gives about {target:g} at any n. That is rough: descent does the rest.", True)

    return Task(
        text=f"This figure is for n = 128. Your own signal has **n = {n:,}** unknowns. About how many measurements "
        f"give its spectral start an error of **{target:g}**? Within {_TOLERANCE:.0%} will do.",
        query=_TASK_QUERY,
        asks="Number of measurements m",
        check=check,
        hints=(
            "The error hardly depends on n, so the same curve holds for your signal.",
            f"Find the m/n at which the spectral start's curve passes {target:g}, and multiply it by your n.",
        ),
        solutions=(f"answer={round(ratio * n)}",),
    )


LESSON = Lesson(
    name="start",
    title="The first guess",
    page="initialization",
    query="inits=rwf,random&sizes=32,128,512&trials=10",
    setup="Descent needs somewhere to begin. A large magnitude $|a_i^T x|$ hints that the row $a_i$ points along $x$ "
    "or $-x$. We make the signal 16 times longer, from n = 32 to 512, and keep m/n at 6.",
    terms=(
        ("Spectral start", "the direction that the rows with large magnitudes have most in common."),
        ("m/n", "the number of measurements for each unknown."),
    ),
    question="What happens to the error of the spectral start?",
    guesses=(
        Guess("It grows, until it is no better than random", "There is more to find, but also more to go by."),
        Guess("It stays about the same", "The size hardly matters.", True),
        Guess("It shrinks toward zero", "There are more measurements, but no more for each unknown."),
    ),
    watch="Follow the spectral start from left to right, and compare it with a random one. Lower is better.",
    controls=("ratio",),
    explain=_explain,
    deeper=r"Give each row a weight $w_i$ that grows with $y_i$, and form $Y = \frac1m \sum_i w_i\, a_i a_i^T$. For "
    r"Gaussian rows and $w_i = y_i^2$, its mean is"
    "\n\n$$\n\\mathbb E\\,Y = \\|x\\|^2 I + 2\\,x x^T\n$$\n\n"
    r"whose leading eigenvector is $x$. The start is the leading eigenvector of $Y$ itself. A mean of $m$ random "
    r"terms in $n$ dimensions misses its expectation by about $\sqrt{n/m}$, and the eigenvector turns by about as "
    "much. A few huge weights would spoil that, so RWF's start takes $w_i = y_i$, and only between two thresholds.",
    task=_task,
    takeaway="The error of a spectral start depends on m/n, and hardly on n.",
    recipe=recipe_of(FORM),
)
