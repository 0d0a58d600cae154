"""Two short lessons in the plane: what magnitudes leave open, and how RWF guesses the signs."""

import cmath
import math
from random import Random

import numpy as np

from rwf_core.studies.measuring import ARRIVED, Ending, Plane, Point

from ...measuring.settings import SETTINGS, Scene, read_scene
from ...shell.text import listed
from ..lesson import Answer, Feedback, Guess, Lesson, Recipe, Task

SCENE = Recipe(SETTINGS, read_scene)
_CLOSE = 0.06  # in a magnitude: five pixels on a phone, and more than one press of an arrow key
_TRAPPING = (200, 75, 285, 160)  # degrees from x; a fifth of all directions then lead to a false minimum


def polar(size: float, degrees: float) -> Point:
    point = cmath.rect(size, math.radians(degrees))
    return round(point.real, 2), round(point.imag, 2)


def in_link(numbers: tuple[float, ...]) -> str:
    return ",".join(f"{number:g}" for number in numbers)


def _magnitudes(plane: Plane) -> str:
    return listed([f"{y:.2f}" for y in plane.y])


def _explain_lines(scene: Scene) -> str:
    count, m = scene.plane.count_fits(), len(scene.plane.angles)
    left = "whole lines" if count == math.inf else f"{count:.0f} points"
    return (
        "A magnitude loses its sign, so it allows two lines, and two pairs of lines cross in four points. A third "
        f"pair passes through $x$ and $-x$, but misses the other two. With $m = {m}$ as drawn, {left} are left."
    )


def _find_signal(seed: int) -> Task[Scene]:
    rng = Random(seed)
    first = rng.randrange(360)
    angles = tuple((first + turn + rng.randint(-12, 12)) % 360 for turn in (0, 120, 240))
    hidden = Plane(polar(rng.uniform(1.3, 1.9), rng.uniform(0, 360)), angles)

    def check(scene: Scene, _: Answer) -> Feedback:
        matches = int(np.sum(np.abs(scene.plane.y - hidden.y.round(2)) <= _CLOSE))
        if matches < len(angles):
            return Feedback(f"This point gives {_magnitudes(scene.plane)}, which matches {matches} of the three.")
        return Feedback("That is the hidden signal, or its negative. You have done phase retrieval by hand.", True)

    return Task(
        text=f"A hidden signal gave the magnitudes $y_1, y_2, y_3$ = **{_magnitudes(hidden)}**. "
        f"Drag $x$ to a point that gives the same, each to within {_CLOSE}.",
        query=f"angles={in_link(angles)}&x=0.3,0.4",
        controls=("x",),
        check=check,
        hints=(
            "Get $y_1$ right first. Then slide $x$ along the orange line that it lies on, which leaves $y_1$ as it is.",
            "Two places on that line give the right $y_2$. Only one of them also gives the right $y_3$.",
        ),
        solutions=(f"x={in_link(hidden.x)}",),
    )


LINES = Lesson(
    name="magnitudes",
    title="What a magnitude tells",
    page="measuring",
    query="view=lines&angles=345,85",
    terms=(
        ("Signal $x$", "the list of $n$ unknown numbers. Here $n = 2$, so it is a point in a plane."),
        ("Row $a_i$", "a known list of $n$ weights, drawn as an arrow. The $m$ rows make up the matrix $A$."),
        ("$a_i^T x$", "the weighted sum of the entries of $x$. It is the shadow that $x$ casts along $a_i$."),
        ("Magnitude $y_i = |a_i^T x|$", "what measurement number $i$ records: that sum, without its sign."),
    ),
    setup="Two ordinary equations are enough to fix two unknowns. We take $m = 2$ measurements of a signal with "
    "$n = 2$ entries, in two different directions, but keep only their magnitudes.",
    question="How many points of the plane have those same two magnitudes?",
    guesses=(
        Guess("Only the signal", "That would take the two signs as well."),
        Guess("Two: the signal and its negative", "Each of the two signs can be flipped on its own."),
        Guess("Four", "There is one for each choice of the two signs.", True),
    ),
    watch="Each color marks all points that fit one magnitude. Count the crossings, and then add a measurement.",
    controls=("angles",),
    views=("angles",),
    explain=_explain_lines,
    deeper=r"Suppose that another point $z$ has the same magnitudes. Then each row has $a_i^T z = a_i^T x$ or "
    r"$a_i^T z = -a_i^T x$, so it is at right angles to $z - x$ or to $z + x$. In $n$ dimensions, at most $n - 1$ "
    r"rows in general position are at right angles to one vector that is not zero. With $m \ge 2n - 1$, one of the two "
    r"groups has $n$ rows, so $z = x$ or $z = -x$. For $n = 2$ that takes three rows, no two of them parallel. "
    r"No number of rows tells $x$ from $-x$, so either counts as the answer.",
    task=_find_signal,
    takeaway="A magnitude allows two lines. Enough of them leave only x and −x.",
    recipe=SCENE,
)


