"""Sentences that the experiment pages share."""

from rwf_core.problems.models import MODELS
from rwf_core.studies.sweeps.summary import values
from rwf_core.studies.sweeps.trials import Row


def describe(rows: list[Row]) -> str:
    """The settings that all the rows share."""
    fixed = [
        f"{title} = {found[0]:g}"
        for name, title in (("n", "n"), ("ratio", "m/n"), ("sparsity", "sparsity"))
        if len(found := values(rows, name)) == 1 and found[0] is not None
    ]
    trials = len(values(rows, "trial"))
    return ", ".join([MODELS[rows[0].model].label, *fixed, f"{trials} trial{'s' * (trials > 1)} per point."])
