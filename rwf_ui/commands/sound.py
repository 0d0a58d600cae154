"""`rwf-lab sound`: the Sound page's demonstration, from a file to a file."""

from pathlib import Path

import click
import numpy as np
from tqdm import tqdm

from rwf_core import InputError, checks
from rwf_core.files.audio import EXTENSIONS, read_sound, sound_bytes
from rwf_core.files.formats import blamed_on
from rwf_core.instruments.sound.likeness import decibels
from rwf_core.solving.results import Result, Status
from rwf_core.studies.sound.experiment import ALGORITHM_NAMES, USUAL_WINDOW_MS, Experiment, window_for

from .output import check_output, replace_file

_BITS = 24  # so that a quiet recording keeps its detail


@click.command(context_settings={"show_default": True})
@click.argument("recording", type=click.Path(path_type=Path))
@click.option("-o", "--out", type=click.Path(path_type=Path), required=True, help="The .wav or .flac to write.")
@click.option("--window", type=int, help=f"In samples.  [default: the longest power of two in {USUAL_WINDOW_MS} ms]")
@click.option("--hop", type=int, help="Samples from one frame to the next.  [default: a quarter of the window]")
@click.option("--algorithm", type=click.Choice(ALGORITHM_NAMES), default="auto", help="altmin is Griffin and Lim's.")
@click.option("--max-passes", default=200, help="The most passes over the spectrogram.")
@click.option("--seed", default=0, help="For the starting phases.")
def sound(
    recording: Path, out: Path, window: int | None, hop: int | None, algorithm: str, max_passes: int, seed: int
) -> None:
    """Drop the phases of RECORDING's spectrogram, and recover the sound without them.

    RECORDING is WAV, FLAC, Ogg or MP3. Its channels are mixed into one.
    """
    check_output(out, EXTENSIONS, [recording])
    checks.integer("max_passes", max_passes, 0)
    with blamed_on(recording.name):
        original = read_sound(recording)
    for note in original.notes:
        click.echo(note)
    window = window_for(original.rate) if window is None else window
    experiment = Experiment(original, window, max(window // 4, 1) if hop is None else hop)
    click.echo(f"Window {window}, hop {experiment.A.hop}: {experiment.ratio:.2f} magnitudes for each sample.")
    result = _recover(experiment, algorithm, max_passes, seed)
    if result.status is Status.DIVERGED:
        raise InputError(f"{algorithm} diverged, so nothing was written. Try --algorithm auto.")
    samples = experiment.samples_of(result.x)
    click.echo(
        f"{algorithm}: after {result.passes} passes and {result.seconds[-1]:.3g} s, the sound fits the spectrogram to "
        f"{decibels(result.residuals[-1]):.1f} dB, and the original's between the frames to "
        f"{decibels(experiment.error(samples)):.1f} dB."
    )
    for note in result.notes:
        click.echo(f"Note: {note}")
    if (peak := np.abs(samples).max()) > 1:
        samples /= peak
        click.echo(f"It was turned down by {decibels(peak):.2g} dB, since its peaks would have been clipped.")
    replace_file(out, sound_bytes(samples, original.rate, out.suffix.lower(), _BITS))
    click.echo(f"Wrote {out} ({original.seconds:.3g} s at {original.rate} Hz).")


def _recover(experiment: Experiment, algorithm: str, max_passes: int, seed: int) -> Result:
    with tqdm(total=max_passes, desc=algorithm, unit="pass", leave=False, postfix="finding a start") as bar:
        run = experiment.start(algorithm, max_passes, seed)
        while run.status is None:
            run.advance()
            bar.set_postfix_str(f"misfit {decibels(run.residuals[-1]):.1f} dB", refresh=False)
            bar.update()
    return run.result()