def _explain_pulls(scene: Scene) -> str:
    plane = scene.plane
    wrong = int(np.sum((plane.A @ scene.start) * (plane.A @ plane.x) < 0))
    return (
        f"At the start, {wrong} of the {len(plane.angles)} pulls aims at a line that $x$ is not on. But the mean of "
        "all pulls carries $z$ past the middle of that pair, and the signs are guessed anew at every step. "
        "From then on, every pull aims at a line through $x$."
    )


def _find_trap(seed: int) -> Task[Scene]:
    rng = Random(seed)
    turn = rng.randrange(360)
    angles = tuple((turn + angle + rng.randint(-2, 2)) % 360 for angle in _TRAPPING)
    plane = Plane(polar(rng.uniform(1.7, 1.9), turn), angles)
    trap = tuple(plane.false_minima()[0].round(2))

    def check(scene: Scene, _: Answer) -> Feedback:
        end, ending = scene.plane.ending(scene.start)
        if ending in (Ending.SIGNAL, Ending.NEGATIVE):
            return Feedback(f"From this start, RWF arrives at ${'-' * (ending is Ending.NEGATIVE)}x$.")
        if all(math.dist(end, each) > ARRIVED for each in scene.plane.false_minima()):
            return Feedback("Here $z$ is just as near to both lines of a pair, so it has no sign to guess.")
        return Feedback("Press Run: the pulls cancel at a **false minimum**. So the start matters.", True)

    return Task(
        text="Wrong guesses do not always mend. Drop $z$ at a start from which RWF reaches neither $x$ nor $-x$.",
        query=f"x={in_link(plane.x)}&angles={in_link(plane.angles)}&z={in_link(polar(0.6, turn + 30))}",
        controls=("z", "steps", "shade"),
        check=check,
        hints=(
            "Drag $z$ around, and watch the blue arrow. RWF stops where it shrinks to nothing.",
            "Tick **Shade the loss**, and look for a shallow dip, about equally far from $x$ and $-x$.",
        ),
        solutions=(f"z={in_link(trap)}",),
    )


PULLS = Lesson(
    name="pulls",
    title="Guessing the signs",
    page="measuring",
    query="view=steps&x=1.7,1.15&angles=330,85,175,215&z=0.3,1.5",
    terms=(
        ("Estimate $z$", "our current guess at the signal."),
        ("Pull", "the shortest way from $z$ to the nearer of a measurement's two lines."),
        ("RWF", "Reshaped Wirtinger Flow. At each step, it moves $z$ by the mean of the pulls."),
    ),
    setup="With thousands of unknowns, we cannot try every choice of signs. So we drop an estimate $z$ somewhere, and "
    "guess that of each pair of lines, the one nearer to $z$ is the right one. Here there are four pairs, and one "
    "of the four guesses is wrong.",
    question="Where does RWF take the estimate?",
    guesses=(
        Guess("To a compromise that misses the signal", "It would, if it had to keep its first guesses."),
        Guess("Exactly to the signal", "The wrong guess mends itself on the way.", True),
        Guess("Back and forth between two lines, forever", "No step makes the fit worse, so it settles."),
    ),
    watch="The nearer line of each pair is solid. Press **Step** a few times, and watch the orange pair.",
    controls=("steps", "shade"),
    views=("steps", "shade"),
    explain=_explain_pulls,
    deeper=r"For a row of length 1, the nearer line is $|a_i^T z| - y_i$ away, up to sign. Half the mean square of "
    r"these distances is the **loss** $\ell(z) = \frac{1}{2m}\sum_i (|a_i^T z| - y_i)^2$. Its slope is "
    r"$\frac1m \sum_i \big(a_i^T z - y_i \operatorname{sign}(a_i^T z)\big) a_i$, which is minus the mean pull. So the "
    r"step goes downhill. While the signs stay the same, the loss is a bowl. If they are those of $x$, its bottom is "
    r"$x$. If not, $z$ either meets a change of sign on its way down, or comes to rest in a false minimum.",
    task=_find_trap,
    takeaway="RWF guesses each lost sign from its estimate, and steps by the mean pull.",
    recipe=SCENE,
)
