"""`rwf-lab solve`: from a user's files of measurements to a result, with a verdict on it."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from rwf_core import InputError
from rwf_core.algorithms import ALGORITHMS
from rwf_core.instruments import INSTRUMENTS, all_parameters
from rwf_core.instruments.common.choices import ARRAY_CHOICES, Parameter, ParameterNeeded
from rwf_core.instruments.common.fits import Recovery, Step
from rwf_core.instruments.common.instrument import Measurements
from rwf_core.instruments.common.roles import ChoiceNeeded
from rwf_core.recovery.loading import load_measurements
from rwf_core.recovery.recovering import FitSettings, fit_and_judge
from rwf_core.recovery.saving import EXTENSIONS, result_file
from rwf_core.solving.results import Status

from ..your_data.pictures import picture_png
from ..your_data.report import forecast, outcome
from .output import check_output, is_among, replace_file


class _WithInstruments(click.Command):
    """Each instrument brings its own flags."""

    def get_params(self, context: click.Context) -> list[click.Parameter]:
        kind = click.Option(
            ["--kind"], type=click.Choice(INSTRUMENTS), help="The instrument, if the files do not tell."
        )
        *general, help_flag = super().get_params(context)
        return [*general, kind, *map(_flag, all_parameters().values()), help_flag]


def _flag(parameter: Parameter) -> click.Option:
    kind = click.Choice(parameter.options) if parameter.options else int if parameter.is_whole else float
    users = [each.name for each in INSTRUMENTS.values() if parameter.name in each.heeds()]
    text = f"{parameter.help}  [{', '.join(users)}]"
    return click.Option([parameter.flag], type=kind, metavar="METERS" if parameter.length else None, help=text)


@click.command(cls=_WithInstruments, context_settings={"show_default": True})
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("-o", "--out", type=click.Path(path_type=Path), required=True, help="The .npz, .mat or .csv to write.")
@click.option("--intensities/--magnitudes", default=None, help="What was measured.  [default: by the array's name]")
@click.option("--centered/--uncentered", default=None, help="Is the zero frequency in the middle of each pattern?")
@click.option("--y", metavar="NAME", help="The array that holds the measurements.")
@click.option("--matrix", metavar="NAME", help="The array that is the matrix.")
@click.option("--masks", metavar="NAME", help="The array that holds the masks.")
@click.option("--support", metavar="NAME", help="The array that is a single pattern's support, or none.")
@click.option("--bad-pixels", metavar="NAME", help="The array that marks bad pixels, or none.")
@click.option("--constraint", type=click.Choice(["none", "real", "nonnegative"]), help="What is known of the signal.")
@click.option("--sparsity", type=int, metavar="K", help="At most K entries of the signal are not zero.")
@click.option("--algorithm", type=click.Choice(ALGORITHMS), default=FitSettings.algorithm)
@click.option("--max-passes", type=int, help="For each fit.  [default: what suits the instrument]")
@click.option("--tol", default=FitSettings.tol, help="Stop at this residual.")
@click.option("--seed", default=FitSettings.seed, help="For the starts, and for which measurements are left out.")
def solve(files: tuple[Path, ...], out: Path, **choices: Any) -> None:
    """Recover a signal from the measurements in FILES, and say whether to trust it.

    FILES hold magnitudes with their matrix or masks, a single diffraction pattern, a ptychographic scan,
    a spectrogram, or a point through focus: as NumPy, MATLAB, HDF5, CXI, TIFF, PNG or text. A NAME may also be a file.
    A picture goes beside the result.
    """
    settings = FitSettings(
        **{field.name: choices.pop(field.name) for field in fields(FitSettings) if field.name in choices}
    )
    for role in ARRAY_CHOICES:
        if choices[role] and _is_other_file(path := Path(choices[role])):
            files += () if is_among(path, files) else (path,)
            choices[role] = path.name
    check_output(out, EXTENSIONS, files)
    data = _load(files, choices)
    picture = _beside(out, ".png", files) if data.is_picture else None
    _say(*data.notes, *forecast(data, settings))
    recovery = _recover(data, settings)
    result = recovery.result
    if result.status is Status.DIVERGED:
        raise InputError(f"{settings.algorithm} diverged, so nothing was written. Try --algorithm auto.")
    written = {out: result_file(recovery, out.suffix.lower())}
    written |= {picture: picture_png(data, result.x, result.extras)} if picture else {}
    written |= {_beside(out, end, files): each for end, each in data.instrument.other_files(data, result).items()}
    paths = [replace_file(path, contents) for path, contents in written.items()]
    _say(outcome(data, recovery), *(f"Note: {note}" for note in recovery.notes), f"Verdict: {recovery.verdict}")
    _say(f"Wrote {' and '.join(map(str, paths))}.")


def _beside(out: Path, extension: str, files: tuple[Path, ...]) -> Path:
    path = out.with_suffix(extension)
    path = out.with_name(f"{out.stem}_result{extension}") if is_among(path, files) else path
    check_output(path, (path.suffix,), files)
    return path


def _is_other_file(path: Path) -> bool:
    """An array's name has no extension, so a file that happens to share it is not meant."""
    return bool(path.suffix) and os.path.isfile(path)


def _load(files: tuple[Path, ...], choices: dict[str, Any]) -> Measurements:
    try:
        return load_measurements(*files, **choices)
    except ParameterNeeded as error:
        flags = ", ".join(each.flag + " METERS" * bool(each.length) for each in error.parameters)
        raise InputError(f"{error} The {'flag is' if len(error.parameters) == 1 else 'flags are'} {flags}.") from error
    except ChoiceNeeded as error:
        raise InputError(f"{error} The flags are --y NAME, and --matrix, --masks or --support NAME.") from error


def _recover(data: Measurements, settings: FitSettings) -> Recovery:
    layout = "{percentage:3.0f}%|{bar:16}| {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=layout, leave=False, miniters=0) as bar:

        def show(step: Step) -> None:
            progress = step.progress
            bar.set_description_str(f"{step.activity}: pass {progress.passes}, residual {progress.residual:.2g}", False)
            bar.update(min(step.share_done, 0.999) - bar.n)

        return fit_and_judge(data, settings, show)


def _say(*lines: str) -> None:
    """Names from a file must not reach the terminal as control codes."""
    for line in lines:
        click.echo("".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in line))
