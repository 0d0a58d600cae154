"""The two losses far from the signal, and why WF ramps its step up."""

import math
from random import Random

from rwf_core.arrays import Array, norm
from rwf_core.studies.landscape import Fate, Landscape

from ...landscape.settings import SETTINGS, read_scenery
from ..lesson import Answer, Feedback, Guess, Lesson, Recipe, Task

Descents = dict[str, tuple[Array, Fate]]
_LANDSCAPE = Landscape()
_MARGIN = 0.15


def _explain(descents: Descents) -> str:
    ramped = _LANDSCAPE.descend(tuple(descents["wf"][0][0]), "wf", 0.2, ramp=True)[0]
    return (
        "RWF's loss grows like a parabola, so its step suits any distance. WF's grows "
        "with the fourth power, so out here each step lands higher on the opposite wall. That is why its authors "
        f"**ramp** the step up from almost nothing. With the ramp, WF arrives too, in {len(ramped) - 1} steps."
    )


def _task(seed: int) -> Task[Descents]:
    chance = Random(seed)
    distance, angle = chance.uniform(3, 5), math.radians(chance.uniform(0, 30))
    start = round(distance * math.cos(angle), 1), round(distance * math.sin(angle), 1)
    distance = math.hypot(*start)
    move = norm(_LANDSCAPE.descend(start, "wf", 1, steps=1)[0][1] - start)
    edge = 2 * distance / move

    def check(descents: Descents, answer: Answer) -> Feedback:
        (path, fate), step = descents["wf"], answer["step_wf"]
        if fate not in (Fate.PLUS_X, Fate.MINUS_X):
            return Feedback(
                f"With step {step:g}, WF {'is thrown out' if fate is Fate.DIVERGED else 'does not arrive'}."
            )
        found = f"With step {step:g}, WF arrives in {len(path) - 1} steps."
        if step < (1 - _MARGIN) * edge:
            return Feedback(f"{found} It is not within {_MARGIN:.0%} of the longest.")
        return Feedback(f"{found} A step that is safe far out is slow near the signal, so WF needs its ramp.", True)

    return Task(
        text=f"This start is **{distance:.1f}** from the origin. With a step of 1, WF's first move would be "
        f"**{move:.0f}** long, nearly through the origin. Find a fixed step with which WF arrives, within "
        f"{_MARGIN:.0%} of the longest such step.",
        query=f"z1={start[0]}&z2={start[1]}&step_wf=0.2&map=loss",
        controls=("step_wf",),
        predict="Work out such a step before anything runs.",
        check=check,
        hints=(
            "WF is thrown out if its first move ends further from the origin than it began, on the other side.",
            "So the move must be shorter than twice the distance. Its length is the step times that of step 1.",
        ),
        solutions=(f"step_wf={0.93 * edge:.3f}",),
    )


LESSON = Lesson(
    name="two-losses",
    title="Two losses",
    page="landscape",
    query="z1=2.5&z2=1.5",
    setup="RWF's pulls lead down a loss that compares the magnitudes themselves. The older WF compares their squares:"
    "\n\n"
    r"${\ell_\text{RWF} \propto \sum_i \big(|a_i^T z| - y_i\big)^2}$ &emsp; "
    r"${\ell_\text{WF} \propto \sum_i \big(|a_i^T z|^2 - y_i^2\big)^2}$"
    "\n\nBoth start twice as far from the origin as $x$. Each keeps a **fixed** step that suits it near the signal: "
    "0.8 for RWF, and 0.2 for WF.",
    terms=(
        (r"Loss $\ell$", "a score of how badly an estimate fits the magnitudes. It is 0 at $x$ and $-x$."),
        (r"Descent, step $\mu$", r"moving downhill again and again, each time by $\mu$ times the slope of the loss."),
        ("WF", "Wirtinger Flow, which is descent on the loss of the squares."),
    ),
    question="With these fixed steps, which of them reaches the signal?",
    guesses=(
        Guess("Only RWF", "WF is thrown out.", True),
        Guess("Only WF, whose loss is smooth", "The creases in RWF's loss do no harm here, but WF's steepness does."),
        Guess("Both", "With a fixed step, WF jumps over its minima."),
    ),
    watch="The red paths are the descents, and the wells are x and −x. Compare the heights of the two surfaces.",
    controls=("ramp",),
    views=("ramp", "power"),
    explain=_explain,
    deeper=r"Far from the signal, the magnitudes hardly count. For Gaussian rows, RWF's slope is then about $z$, and "
    r"WF's about $3\|z\|^2 z$. WF divides its step by $\|x\|^2$, so one step multiplies the estimate by"
    "\n\n$$\n\\text{RWF: } 1 - \\mu \\qquad \\text{WF: } 1 - 3\\mu\\,\\|z\\|^2/\\|x\\|^2\n$$\n\n"
    r"The estimate is thrown out once that factor is below $-1$. For RWF this does not depend on the distance. For "
    r"WF, the safe step shrinks with its square. Candès, Li and Soltanolkotabi therefore take "
    r"$\mu_t = \min(1 - e^{-t/330},\ 0.2)$ for step number $t$: tiny while the estimate may be far off, and longer "
    "once it is near.",
    task=_task,
    takeaway="WF's loss is so steep far from the signal that its step must begin tiny. RWF's needs no such care.",
    recipe=Recipe(SETTINGS, lambda controls: read_scenery(controls).descents()),
)
