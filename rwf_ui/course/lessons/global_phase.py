"""A complex magnitude is a circle, and turning all of the signal changes none."""

import cmath
import math
from random import Random

from ...measuring.settings import Scene
from ..lesson import Answer, Feedback, Guess, Lesson, Task
from .measuring import SCENE, in_link, polar

_CLOSE_DEGREES = 4  # about eight pixels along the circle on a phone


def _explain_turn(scene: Scene) -> str:
    return (
        f"Both arrows turn together, so their sum turns too, and keeps its length of {abs(scene.circle.u):.2f}. "
        "That holds for any weights, so no measurement can reveal this **global phase**. We therefore turn an "
        "estimate to match $x$ as well as it can, before we take its relative error."
    )


def _find_turn(seed: int) -> Task[Scene]:
    rng = Random(seed)
    middle, spread, turn = rng.uniform(0, 360), rng.uniform(30, 50), rng.randint(40, 320)
    first, second = polar(1.1, middle - spread), polar(0.85, middle + spread)
    estimate = polar(2.0, math.degrees(cmath.phase(complex(*first) + complex(*second))) + turn)

    def check(scene: Scene, _: Answer) -> Feedback:
        circle = scene.circle
        gap = f"The two are {abs(circle.u - circle.estimate):.2f} apart."
        if abs(math.degrees(cmath.phase(circle.u / circle.estimate))) > _CLOSE_DEGREES:
            return Feedback(f"{gap} Another turn brings them nearer.")
        return Feedback(f"{gap} The nearest point has the phase of $a^*z$, and that is the phase RWF guesses.", True)

    return Task(
        text="An estimate $z$ gives the measurement $a^*z$. Turn all of $x$ until $a^*x$ is as near to that as it can "
        f"be, to within {_CLOSE_DEGREES}°.",
        query=f"first={in_link(first)}&second={in_link(second)}&estimate={in_link(estimate)}",
        controls=("turn",),
        check=check,
        hints=("The nearest point of a circle lies on the line from its center.",),
        solutions=(f"turn={turn}",),
    )


LESSON = Lesson(
    name="global-phase",
    title="Complex measurements",
    page="measuring",
    query="view=circle",
    terms=(
        ("Complex number", "an arrow in a plane. Its length is its magnitude, and its angle is its phase."),
        ("$a^* x$", "the weighted sum of complex entries, in place of $a^T x$. Arrows add tip to tail."),
    ),
    setup="Light is a wave, so its signal has complex entries, and a detector loses a whole angle, not just a sign. "
    "This signal has two entries, $x_1$ and $x_2$. We measure the length of their sum, $y = |a^* x| = |x_1 + x_2|$.",
    question="Both entries are turned by 90°. What happens to the magnitude?",
    guesses=(
        Guess("It falls to zero", "That takes two equal entries that point opposite ways."),
        Guess("It stays the same", "Only the angle between the entries counts.", True),
        Guess("It depends on the entries", "It would if only one of them were turned."),
    ),
    watch="Drag $a^*x$ along the circle, which turns both entries. Then drag $x_2$ alone.",
    controls=("turn", "second", "estimate"),
    views=("turn", "second", "estimate"),
    explain=_explain_turn,
    deeper=r"To turn by $\varphi$ is to multiply by $e^{i\varphi}$. The sum is linear, so "
    r"$|a^*(e^{i\varphi}x)| = |e^{i\varphi}|\,|a^*x| = |a^*x|$. The relative error of $z$ is therefore "
    r"$\min_\varphi \|z - e^{i\varphi}x\| / \|x\|$. A real signal can only turn by 0 or 180°, which gives $\pm x$. "
    r"Of the circle of radius $y$, the point nearest to $u = a^*z$ is $y\,u/|u|$, as $y \operatorname{sign}(u)$ was on "
    "the nearer line.",
    task=_find_turn,
    takeaway="Turning all of x changes no magnitude, so x is only found up to a global phase.",
    recipe=SCENE,
)
