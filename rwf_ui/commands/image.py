"""`rwf-lab image`: the Image page's demonstration, from a file to a file."""

import os
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from rwf_core import InputError
from rwf_core.algorithms import ALGORITHMS
from rwf_core.arrays import Array
from rwf_core.imaging.loading import read_picture
from rwf_core.imaging.pixels import to_png
from rwf_core.imaging.quality import quality
from rwf_core.imaging.reconstruction import MODES, Method
from rwf_core.imaging.runs import ImageResult
from rwf_core.imaging.settings import MAX_MASKS, MAX_SIDE, ImageSettings
from rwf_core.imaging.shot import Shot
from rwf_core.initializers import INITIALIZERS
from rwf_core.instruments.masks.coded_diffraction import MASK_LEVELS
from rwf_core.instruments.masks.operator import DiffractionOperator
from rwf_core.solving.results import Status

_DEFAULT = ImageSettings()
_ALGORITHMS = [
    name
    for name, algorithm in ALGORITHMS.items()
    if algorithm.needs <= DiffractionOperator.offers and not (algorithm.needs_sparsity or algorithm.largest)
]


@click.command(context_settings={"show_default": True})
@click.argument("picture", type=click.Path(path_type=Path))
@click.option("-o", "--out", type=click.Path(path_type=Path), required=True, help="The PNG file to write.")
@click.option("--masks", default=_DEFAULT.masks, help=f"Number of masks, 1 to {MAX_MASKS}.")
@click.option("--size", default=_DEFAULT.size, help=f"Working size: the long side in pixels, up to {MAX_SIDE}.")
@click.option("--gray", is_flag=True, help="One channel in place of three.")
@click.option("--mask-kind", type=click.Choice(MASK_LEVELS), default=_DEFAULT.mask_kind)
@click.option("--photons", type=float, help="Mean photons per detector pixel.  [default: no noise]")
@click.option(
    "--mode",
    type=click.Choice(MODES),
    default=_DEFAULT.mode,
    help="picture: a flat start and real, non-negative values. "
    "smooth: also little total variation, for few masks or photons. paper: no prior knowledge. "
    "phase: the picture is the phase of a transparent specimen.",
)
@click.option("--smoothing", default=_DEFAULT.smoothing, help="With --mode smooth: multiplies the weight of the prior.")
@click.option("--algorithm", type=click.Choice(_ALGORITHMS), default=_DEFAULT.algorithm)
@click.option("--step", type=float, help="Step size.  [default: the algorithm's own]")
@click.option("--init", type=click.Choice(INITIALIZERS), help="The start.  [default: the mode's own]")
@click.option("--compare", type=click.Choice(_ALGORITHMS), help="A second algorithm, whose error is reported too.")
@click.option("--beside", type=click.Choice(MODES), help="A second mode, whose error is reported too.")
@click.option("--max-passes", default=_DEFAULT.max_passes, help="The most passes over the data.")
@click.option("--tol", default=_DEFAULT.tol, help="Stop at this relative misfit.")
@click.option("--seed", default=_DEFAULT.seed, help="For the masks and the noise.")
def image(picture: Path, out: Path, **chosen: Any) -> None:
    """Simulate coded diffraction patterns of PICTURE, and rebuild it from them."""
    settings = ImageSettings(**chosen)
    _check_output(out, picture)
    loaded = read_picture(picture, settings.size)
    for note in loaded.notes:
        click.echo(note)
    original = settings.original(loaded)
    shot = settings.measure(original)
    methods = settings.methods()
    for place, method in enumerate(methods):
        name = method.options.algorithm + (f" ({method.mode})" if methods[0].mode != methods[-1].mode else "")
        result = _rebuild(shot, method, original)
        if place == 0:
            if result.status is Status.DIVERGED:
                raise InputError(f"{name} diverged, so nothing was written. Try a smaller --step.")
            _replace(out, to_png(result.image, loaded.is_deep))
        click.echo(
            f"{name}: {result.status} after {result.passes} passes and {result.seconds[-1]:.2f} s, "
            f"relative error {result.errors[-1]:.2e}, {quality(result.image, original, loaded.bits).text}"  # type: ignore[index]
        )
    if settings.mode == "phase":
        click.echo("The original supplied one constant phase per channel, which magnitudes cannot reveal.")
    if settings.mode == "smooth":
        click.echo("This mode uses prior knowledge: a picture is real, non-negative and mostly smooth.")
    click.echo(f"Wrote {out} ({original.shape[1]}x{original.shape[0]}).")


def _rebuild(shot: Shot, method: Method, original: Array) -> ImageResult:
    options = method.options
    with tqdm(total=options.max_passes, desc=options.algorithm, unit="pass", leave=False) as bar:
        run = method.start(shot, original)
        while run.status is None:
            run.advance()
            bar.set_postfix_str(f"misfit {run.residual(run.passes):.1e}", refresh=False)
            bar.update()
    return run.result(original)


def _check_output(out: Path, picture: Path) -> None:
    """Before the work, so that none of it is wasted."""
    if out.suffix.lower() != ".png" or out.is_dir():
        raise InputError(f"--out {str(out)!r} is not a PNG file. Give a file name that ends in .png.")
    if not out.parent.is_dir() or not os.access(out.parent, os.W_OK):
        raise InputError(f"--out {str(out)!r} is not in a folder that can be written. Choose another.")
    if out.exists() and picture.exists() and out.samefile(picture):
        raise InputError(f"--out {str(out)!r} is the picture itself. Choose another name.")


def _replace(path: Path, data: bytes) -> None:
    """The file is either as it was or whole, whatever interrupts the writing."""
    path = path.resolve()
    draft = path.with_name(f".rwf-lab-{os.getpid()}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
