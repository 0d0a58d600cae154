"""Lessons on measurements that are few, noisy, wild or not Gaussian."""

from statistics import median

from rwf_core.studies.convergence import Standings
from rwf_core.studies.outcomes import Outcome
from rwf_core.studies.sweeps.trials import Row

from ...phase_transition import stored
from ...phase_transition.report import enough_measurements
from ...plotting.style import label
from ...shell.text import listed, number
from ..lesson import Feedback, Guess, Lesson
from .contests import has_recovered, run_of, would_recover
from .unseeded import same_for_all

_BUDGET = 3  # m/n, for a complex signal
_ERROR_RANGE = (0.008, 0.01)
_SHARE_OF_NOISE = 0.3
_OUTLIER_MARGIN = 0.05


def _explain_few(standings: Standings) -> str:
    auto, rwf = run_of(standings, "auto"), run_of(standings, "rwf")
    return (
        f"RWF sticks at error {number(rwf.errors[-1])}: its start is poor, and it trusts every borrowed sign in full. "
        "Auto turns to message passing here, which counts each sign by how sure it is. "
        f"It recovers the signal in {auto.result.passes} passes."
    )


def _check_few(standings: Standings) -> Feedback:
    ratio = standings.contest.ratio
    if not has_recovered(run_of(standings, "rwf")):
        return Feedback(f"**Measurements m/n** is at {ratio:g}, where RWF fails. It needs more.")
    if ratio > 1 and would_recover(standings, "rwf", ratio=ratio - 0.5):
        return Feedback(f"RWF recovers at m/n = {ratio:g}, but it snaps in earlier. Go lower.")
    return Feedback(f"RWF snaps in at m/n = {ratio:g}. At {ratio - 0.5:g} it is not even close.", True)


FEW_MEASUREMENTS = Lesson(
    name="few-measurements",
    title="Few measurements",
    page="convergence",
    query="algorithms=auto,rwf&ratio=2&n=256&seed=1",
    setup="From m = 2n − 1 random magnitudes on, every real signal is determined, up to its overall sign. We take "
    "just m = 2n, so the answer is in the data. **RWF** has its spectral start. **Auto** is this app's own recipe, "
    "which chooses a method to suit the data.",
    question="Which of them finds the signal?",
    guesses=(
        Guess("Both, since it is determined", "A unique answer need not be easy to find."),
        Guess("Only Auto", "The answer is there, but plain descent misses it.", True),
        Guess("Neither", "That holds for RWF, but it can be done."),
    ),
    watch="Follow the two errors, and compare each estimate with the true signal.",
    explain=_explain_few,
    deeper="",
    task=same_for_all(
        "Drag the slider in the figure to find the fewest measurements with which RWF recovers the signal. "
        "Then set **Measurements m/n** to that.",
        ("ratio",),
        _check_few,
        "algorithms=rwf&drag=ratio",
    ),
    takeaway="Message passing recovers a real signal from 2n magnitudes, where RWF wants about 4n.",
)


def _explain_limit(rows: list[Row]) -> str:
    enough = enough_measurements(rows)
    return (
        f"Auto succeeds nine times in ten from m/n = {enough['auto']:g}, and RWF from {enough['rwf']:g}. It takes "
        "2n − 1 magnitudes to determine *every* signal, but n + 1 for a *typical* one. With only n, each choice of "
        "signs gives another signal that fits, so nothing can work."
    )


def _check_limit(rows: list[Row]) -> Feedback:
    if rows[0].model != "complex":
        return Feedback("First choose Complex Gaussian under **Signal and measurements**.")
    enough, shown = enough_measurements(stored.rows_of("complex")), {row.algorithm for row in rows}
    able = {name for name, ratio in enough.items() if ratio <= _BUDGET}
    if unable := shown - able:
        count = f"{len(unable)} of these curves are" if len(unable) > 1 else "One of these curves is"
        return Feedback(f"{count} still below 90% at m/n = {_BUDGET}. Read upward from there.")
    if able - shown:
        return Feedback("These all manage, but so does one that you removed. Put it back.")
    names = listed(sorted(map(label, able)))
    return Feedback(f"Only {names} manage. A complex entry is two unknowns, so the limit has moved to 2.", True)


