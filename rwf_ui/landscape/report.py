"""The Landscape page's sentences."""

import numpy as np

from rwf_core.arrays import Array
from rwf_core.studies.landscape import Fate, Landscape

from ..shell.text import number
from .figures import TITLES, basins, heights
from .scenery import Scenery

_ENDINGS = {
    Fate.PLUS_X: ("reaches x in {steps}", "."),
    Fate.MINUS_X: ("reaches −x in {steps}", "."),
    Fate.STUCK: ("is stuck after {steps}", ", where the slope is zero but the signal is wrong. Move the start."),
    Fate.STILL_MOVING: ("has not arrived after {steps}", ". Lengthen a step that creeps; shorten one that bounces."),
    Fate.DIVERGED: ("diverges", ": its step is too long for so steep a slope. Shorten it."),
}


def short_ending(path: Array, fate: Fate) -> str:
    return _ENDINGS[fate][0].format(steps="1 step" if len(path) == 2 else f"{len(path) - 1} steps")


def descents(results: dict[str, tuple[Array, Fate]]) -> str:
    return " ".join(
        f"**{TITLES[name]}** {short_ending(path, fate)}{_ENDINGS[fate][1]}" for name, (path, fate) in results.items()
    )


def growth(scenery: Scenery) -> str:
    landscape, reach = scenery.landscape, scenery.reach
    ratio = heights(landscape, reach, "wf")[1].max() / heights(landscape, reach, "rwf")[1].max()
    rwf, wf = (landscape.loss(4 * landscape.x, name) / landscape.loss(2 * landscape.x, name) for name in ("rwf", "wf"))
    return (
        f"On this square, WF's loss peaks at {number(ratio)} times RWF's. "
        f"From 2x to 4x it grows {wf:.0f}-fold, and RWF's {rwf:.0f}-fold."
    )


def off_the_plot(scenery: Scenery) -> str:
    reach = scenery.reach
    is_off = max(map(abs, scenery.start)) > reach
    return f"The start lies outside the drawn square, which reaches to ±{reach:g}." if is_off else ""


def shares(scenery: Scenery) -> str:
    found = {
        name: np.mean(basins(scenery.landscape, scenery.reach, name, step, scenery.ramps(name))[1] <= Fate.MINUS_X)
        for name, step in scenery.steps.items()
    }
    return f"RWF finds ±x from {found['rwf']:.0%} of the starts, and WF from {found['wf']:.0%}."


def curvature(landscape: Landscape) -> str:
    def span(name: str) -> str:
        values = landscape.curvature(name, np.linspace(0, np.pi, 61))
        low, high = number(values.min()), number(values.max())
        return f"is {low} in every direction" if low == high else f"runs from {low} to {high}"

    return (
        f"At x, the quadratic's curvature {span('quadratic')}. RWF's {span('rwf')}, and WF's {span('wf')}. "
        "The sharpest direction limits the step and the flattest sets the pace, so a round bowl is the fast one."
    )
