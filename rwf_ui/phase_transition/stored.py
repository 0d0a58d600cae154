"""The results that the page opens on. `make stored` runs this module to compute them again."""

import gzip
import shlex
import subprocess
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

from rwf_core.studies.sweeps.notation import parse_numbers
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.results_format import parse, to_csv
from rwf_core.studies.sweeps.sweep import Sweep
from rwf_core.studies.sweeps.trials import Row

from ..sweeps.command_line import command_for

ALGORITHMS = ("rwf", "minibatch-irwf", "twf", "wf", "vamp", "auto")
RATIOS = {"real": "1:6:0.25", "complex": "1:6:0.25", "cdp": "1:8:1"}  # masks come whole
_FOLDER = Path(__file__).with_name("results")


def sweep_of(model: str) -> Sweep:
    ratios = parse_numbers("ratios", RATIOS[model])
    return preset(
        "phase-transition", model=model, n=(128,), ratios=ratios, algorithms=ALGORITHMS, inits=("own",), trials=100
    )


@cache
def rows_of(model: str) -> list[Row]:
    return parse(gzip.decompress((_FOLDER / f"{model}.csv.gz").read_bytes()))[0]


def regenerate(workplace: Path, options: list[str]) -> None:
    """The commands' files stay in `workplace` until all are complete, so an interrupted run resumes."""
    workplace.mkdir(parents=True, exist_ok=True)
    files = {model: workplace / f"{model}.csv" for model in RATIOS}
    for model, file in files.items():
        arguments = [*shlex.split(command_for(sweep_of(model)))[1:], "--out", str(file), *options]
        if failure := subprocess.call([sys.executable, "-m", "rwf_ui.cli", *arguments]):
            sys.exit(failure)
    for model, file in files.items():
        _store(model, parse(file.read_bytes())[0])
    for file in files.values():
        file.unlink()


def _store(model: str, rows: list[Row]) -> None:
    """In order and with three digits, the rows compress to under half the size."""
    ordered = sorted(rows, key=lambda row: (row.ratio, row.trial, ALGORITHMS.index(row.algorithm)))
    short = (replace(row, error=float(f"{row.error:.3g}"), seconds=float(f"{row.seconds:.2g}")) for row in ordered)
    (_FOLDER / f"{model}.csv.gz").write_bytes(gzip.compress(to_csv(short).encode(), mtime=0))


if __name__ == "__main__":
    regenerate(Path("build/stored"), sys.argv[1:])