LIMIT = Lesson(
    name="limit",
    title="The limit",
    page="phase_transition",
    query="model=real&live=false",
    setup="One problem may be luck. So six algorithms each got 100 random real problems at every m/n from 1 to 6, "
    "and we count their successes. Below m = 2n − 1, some pairs of signals have the very same magnitudes.",
    question="From which m/n does the best algorithm succeed nine times in ten?",
    guesses=(
        Guess("From 1, as for linear equations", "At m = n, nothing tells the right signs from the wrong ones."),
        Guess("From somewhere between 1 and 2", "It beats 2, but cannot reach 1.", True),
        Guess("From 2: below that, nothing can work", "Such pairs exist, but a random signal is not one of them."),
    ),
    watch="Find the curve that rises first. Where does it pass 90%? VAMP is the message passing that Auto uses, and "
    "TWF is WF with its wildest terms left out.",
    explain=_explain_limit,
    deeper="",
    task=same_for_all(
        f"Your signal is **complex**, and you can afford m/n = {_BUDGET}. Under **Algorithms**, keep just those that "
        "then succeed nine times in ten.",
        ("model", "algorithms"),
        _check_limit,
    ),
    takeaway="Success sets in sharply with m/n, and no method can pass the information limit.",
)


def _explain_noise_floor(standings: Standings) -> str:
    return (
        f"The error stops at {run_of(standings, 'rwf').errors[-1]:.1%}, below the dotted level of the noise. No signal "
        "fits noisy data exactly, but with 8 measurements for each unknown, much of the noise averages out. "
        "The paper's stability theorem promises a floor in proportion to the noise."
    )


def _check_noise_floor(standings: Standings) -> Feedback:
    error, level = run_of(standings, "rwf").errors[-1], standings.contest.noise_level
    found = f"Level {level:g} leaves an error of {error:.2%}"
    if error > _ERROR_RANGE[1]:
        return Feedback(f"{found}. Lower the level.")
    if error < _ERROR_RANGE[0]:
        return Feedback(f"{found}. You can afford more noise.")
    return Feedback(f"{found}. The error is {error / level:.1f} times the level, just as it was at 5%.", True)


NOISE_FLOOR = Lesson(
    name="noise-floor",
    title="Noisy measurements",
    page="convergence",
    query="algorithms=rwf&noise=gaussian&level=0.05",
    setup="So far the magnitudes were exact, and the error fell to almost nothing. Now each one carries Gaussian "
    "noise of 5%. There are 8 measurements for each unknown, and RWF may run as long as it likes.",
    question="Where does its error end?",
    guesses=(
        Guess("Near zero still, only later", "More passes do not help: the minimum itself has moved."),
        Guess("At 1% to 5%", "It ends below the noise.", True),
        Guess("Well above 5%", "The noise flips a few signs, but is not amplified."),
    ),
    watch="The dotted line is the size of the noise. Where does the error level off?",
    explain=_explain_noise_floor,
    deeper="",
    task=same_for_all(
        "How much noise can you afford for an error of 1%? Drag the slider in the figure to find a level that leaves "
        "0.8% to 1%. Then enter it under **Level**.",
        ("level",),
        _check_noise_floor,
        "drag=noise",
    ),
    takeaway="The error stops at a floor, in proportion to the noise.",
)


def _share_of_noise(rows: list[Row], algorithm: str) -> float:
    return median(row.error / row.noise_floor for row in rows if row.algorithm == algorithm)


def _explain_speed(rows: list[Row]) -> str:
    return (
        f"RWF's error is {number(_share_of_noise(rows, 'rwf'))} times the noise, and Minibatch IRWF's "
        f"{number(_share_of_noise(rows, 'minibatch-irwf'))} times. RWF averages over all the measurements at once. "
        "Each batch pulls IRWF toward its own noise, so the shaking that freed it from false minima never dies down."
    )


def _check_speed(rows: list[Row]) -> Feedback:
    rwf, irwf = _share_of_noise(rows, "rwf"), _share_of_noise(rows, "minibatch-irwf")
    found = f"At m/n = {rows[0].ratio:g}, RWF's error is {number(rwf)} times the noise"
    if rwf >= _SHARE_OF_NOISE:
        return Feedback(f"{found}. Give it more to average over.")
    return Feedback(f"{found}. Minibatch IRWF, at {number(irwf)}, has gained next to nothing.", True)


NOISE_AND_SPEED = Lesson(
    name="noise-and-speed",
    title="Batches under noise",
    page="noise",
    query="noise=gaussian&algorithms=rwf,minibatch-irwf&levels=0.001,0.01,0.1",
    setup="On exact data, Minibatch IRWF needs fewer passes than RWF, and fewer measurements too. Both go down the "
    "same loss. Now they get the same noisy problems, at three levels of noise, and run until they stop improving.",
    question="Which ends closer to the signal?",
    guesses=(
        Guess("RWF", "The slower method is the more exact.", True),
        Guess("Minibatch IRWF", "It gets near sooner, but does not settle."),
        Guess("They end at the same point", "The loss is the same, but only RWF comes to rest in its minimum."),
    ),
    watch="Each point is the final error at one level of noise. Which line lies lower?",
    explain=_explain_speed,
    deeper="",
    task=same_for_all(
        f"Use **Measurements m/n** to bring RWF's error below {_SHARE_OF_NOISE} times the noise. "
        "Does Minibatch IRWF gain as much?",
        ("ratio",),
        _check_speed,
    ),
    takeaway="Under noise, RWF ends closer than Minibatch IRWF, and gains from more measurements.",
)


