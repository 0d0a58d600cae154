"""Statistics over the trials of one setting."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from statistics import fmean, median

import numpy as np

from ...solving.results import Status
from .trials import Row

# Everything that a sweep can vary, apart from the trial.
SETTINGS = (
    "model",
    "n",
    "ratio",
    "noise",
    "noise_level",
    "sparsity",
    "algorithm",
    "init",
    "step",
    "alpha_l",
    "alpha_u",
    "max_passes",
)
_Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Cell:
    """The trials of one setting."""

    rows: list[Row]

    @property
    def successes(self) -> list[Row]:
        return [row for row in self.rows if row.success]

    @property
    def success_rate(self) -> float:
        return len(self.successes) / len(self.rows)

    @property
    def mostly_diverged(self) -> bool:
        return 2 * sum(row.status == Status.DIVERGED for row in self.rows) > len(self.rows)

    @property
    def typical(self) -> Row:
        """The middle trial, with successes ranked by passes and failures after them by error."""
        ranked = sorted(self.rows, key=lambda row: (not row.success, row.passes if row.success else row.error))
        return ranked[len(ranked) // 2]

    def success_interval(self) -> tuple[float, float]:
        """Wilson's 95% interval, which stays honest at rates of 0 and 1."""
        rate, pull = self.success_rate, _Z_95**2 / len(self.rows)
        spread = math.sqrt(pull * rate * (1 - rate) + pull**2 / 4)
        return max(0.0, (rate + pull / 2 - spread) / (1 + pull)), min(1.0, (rate + pull / 2 + spread) / (1 + pull))

    def quantile(self, name: str, share: float = 0.5) -> float:
        return float(np.quantile([getattr(row, name) for row in self.rows], share))

    def mean_of_successes(self, name: str) -> float:
        return fmean(getattr(row, name) for row in self.successes)

    @property
    def error_over_floor(self) -> float | None:
        """The median multiple of the stability theorem's level; None without noise."""
        multiples = [row.error / row.noise_floor for row in self.rows if row.noise_floor]
        return median(multiples) if multiples else None


def cells(rows: Iterable[Row], *names: str) -> dict[tuple, Cell]:
    """The rows grouped by their values of `names`."""
    groups, values_of = defaultdict(list), attrgetter(*names)
    for row in rows:
        groups[values_of(row)].append(row)
    return {key if len(names) > 1 else (key,): Cell(group) for key, group in groups.items()}


def series(rows: Iterable[Row], by: str, along: str) -> dict[str, dict[float, Cell]]:
    """For each value of `by`, the trials at each value of `along`, in rising order."""
    return {
        name: {x: cell for (x,), cell in sorted(cells(group.rows, along).items())}
        for (name,), group in cells(rows, by).items()
    }


def values(rows: Sequence[Row], name: str) -> list:
    """The distinct values of a setting: numbers in rising order, names as they first appear."""
    distinct = list(dict.fromkeys(map(attrgetter(name), rows)))
    return sorted(distinct) if all(isinstance(value, int | float) for value in distinct) else distinct


def mixed_recipes_note(rows: Iterable[Row], about_to_run: str | None = None) -> str | None:
    """A warning if `auto` ran under several versions, counting one that is `about_to_run` it."""
    counts = Counter(row.recipe_version for row in rows if row.recipe_version)
    shares = [f"{count:,} from {version}" for version, count in counts.items()]
    if about_to_run and about_to_run not in counts:
        shares.append(f"the rest from {about_to_run}")
    if len(shares) < 2:
        return None
    return (
        f"The auto rows come from different versions of RWF Lab: {', '.join(shares)}. "
        "Auto changes between releases, so they may mix recipes. For one recipe, run the sweep into a new file."
    )


def growth_exponent(times: dict[float, float]) -> float | None:
    """b in time ≈ a nᵇ, fitted to the larger half of the sizes, since overhead hides the law at small ones."""
    sizes = sorted(times)[(len(times) - 1) // 2 :]
    if len(sizes) < 2 or not all(times[n] > 0 for n in sizes):
        return None
    return float(np.polyfit(np.log(sizes), np.log([times[n] for n in sizes]), 1)[0])


def initialization_axes(rows: Sequence[Row]) -> tuple[str, str]:
    """Which two settings an initialization sweep studies, judged by what it varies."""
    count = {name: len(values(rows, name)) for name in ("n", "ratio", "alpha_l", "alpha_u")}
    if count["alpha_l"] > 1 or count["alpha_u"] > 1:
        return "alpha_l", "alpha_u"
    return "ratio" if count["ratio"] > count["n"] else "n", "init"
