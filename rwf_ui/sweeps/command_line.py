"""A sweep, spelled as a command."""

from rwf_core.studies.sweeps.notation import format_numbers
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.sweep import Sweep


def command_for(settings: Sweep) -> str:
    """The command that runs exactly this sweep. Every word in it is a number or one of our own names."""
    words = ["rwf-lab sweep", settings.experiment]
    own = preset(
        settings.experiment,
        model=settings.model,
        noise=settings.noise,
        algorithms=settings.algorithms,
        sparsity=settings.sparsity,
    )
    for name, value in vars(settings).items():
        is_telling = name in ("model", "n", "ratios", "algorithms", "noise", "trials", "sparsity") and value is not None
        if is_telling or value != getattr(own, name):
            words.append(f"--{name.replace('_', '-')}")
            if isinstance(value, tuple):
                words.append(",".join(value) if isinstance(value[0], str) else format_numbers(value))
            elif value is not True:
                words.append(str(value))
    return " ".join([*words, "--out", f"{settings.experiment}.csv"])


def page_of(experiment: str) -> str:
    """The name of the page that opens an experiment's file."""
    return "race" if experiment == "scaling" else experiment.replace("-", "_")