def _explain_outliers(standings: Standings) -> str:
    return (
        "RWF's loss squares each misfit, so the wild values rule it, and its error ends at "
        f"{number(run_of(standings, 'rwf').errors[-1])} times the signal's size. They hardly move the median misfit, "
        "though. Median RWF drops whatever is far beyond that, and the other nine tenths are exact."
    )


def _check_outliers(standings: Standings) -> Feedback:
    share = standings.contest.noise_level
    if not has_recovered(run_of(standings, "median-rwf")):
        return Feedback(f"With {share:.0%} outliers, Median RWF fails too. Go lower.")
    if would_recover(standings, "median-rwf", noise_level=share + _OUTLIER_MARGIN):
        return Feedback(f"The box has {share:g}, or {share:.0%} outliers. Median RWF withstands more.")
    return Feedback(f"It is exact with {share:.0%} outliers. Near a half, the median itself would be wild.", True)


OUTLIERS = Lesson(
    name="outliers",
    title="One bad measurement in ten",
    page="convergence",
    query="algorithms=rwf,median-rwf&noise=outliers&level=0.1",
    setup="A tenth of the measurements are wildly too large, as from faulty pixels, and nobody says which. "
    "**RWF** uses them all. At each step, **Median RWF** leaves out those that fit far worse than the median one.",
    question="How close do they come to the signal?",
    guesses=(
        Guess("Both end about 10% off", "Outliers do harm by their size, not by their share."),
        Guess("RWF is lost, and Median RWF ends about 10% off", "Median RWF does better still: it is exact."),
        Guess("RWF is lost, and Median RWF is exact", "The outliers leave no trace in Median RWF.", True),
    ),
    watch="Follow the two errors. An error of 1 is as large as the signal itself.",
    explain=_explain_outliers,
    deeper="",
    task=same_for_all(
        f"Find the largest share of outliers that Median RWF withstands, to within {_OUTLIER_MARGIN}. Drag the slider "
        "in the figure to look for it. Then enter it under **Level**.",
        ("level",),
        _check_outliers,
        "algorithms=median-rwf&drag=noise",
    ),
    takeaway="A few outliers ruin RWF, and the median defeats them.",
)


def _explain_matrices(standings: Standings) -> str:
    return (
        "With such a matrix the loss is no round bowl. It is very steep for smooth changes of the estimate, so RWF "
        "diverges, and nearly flat for fine detail. Auto first changes the basis to make the bowl round again, and "
        f"recovers the signal in {run_of(standings, 'auto').result.passes} passes."
    )


def _check_matrices(standings: Standings) -> Feedback:
    rwf, auto = run_of(standings, "rwf"), run_of(standings, "auto")
    if standings.contest.matrix == "gaussian":
        return Feedback("That is the paper's own matrix. Choose any of the others under **Matrix**.")
    if rwf.outcome is Outcome.DIVERGED:
        return Feedback("RWF diverges. Try a step that is several times shorter.")
    return Feedback(
        f"RWF stays in bounds, but after {rwf.result.passes} passes its error is {number(rwf.errors[-1])}. "
        f"Auto took {auto.result.passes}. No step makes up for an uneven bowl.",
        True,
    )


MATRICES = Lesson(
    name="matrices",
    title="A matrix that is not Gaussian",
    page="convergence",
    query="algorithms=rwf,auto&matrix=correlated",
    setup="The paper assumes a matrix of independent Gaussian entries, and real instruments seldom oblige. Here "
    "neighboring columns are much alike, as under a blur. The magnitudes are exact, there are 8 for each unknown, "
    "and they still determine the signal.",
    question="What does RWF do, with its usual step?",
    guesses=(
        Guess("It recovers the signal, a little later", "Its step was chosen for a Gaussian matrix."),
        Guess("It finds a blurred signal", "It does not get that far."),
        Guess("It diverges", "The usual step is now far too long.", True),
    ),
    watch="Follow RWF's error, and compare it with Auto's on the same data.",
    explain=_explain_matrices,
    deeper="",
    task=same_for_all(
        "Shorten **RWF step** until RWF no longer diverges, on this **Matrix** or another that is not Gaussian. "
        "Does that cure it?",
        ("step_rwf", "matrix"),
        _check_matrices,
    ),
    takeaway="RWF's step assumes a Gaussian matrix. Auto evens out other matrices first.",
)
