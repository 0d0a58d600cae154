"""How few measurements can do."""

from random import Random

from rwf_core.studies.sweeps.trials import Row

from ...phase_transition import stored
from ...phase_transition.report import enough_measurements
from ...phase_transition.settings import FORM
from ...plotting.style import label
from ..lesson import TYPED, Answer, Feedback, Guess, Lesson, Recipe, Task

_READ_TO = 0.3  # in m/n. The curves have a point every 0.25.


def _explain(rows: list[Row]) -> str:
    enough = enough_measurements(rows)
    return (
        f"Auto succeeds nine times in ten from m/n = {enough['auto']:g}, and RWF from {enough['rwf']:g}. It takes "
        "2n − 1 magnitudes to determine *every* signal, but n + 1 for a *typical* one. With only n, each choice of "
        "signs gives another signal that fits, so without a prior nothing can work."
    )


def _task(seed: int) -> Task[list[Row]]:
    chance = Random(seed)
    algorithm, n = chance.choice(("rwf", "minibatch-irwf", "twf", "vamp")), 10 * chance.randint(10, 20)
    ratio = enough_measurements(stored.rows_of("complex"))[algorithm]

    def check(_: list[Row], answer: Answer) -> Feedback:
        found = f"{answer[TYPED]:,.0f} measurements make m/n = {answer[TYPED] / n:.3g}"
        if abs(answer[TYPED] / n - ratio) > _READ_TO:
            return Feedback(f"{found}, which is not where that curve passes nine in ten.")
        return Feedback(f"{found}. A complex entry is two unknowns, so the limit has moved from 1 to 2.", True)

    return Task(
        text=f"Your signal is **complex**, with **n = {n}** entries, and you use **{label(algorithm)}**. From how many "
        "measurements on does it succeed nine times in ten?",
        query="model=complex",
        asks="Number of measurements m",
        check=check,
        hints=(
            f"Follow the curve of {label(algorithm)} up to 90%. Pointing at it shows its numbers.",
            "The horizontal axis is m/n, so multiply what you read there by n.",
        ),
        solutions=(f"answer={round(ratio * n)}",),
    )


LESSON = Lesson(
    name="limit",
    title="The limit",
    page="phase_transition",
    query="model=real&live=false",
    setup="One problem may be luck. So six algorithms each got 100 random real problems at every m/n from 1 to 6, "
    "and we count their successes. Below m = 2n − 1, some pairs of signals have the very same magnitudes.",
    terms=(
        ("TWF", "truncated WF, which leaves its wildest terms out."),
        ("Minibatch IRWF", "RWF with each step taken from a small random batch of the measurements."),
        ("VAMP", "message passing, which keeps a probability for each lost sign, and refines them all in turn."),
        ("Auto", "this app's own recipe, which chooses a method to suit the data."),
    ),
    question="From which m/n does the best algorithm succeed nine times in ten?",
    guesses=(
        Guess("From 1, as for linear equations", "At m = n, nothing tells the right signs from the wrong ones."),
        Guess("From somewhere between 1 and 2", "It beats 2, but cannot reach 1.", True),
        Guess("From 2: below that, nothing can work", "Such pairs exist, but a random signal is not one of them."),
    ),
    watch="Find the curve that rises first. Where does it pass 90%?",
    explain=_explain,
    deeper=r"With $m = n$, the equations $Az = s \odot y$ have a solution for each of the $2^n$ choices of signs $s$. "
    "One more row asks each of them for one more magnitude, and a wrong one has it only by a chance of zero."
    "\n\n"
    r"With $m \le 2n - 2$, split the rows into two sets of fewer than $n$. Some $u$ is at right angles to the first "
    r"set, and some $v$ to the second. Then $u + v$ and $u - v$ have the same magnitudes. Such pairs lie in a few "
    "thin subspaces, which a random signal misses.",
    task=_task,
    takeaway="Success sets in sharply with m/n, and without a prior it takes more measurements than unknowns.",
    recipe=Recipe(FORM.settings, lambda controls: stored.rows_of(controls["model"])),
)
