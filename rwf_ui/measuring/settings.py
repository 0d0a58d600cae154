"""The settings of the page on measuring. The board is the control of them all."""

from dataclasses import dataclass
from typing import Any

from rwf_core.studies.measuring import MOST_MEASUREMENTS, Circle, Plane, Point

from ..shell.controls import Controls
from ..shell.setting_kinds import Choice, Number, Setting, Switch

REACH = 4.0  # of each coordinate; the board zooms out to show this much
MOST_STEPS = 500


@dataclass(frozen=True)
class Numbers(Setting):
    """Some numbers with commas between them."""

    each: Number
    fewest: int
    most: int

    def parse(self, text: str) -> tuple[float, ...]:
        parts = text.split(",", self.most)
        count = f"{self.fewest} to {self.most}" if self.fewest < self.most else str(self.most)
        allowed = f"{count} numbers from {self.each.low:g} to {self.each.high:g}, with commas between them"
        try:
            values = tuple(self.each.parse(part) or 0.0 for part in parts)
        except ValueError:
            raise ValueError(allowed) from None
        if not self.fewest <= len(values) <= self.most:
            raise ValueError(allowed)
        return values

    def encode(self, value: tuple[float, ...]) -> str:
        return ",".join(map(self.each.encode, value))

    def draw(self, value: Any, **common: Any) -> None:
        """It has no widget, only handles on the board."""


def _point(name: str, label: str, default: Point, help: str) -> Numbers:
    return Numbers(name, label, default, help, Number("", "", 0.0, "", -REACH, REACH), 2, 2)


SETTINGS = (
    Choice(
        "view",
        "View",
        "lines",
        "What the magnitudes leave open, how an estimate finds x, or one complex measurement.",
        {"lines": "Measure", "steps": "Recover", "circle": "Complex"},
    ),
    _point("x", "The signal x", (1.7, 1.15), "Its two entries."),
    Numbers(
        "angles",
        "The measurements",
        (345.0, 85.0),
        "The direction of each, in degrees.",
        Number("", "", 0.0, "", 0.0, 360.0),
        1,
        MOST_MEASUREMENTS,
    ),
    Number("noise", "Noise", 0.0, "The standard deviation of what is added to each magnitude.", 0.0, 0.5),
    _point("z", "The estimate z", (0.7, 1.95), "Where it starts."),
    Choice("method", "Method", "rwf", "All lines at once, or one at a time.", {"rwf": "RWF", "kaczmarz": "Kaczmarz"}),
    Number("steps", "Steps", 0, "How many the estimate has taken from its start.", 0, MOST_STEPS),
    Switch("shade", "Shade the loss", False, "Deeper blue is a better fit."),
    _point("first", "The entry x₁", (1.1, -0.2), "Its real and imaginary parts, before the turn."),
    _point("second", "The entry x₂", (0.15, 0.95), "Its real and imaginary parts, before the turn."),
    Number("turn", "Turn all of x", 0.0, "Both entries turn by this many degrees.", 0.0, 360.0),
    _point("estimate", "The estimate's measurement", (-1.6, 1.45), "The real and imaginary parts of a* z."),
)


@dataclass(frozen=True)
class Scene:
    plane: Plane
    start: Point
    circle: Circle


def read_scene(controls: Controls) -> Scene:
    first, second, estimate = (complex(*controls[name]) for name in ("first", "second", "estimate"))
    plane = Plane(controls["x"], controls["angles"], controls["noise"])
    return Scene(plane, controls["z"], Circle((first, second), controls["turn"], estimate))
