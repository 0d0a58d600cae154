"""Sentences about a recovery, and the script that repeats it."""

import re
from collections.abc import Sequence

from rwf_core.instruments import all_parameters
from rwf_core.instruments.common.choices import Choices
from rwf_core.instruments.common.fits import Recovery
from rwf_core.instruments.common.instrument import Measurements
from rwf_core.notes import Note
from rwf_core.recovery.comparison import error_against_truth
from rwf_core.recovery.recovering import FitSettings
from rwf_core.solving.results import Status

from ..shell.text import listed, plain

# By the code of a note.
_CONTROLS = {
    "intensities": "Set **The measurements are** to Intensities.",
    "candidates": "Pick one to go on with it.",
    "centered": "Set **Zero frequency** to In the middle.",
    "uncentered": "Set **Zero frequency** to In the corner.",
}
_ENDINGS = {
    Status.CONVERGED: "converged",
    Status.SETTLED: "settled",
    Status.MAX_PASSES: "reached its limit",
    Status.DIVERGED: "diverged",
    Status.CANCELLED: "was stopped",
}
_LONG = 10  # seconds


def forecast(data: Measurements, settings: FitSettings) -> list[str]:
    """A sentence before a long run, and none before a short one."""
    seconds = data.instrument.forecast(data, settings.arguments(data)) or 0
    if seconds < _LONG:
        return []
    amount = f"{10 * round(seconds / 10)} seconds" if seconds < 100 else f"{seconds / 60:.0f} minutes"
    return [f"This may take up to about {amount}."]


def outcome(data: Measurements, recovery: Recovery) -> str:
    result = recovery.result
    passes = "1 pass" if result.passes == 1 else f"{result.passes} passes"
    ending = f"The fit {_ENDINGS[result.status]} after {passes} and {result.seconds[-1]:.2g} s"
    return f"{ending}, at a residual of {result.residuals[-1]:.2g}. {error_against_truth(data, result.x)}".strip()


def with_page_advice(note: str) -> str:
    """A note as Markdown, naming the page's control where it names a flag."""
    if not (isinstance(note, Note) and note.cure and (advice := _CONTROLS.get(note.code) or _on_controls(note.cure))):
        return plain(note)
    before, _, after = note.partition(note.cure)
    return f"{plain(before)} {advice} {plain(after)}".strip()


def _on_controls(cure: str) -> str:
    flags = re.findall(r"--[\w-]+", cure)
    named = [each for each in all_parameters().values() if each.flag in flags]
    where = ", under More settings" * any(each.is_folded for each in named)
    return f"See {listed([f'**{each.label}**' for each in named])}{where}." if named else ""


def script(names: Sequence[str], choices: Choices, recovery: Recovery) -> str:
    """Every name goes in as an ASCII literal, so that none can become code."""
    reading = [*map(ascii, names), *(f"{name}={_literal(value)}" for name, value in choices.given.items())]
    asked = {name: value for name, value in recovery.asked.items() if value != getattr(FitSettings, name)}
    solving = ["data", *(f"{name}={_literal(value)}" for name, value in asked.items())]
    if recovery.stopped_at:  # a lower max_passes would change how a recipe spends its passes
        solving.append(f"callback=lambda step: (step.fit, step.progress.passes) == {recovery.stopped_at}")
    return f'''"""Repeats a recovery from RWF Lab. Run it in the folder that holds the measurements."""

import numpy as np

import rwf_core as rwf

data = rwf.load_measurements({", ".join(reading)})
found = rwf.recover({", ".join(solving)})
print(*data.notes, *found.notes, found.verdict, sep="\\n")
np.savez({_output_name(names)!a}, x=found.x, residual=found.result.residuals[-1], **found.result.extras)
'''


def _output_name(inputs: Sequence[str]) -> str:
    name = "result.npz"
    while name in map(str.lower, inputs):
        name = f"new_{name}"
    return name


def _literal(value: object) -> str:
    return f"float('{value}')" if isinstance(value, float) and abs(value) == float("inf") else ascii(value)
