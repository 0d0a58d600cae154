"""How to test a result without the true signal."""

from random import Random
from urllib.parse import parse_qsl

from rwf_core.instruments import all_examples
from rwf_core.instruments.common.choices import Choices
from rwf_core.instruments.common.verdict import Trust
from rwf_core.recovery.recovering import FitSettings

from ...shell.cache import shared
from ...shell.controls import Controls
from ...your_data.recording import Recording, read, record
from ...your_data.settings import declared_settings
from ..judging import FixedControls, NoJob
from ..lesson import TYPED, Answer, Feedback, Guess, Lesson, Recipe, Task

SETTINGS = tuple(declared_settings())
_TOLERANCE = 0.06  # the page rounds both misfits to two digits
_SEEDS = 20


def _compute(controls: Controls) -> Recording:
    intensities = {"intensities": True, "magnitudes": False}.get(controls["values"])
    constraint = None if controls["constraint"] == "auto" else controls["constraint"]
    return _record(intensities, FitSettings(constraint=constraint, seed=controls["seed"]))


@shared
def _record(intensities: bool | None, settings: FitSettings) -> Recording:
    file = all_examples()["squared"].file
    data = read(((file.name, file.make()),), Choices.of(intensities=intensities)).data
    assert data
    return record(data, settings, NoJob())


def _gain(recording: Recording) -> float:
    verdict = recording.recovery.verdict
    return (verdict.featureless or 0) / (verdict.held_out or 1)


def _explain(recording: Recording) -> str:
    return (
        f"The prediction is off by {recording.recovery.verdict.held_out:.0%}. Something in this file is not what the "
        "solver assumed, so both starts solved the same wrong problem. Their agreement shows that the solver works. "
        "Only predicting unseen data shows that its assumptions are right."
    )


def _task(seed: int) -> Task[Recording]:
    query = f"seed={Random(seed).randrange(_SEEDS)}"
    mended = _compute(FixedControls(SETTINGS, dict(parse_qsl(f"{query}&values=intensities"))))

    def check(recording: Recording, answer: Answer) -> Feedback:
        if recording.recovery.verdict.trust is not Trust.YES:
            return Feedback("With these settings, the result still fails the test.")
        if abs(answer[TYPED] / _gain(recording) - 1) > _TOLERANCE:
            return Feedback(f"The result passes the test, but its misfit is not {answer[TYPED]:g} times smaller.")
        return Feedback("The file holds the squares of the magnitudes. You found that without the true signal.", True)

    return Task(
        text="Find what the solver assumed wrongly, so that the result passes the test. How many times smaller is the "
        "misfit of its prediction then than that of a featureless guess?",
        query=query,
        controls=("values", "constraint"),
        asks="Times smaller",
        check=check,
        hints=(
            "A detector counts the energy of a wave, which is not its height.",
            "The energy, or intensity, is the square of the magnitude. Say so, and divide the verdict's two misfits.",
        ),
        solutions=(f"values=intensities&answer={_gain(mended):.0f}",),
    )


LESSON = Lesson(
    name="trust",
    title="Trusting a result",
    page="your_data",
    query="example=squared",
    setup="With measured data, there is no true signal to compare with. Suppose that a colleague sends a matrix and "
    "a column of numbers called `y` (ours are simulated). We solve it from two different starts, and get the same "
    "answer twice. As a last test, we fit nine tenths of the numbers, and predict the others.",
    terms=(
        ("Misfit, or residual", "how far an estimate's magnitudes are from the measured ones, over their size."),
        ("Featureless guess", "a prediction that knows nothing of the signal but its overall size."),
    ),
    question="Two starts agree. What does that promise about the prediction?",
    guesses=(
        Guess("It will be right, apart from the noise", "Two starts can share one mistake."),
        Guess("It will be at most 10% off", "Agreement sets no bound at all."),
        Guess("Nothing", "Here it fails badly.", True),
    ),
    watch="Read the verdict. It compares the misfit of the prediction with that of a featureless guess.",
    explain=_explain,
    deeper=r"The solver looks for the lowest point of $\sum_i (|a_i^T z| - y_i)^2$. That point exists whatever the "
    r"$y_i$ are, and two starts can both find it. Nor does a small misfit prove much: $n$ unknowns can fit any $n$ "
    "numbers exactly."
    "\n\n"
    r"A row $a$ that was left out is independent of $z$. If the assumptions hold, its misfit is at most "
    r"$|a^T(z - x)|$ plus the noise, and for a Gaussian row the mean square of $a^T(z - x)$ is $\|z - x\|^2$. So the "
    "prediction measures the error, without the signal. If they do not hold, no $z$ predicts well.",
    task=_task,
    takeaway="Two starts that agree are not enough. Trust a result that predicts data it has not seen.",
    recipe=Recipe(SETTINGS, _compute),
)
