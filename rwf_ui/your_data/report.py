"""Sentences about a recovery, and the script that repeats it."""

import re
from collections.abc import Sequence
from dataclasses import asdict

from rwf_core.measurements.choices import Choices
from rwf_core.measurements.comparison import error_against_truth
from rwf_core.measurements.loading import Measurements
from rwf_core.measurements.recovery import Recovery
from rwf_core.solving.options import Options
from rwf_core.solving.results import Status

from ..shell.text import plain

_CONTROLS = {
    "--intensities": "Set **The measurements are** to Intensities.",
    "--centered": "Set **Zero frequency** to In the middle.",
}
_ENDINGS = {
    Status.CONVERGED: "converged",
    Status.SETTLED: "settled",
    Status.MAX_PASSES: "reached its limit",
    Status.DIVERGED: "diverged",
    Status.CANCELLED: "was stopped",
}


def outcome(data: Measurements, recovery: Recovery) -> str:
    result = recovery.result
    passes = "1 pass" if result.passes == 1 else f"{result.passes} passes"
    ending = f"The fit {_ENDINGS[result.status]} after {passes} and {result.seconds[-1]:.2g} s"
    return f"{ending}, at a residual of {result.residuals[-1]:.2g}. {error_against_truth(data, result.x)}".strip()


def with_page_advice(note: str) -> str:
    """A solver's note as Markdown, naming the page's control where it names a flag."""
    for flag, advice in _CONTROLS.items():
        if found := re.search(rf"Give [^.]*{flag} on the command line\.", note):
            return f"{plain(note[: found.start()])} {advice} {plain(note[found.end() :])}".strip()
    return plain(note)


def script(names: Sequence[str], choices: Choices, recovery: Recovery) -> str:
    """Every name goes in as an ASCII literal, so that none can become code."""
    result, arguments = recovery.result, recovery.arguments
    reading = [
        *map(ascii, names),
        *(f"{name}={_literal(value)}" for name, value in asdict(choices).items() if value is not None),
    ]
    solving = ["data.A.astype(complex)" if recovery.as_complex else "data.A", "data.y"]
    solving += [f"{name}={_literal(value)}" for name, value in arguments.items() if value != getattr(Options, name)]
    if result.status is Status.CANCELLED:  # a lower max_passes would change how a recipe spends its passes
        solving.append(f"callback=lambda progress: progress.passes >= {result.passes}")
    return f'''"""Repeats a recovery from RWF Lab. Run it in the folder that holds the measurements."""

import numpy as np

import rwf_core as rwf

data = rwf.load_measurements({", ".join(reading)})
result = rwf.solve({", ".join(solving)})
print(*data.notes, *result.notes, f"Residual: {{result.residuals[-1]:.3g}}", sep="\\n")
np.savez({_output_name(names)!a}, x=result.x, residual=result.residuals[-1], **result.extras)
'''


def _output_name(inputs: Sequence[str]) -> str:
    name = "result.npz"
    while name in map(str.lower, inputs):
        name = f"new_{name}"
    return name


def _literal(value: object) -> str:
    return f"float('{value}')" if isinstance(value, float) and abs(value) == float("inf") else ascii(value)
