"""`rwf-lab solve`: from a user's files of measurements to a result, with a verdict on it."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from rwf_core import InputError
from rwf_core.algorithms import ALGORITHMS
from rwf_core.measurements.choices import STACKINGS, Choices
from rwf_core.measurements.cxi import FocusDistanceNeeded
from rwf_core.measurements.fits import Step
from rwf_core.measurements.loading import Measurements, load_measurements
from rwf_core.measurements.orientation import ORIENTATIONS
from rwf_core.measurements.recovery import Method, Recovery, recover
from rwf_core.measurements.roles import ChoiceNeeded
from rwf_core.measurements.saving import EXTENSIONS, result_file
from rwf_core.solving.options import Options
from rwf_core.solving.results import Status

from ..your_data.pictures import picture_png
from ..your_data.report import outcome
from .output import check_output, is_among, replace_file

_ROLES = ("y", "matrix", "masks", "support", "bad_pixels")


@click.command(context_settings={"show_default": True})
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("-o", "--out", type=click.Path(path_type=Path), required=True, help="The .npz, .mat or .csv to write.")
@click.option("--intensities/--magnitudes", default=None, help="What was measured.  [default: by the array's name]")
@click.option("--centered/--uncentered", default=None, help="Is the zero frequency in the middle of each pattern?")
@click.option("--focus-distance", type=float, metavar="METERS", help="From the focus to the sample, in the near field.")
@click.option("--positions", type=click.Choice(ORIENTATIONS), help="Mirror or swap a scan's positions.")
@click.option("--y", metavar="NAME", help="The array that holds the measurements.")
@click.option("--matrix", metavar="NAME", help="The array that is the matrix.")
@click.option("--masks", metavar="NAME", help="The array that holds the masks.")
@click.option("--support", metavar="NAME", help="The array that is a single pattern's support, or none.")
@click.option("--bad-pixels", metavar="NAME", help="The array that marks bad pixels, or none.")
@click.option("--stacking", type=click.Choice(STACKINGS), help="The axis that counts the masks; single: one 2-D mask.")
@click.option("--constraint", type=click.Choice(["none", "real", "nonnegative"]), help="What is known of the signal.")
@click.option("--algorithm", type=click.Choice(ALGORITHMS), default=Method.algorithm)
@click.option("--max-passes", type=int, help="For each fit.  [default: 1000, or 6000 for a single pattern]")
@click.option("--tol", default=Method.tol, help="Stop at this residual.")
@click.option("--seed", default=Method.seed, help="For the starts, and for which measurements are left out.")
def solve(files: tuple[Path, ...], out: Path, **chosen: Any) -> None:
    """Recover a signal from the measurements in FILES, and say whether to trust it.

    FILES hold magnitudes with their matrix or masks, a single diffraction pattern, or a ptychographic scan:
    as NumPy, MATLAB, HDF5, CXI, TIFF, PNG or text. A NAME may also be a file. A picture goes beside the result.
    """
    choices = {field.name: chosen.pop(field.name) for field in fields(Choices)}
    method = Method(**chosen)
    Options(method.algorithm, max_passes=method.max_passes or 0, tol=method.tol, seed=method.seed)  # checks them
    for role in _ROLES:
        if choices[role] and _is_other_file(path := Path(choices[role])):
            files += () if is_among(path, files) else (path,)
            choices[role] = path.name
    check_output(out, EXTENSIONS, files)
    data = _load(files, choices)
    picture = out.with_suffix(".png") if data.is_picture else None
    if picture:
        picture = picture.with_stem(f"{out.stem}_result") if is_among(picture, files) else picture
        check_output(picture, (".png",), files)
    _say(*data.notes)
    recovery = _recover(data, method)
    result = recovery.result
    if result.status is Status.DIVERGED:
        raise InputError(f"{method.algorithm} diverged, so nothing was written. Try --algorithm auto.")
    replace_file(out, result_file(recovery, out.suffix.lower()))
    if picture:
        replace_file(picture, picture_png(data, result.x, result.extras))
    _say(outcome(data, recovery), *(f"Note: {note}" for note in recovery.notes), f"Verdict: {recovery.verdict}")
    _say(f"Wrote {out} and {picture}." if picture else f"Wrote {out}.")


def _is_other_file(path: Path) -> bool:
    """An array's name has no extension, so a file that happens to share it is not meant."""
    return bool(path.suffix) and os.path.isfile(path)


def _load(files: tuple[Path, ...], choices: dict[str, Any]) -> Measurements:
    try:
        return load_measurements(*files, **choices)
    except FocusDistanceNeeded as error:
        raise InputError(f"{error} The flag is --focus-distance METERS.") from error
    except ChoiceNeeded as error:
        raise InputError(f"{error} The flags are --y NAME, and --matrix, --masks or --support NAME.") from error


def _recover(data: Measurements, method: Method) -> Recovery:
    layout = "{percentage:3.0f}%|{bar:16}| {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=layout, leave=False, miniters=0) as bar:

        def show(step: Step) -> None:
            progress = step.progress
            bar.set_description_str(f"{step.activity}: pass {progress.passes}, residual {progress.residual:.2g}", False)
            bar.update(min(step.share_done, 0.999) - bar.n)

        return recover(data, method, show)


def _say(*lines: str) -> None:
    """Names from a file must not reach the terminal as control codes."""
    for line in lines:
        click.echo("".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in line))
