"""Lessons on why descent finds the signal: the start, the signs and the step."""

from rwf_core.studies.convergence import Standings
from rwf_core.studies.sweeps.summary import series
from rwf_core.studies.sweeps.trials import Row

from ...shell.text import number
from ..lesson import Feedback, Guess, Lesson
from .contests import has_recovered, run_of, would_recover
from .unseeded import same_for_all

_CLOSE_START = 0.5
_WRONG_SIGNS, _SMALL_ERROR = 20, 0.1


def _start_errors(rows: list[Row], start: str) -> list[float]:
    """From the shortest signal to the longest."""
    return [cell.quantile("error") for cell in series(rows, "init", "n")[start].values()]


def _explain_start(rows: list[Row]) -> str:
    spectral, random = _start_errors(rows, "rwf"), _start_errors(rows, "random")
    return (
        f"The error is {spectral[0]:.2f} at n = 32, and {spectral[-1]:.2f} at n = 512. A random start has "
        f"{random[-1]:.1f}, at right angles to the signal. Each large magnitude is a small hint of the signal's "
        "direction. More unknowns need more hints, so what counts is the ratio m/n."
    )


def _check_start(rows: list[Row]) -> Feedback:
    worst, ratio = max(_start_errors(rows, "rwf")), rows[0].ratio
    if worst >= _CLOSE_START:
        return Feedback(f"At m/n = {ratio:g} the error reaches {worst:.2f}. Give it more measurements.")
    return Feedback(f"At m/n = {ratio:g} it is at most {worst:.2f}. That is still rough: descent does the rest.", True)


START = Lesson(
    name="start",
    title="The first guess",
    page="initialization",
    query="inits=rwf,random&sizes=32,128,512&trials=10",
    setup="Descent needs somewhere to begin. A large magnitude $|a_i^T x|$ hints that the row $a_i$ points along "
    "$\\pm x$. The **spectral start** takes the direction that such rows have most in common. We make the signal "
    "16 times longer, from n = 32 to 512, and keep 6 measurements for each unknown.",
    question="What happens to the error of the spectral start?",
    guesses=(
        Guess("It grows, until it is no better than random", "There is more to find, but also more to go by."),
        Guess("It stays about the same", "The size hardly matters.", True),
        Guess("It shrinks toward zero", "There are more measurements, but no more for each unknown."),
    ),
    watch="Follow the spectral start from left to right, and compare it with a random one. Lower is better.",
    explain=_explain_start,
    deeper="",
    task=same_for_all(
        f"Use **Measurements m/n** to bring the spectral start's error below {_CLOSE_START} at every n.",
        ("ratio",),
        _check_start,
    ),
    takeaway="The error of a spectral start depends on m/n, and hardly on n.",
)


def _explain_random_start(standings: Standings) -> str:
    rwf, irwf = run_of(standings, "rwf"), run_of(standings, "minibatch-irwf")
    return (
        f"RWF comes to rest at error {number(rwf.errors[-1])}, in a false minimum where the pulls of all the "
        "measurements cancel. The pulls of a small batch do not cancel, so they keep shaking IRWF until it finds the "
        f"slope. It is done in {irwf.result.passes} passes."
    )


def _check_random_start(standings: Standings) -> Feedback:
    ratio = standings.contest.ratio
    if not has_recovered(run_of(standings, "minibatch-irwf")):
        return Feedback(f"At m/n = {ratio:g} Minibatch IRWF does not find the signal. Go back up a little.")
    if ratio > 1 and would_recover(standings, "minibatch-irwf", ratio=ratio - 0.5):
        return Feedback(f"It escapes at m/n = {ratio:g}, and can do with less. Go lower.")
    return Feedback(f"It escapes at m/n = {ratio:g}, but not at {ratio - 0.5:g}. Shaking has its limits.", True)


RANDOM_START = Lesson(
    name="random-start",
    title="A random start",
    page="convergence",
    query="algorithms=rwf,minibatch-irwf&init=random&ratio=4&n=256",
    setup="We drop the spectral start and begin at a random point, with 4 measurements for each unknown. "
    "**RWF** uses all the measurements for each step, so it follows the exact slope. **Minibatch IRWF** (incremental "
    "RWF) uses a small random batch for each step, so its steps are erratic.",
    question="Which of them finds the signal?",
    guesses=(
        Guess("Only RWF", "The exact slope leads into the nearest dip, right or wrong."),
        Guess("Only Minibatch IRWF", "Here the erratic steps help.", True),
        Guess("Neither", "That holds for RWF, but Minibatch IRWF gets away."),
    ),
    watch="Both set out from the same point. An error that levels off means that the algorithm is stuck.",
    explain=_explain_random_start,
    deeper="",
    task=same_for_all(
        "Lower **Measurements m/n** to the fewest with which Minibatch IRWF still escapes.",
        ("ratio",),
        _check_random_start,
    ),
    takeaway="From a random start, small batches escape the false minima that hold RWF.",
)


def _explain_signs(standings: Standings) -> str:
    run = run_of(standings, "rwf")
    all_right = next(snapshot.passes for snapshot in run.snapshots if not snapshot.signs.wrong_count)
    return (
        f"At the start {run.snapshots[0].signs.wrong_count} of {standings.m} signs are wrong, mostly where the "
        f"magnitude is small and a wrong sign costs little. Each step mends some. By pass {all_right} of "
        f"{run.result.passes} all are right, and from there on RWF is plain least squares."
    )


def _check_signs(standings: Standings) -> Feedback:
    run = run_of(standings, "rwf")
    wrong, error = run.snapshots[-1].signs.wrong_count, run.errors[-1]
    if not standings.noise_floor:
        return Feedback("Without noise, every sign ends up right. Choose Gaussian noise, at a level above 0.")
    if error >= _SMALL_ERROR:
        return Feedback(f"The error ends at {number(error)}, which is too large. Lower the level.")
    if wrong < _WRONG_SIGNS:
        return Feedback(f"Signs that stay wrong: {wrong}. Raise the level.")
    return Feedback(f"{wrong} signs stay wrong, yet the error is only {number(error)}: they are the small ones.", True)


SIGNS = Lesson(
    name="signs",
    title="The lost signs",
    page="convergence",
    query="algorithms=rwf&view=signs&n=256",
    setup="For a real signal, each measurement has lost only its sign. With the signs known, finding $x$ would be "
    "plain least squares. RWF borrows each sign from its current estimate, starting with the rough spectral one, "
    "so some are wrong.",
    question="Which measurements get the wrong sign?",
    guesses=(
        Guess("Mostly the small ones", "A small error in the estimate can only flip a small value.", True),
        Guess("Mostly the large ones", "To flip a large value, the estimate would have to be far off."),
        Guess("Large and small alike", "The crosses crowd near zero."),
    ),
    watch="In the second panel, each dot is a measurement, and a cross below the line has the wrong sign. Where are "
    "the crosses, and how long do they last?",
    explain=_explain_signs,
    deeper="",
    task=same_for_all(
        f"Choose a **Noise** and a **Level** at which {_WRONG_SIGNS} signs or more stay wrong to the end, while the "
        f"error still falls below {_SMALL_ERROR}.",
        ("noise", "level"),
        _check_signs,
    ),
    takeaway="Wrong signs are few, small and soon gone.",
)
