"""`rwf-lab sweep`: an experiment at any size, written to a file as it runs."""

from contextlib import closing
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.models import MODELS
from rwf_core.problems.noise import NOISE_MODELS
from rwf_core.studies.sweeps.cluster import connect
from rwf_core.studies.sweeps.notation import parse_numbers
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.results_file import resume
from rwf_core.studies.sweeps.summary import mixed_recipes_note
from rwf_core.studies.sweeps.sweep import STARTS, TARGETS
from rwf_core.studies.sweeps.trials import remaining, run_sweep
from rwf_core.version import VERSION

from ..sweeps.command_line import page_of


def _numbers(_: click.Context, option: click.Parameter, text: str | None) -> tuple[float, ...] | None:
    return None if text is None else parse_numbers(option.opts[0], text)


def _names(_: click.Context, __: click.Parameter, text: str | None) -> tuple[str, ...] | None:
    return None if text is None else tuple(name.strip() for name in text.split(",") if name.strip())


@click.command()
@click.argument("experiment", type=click.Choice(TARGETS))
@click.option("-o", "--out", type=click.Path(path_type=Path), help="The CSV file.  [default: EXPERIMENT.csv]")
@click.option("--paper", is_flag=True, help="Start from the paper's full settings, not the page's quick ones.")
@click.option("--model", type=click.Choice(MODELS), help="The measurements.  [default: real]")
@click.option("--n", callback=_numbers, metavar="LIST", help="Signal lengths.")
@click.option("--ratios", callback=_numbers, metavar="LIST", help="Values of m/n.")
@click.option("--sparsity", type=int, metavar="K", help="The signal has K entries; auto and sparta are told.")
@click.option("--trials", type=int, help="Random problems per setting.")
@click.option("--algorithms", callback=_names, metavar="NAMES", help=f"Of {', '.join(ALGORITHMS)}.")
@click.option("--inits", callback=_names, metavar="NAMES", help=f"Starts, of {', '.join(STARTS)}.")
@click.option("--noise", type=click.Choice(NOISE_MODELS), help="The noise model.")
@click.option("--levels", callback=_numbers, metavar="LIST", help="Noise levels.")
@click.option("--steps", callback=_numbers, metavar="LIST", help="Step sizes.")
@click.option("--alpha-l", callback=_numbers, metavar="LIST", help="Lower thresholds of the RWF start.")
@click.option("--alpha-u", callback=_numbers, metavar="LIST", help="Upper thresholds of the RWF start.")
@click.option("--max-passes", type=int, help="The most passes in a trial.")
@click.option("--all-passes", is_flag=True, help="Do not end a trial whose progress has stopped.")
@click.option("--seed", type=int, help="Another seed draws other problems.  [default: 0]")
@click.option("--jobs", type=click.IntRange(1, 1024), default=1, help="Local cores to use.  [default: 1]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
def sweep(experiment: str, out: Path | None, paper: bool, jobs: int, scheduler: str | None, **chosen: Any) -> None:
    """Run one of the paper's experiments. The same command resumes it, also with more --trials.

    A LIST is numbers and ranges first:last:step, separated by commas, such as 2:6:0.5,8.
    A setting that is not given takes the experiment's own value.
    """
    if scheduler and jobs > 1:
        raise click.UsageError("--jobs and --scheduler exclude each other. Give one of them.")
    settings = preset(experiment, paper, **chosen)
    if scheduler:
        with connect(scheduler):  # before the file is made or changed
            pass
    path = out or Path(f"{experiment}.csv")
    with resume(path, settings) as (done, append):
        will_run_auto = any(v.algorithm == "auto" for _, variants in remaining(settings, done) for v in variants)
        if note := mixed_recipes_note(done, VERSION if will_run_auto else None):
            click.echo(f"Warning: {note}", err=True)
        bar = tqdm(total=settings.count_runs(), initial=len(done), desc=experiment, unit="run", leave=False)
        try:
            with bar, closing(run_sweep(settings, done, jobs, scheduler)) as rows:
                for row in rows:
                    append(row)
                    bar.update()
        except KeyboardInterrupt:
            click.echo(f"Interrupted. The finished rows are in {path}; the same command resumes.", err=True)
            raise
    page = page_of(experiment).replace("_", " ").capitalize()
    click.echo(f"{path} holds all {settings.count_runs()} rows ({len(done)} from before). Open it on the {page} page.")
