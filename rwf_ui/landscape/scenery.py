"""All that the Landscape page's figures show."""

import math
from dataclasses import dataclass

from rwf_core.arrays import Array
from rwf_core.studies.landscape import Fate, Landscape

_USUAL_REACH, _MOST_REACH = 1.4, 4.0  # times ‖x‖. Any wider, and the two wells would merge into a dot.


@dataclass(frozen=True)
class Scenery:
    """`power` is that of the second surface. `ramp` makes WF's step grow to `step_wf`."""

    landscape: Landscape
    power: float
    start: tuple[float, float]
    step_rwf: float
    step_wf: float
    one_scale: bool
    ramp: bool = False

    @property
    def steps(self) -> dict[str, float]:
        return {"rwf": self.step_rwf, "wf": self.step_wf}

    @property
    def reach(self) -> float:
        """Half the width of the drawn square: a round number, which takes in the start if it can."""
        length = self.landscape.length
        unit, wanted = 0.5 if length > 0.5 else 0.1, min(max(map(abs, self.start)), _MOST_REACH * length)
        return math.ceil(max(_USUAL_REACH * length, wanted) / unit) * unit

    def ramps(self, loss: str | float) -> bool:
        return self.ramp and loss == "wf"

    def descents(self) -> dict[str, tuple[Array, Fate]]:
        return {
            name: self.landscape.descend(self.start, name, step, ramp=self.ramps(name))
            for name, step in self.steps.items()
        }
