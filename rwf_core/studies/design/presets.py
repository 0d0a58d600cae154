"""The published algorithms, as members of the family."""

from ...algorithms import ALGORITHMS
from ...algorithms.base import MINIBATCH
from ...problems.models import MODELS
from .family import Design

N = 64  # unknowns in the score card's problems; up to here a pass costs little more than Python's overhead
LARGEST_BATCH = min(MINIBATCH, N // 2)  # as `solve` has it
PRESET_LABELS = {
    "rwf": "RWF",
    "wf": "WF, constant step",
    "taf": "TAF",
    "raf": "RAF",
    "median-rwf": "Median RWF",
    "minibatch-irwf": "Minibatch IRWF",
}


def presets(model: str) -> dict[str, Design]:
    """Each has its published step and start."""
    chosen = MODELS[model]
    step = {name: ALGORITHMS[name].published_step(chosen) or 1.0 for name in PRESET_LABELS}
    return {
        "rwf": Design(step=step["rwf"]),
        "wf": Design(power=2, step=2 * step["wf"], start="wf"),  # the family's r is divided by p, and WF's is not
        "taf": Design(step=step["taf"], gamma=0.7, start="taf"),
        "raf": Design(step=step["raf"], beta=10 if chosen.is_real else 5, start="raf"),
        "median-rwf": Design(step=step["median-rwf"], misfit=5, start="median"),
        "minibatch-irwf": Design(step=step["minibatch-irwf"], batch=LARGEST_BATCH),
    }


def preset_name(design: Design, model: str) -> str | None:
    return next((name for name, preset in presets(model).items() if preset == design), None)
