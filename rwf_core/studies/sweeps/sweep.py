"""What a sweep is: a grid of settings, each tried on several seeded problems."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from ... import checks
from ...checks import InputError
from ...initializers import INITIALIZERS, PAPER_THRESHOLDS
from ...problems.noise import check_noise
from ...problems.simulation import count_measurements
from ...seeds import Stream, generator
from ...solving.options import Options
from ..outcomes import RECOVERED_BELOW

# The error at which a trial has succeeded and ends.
TARGETS = {
    "phase-transition": RECOVERED_BELOW,
    "initialization": RECOVERED_BELOW,
    "noise": 1e-10,
    "step-size": RECOVERED_BELOW,
    "race": 1e-14,
}
# "spectral" is the paper's start for every published algorithm; `auto` is a whole recipe and keeps its own.
STARTS = ("spectral", "own", *INITIALIZERS)
MAX_RUNS = 1_000_000


class Instance(NamedTuple):
    """One simulated problem."""

    n: int
    ratio: float
    noise_level: float
    trial: int


class Variant(NamedTuple):
    """One way to solve it."""

    algorithm: str
    init: str
    step: float | None
    alpha_l: float
    alpha_u: float

    def initializer(self) -> str | None:
        """The `init` argument of `solve`."""
        if self.init == "spectral":
            return None if self.algorithm == "auto" else "rwf"
        return None if self.init == "own" else self.init


@dataclass(frozen=True)
class Sweep:
    experiment: str
    model: str = "real"
    n: tuple[int, ...] = (64,)
    ratios: tuple[float, ...] = (8.0,)
    algorithms: tuple[str, ...] = ("rwf",)
    inits: tuple[str, ...] = ("spectral",)
    noise: str | None = None
    levels: tuple[float, ...] = (0.0,)
    steps: tuple[float, ...] = ()  # none means each algorithm's default
    alpha_l: tuple[float, ...] = PAPER_THRESHOLDS[:1]
    alpha_u: tuple[float, ...] = PAPER_THRESHOLDS[1:]
    trials: int = 10
    max_passes: int = 1000
    all_passes: bool = False  # do not end a trial whose progress has stopped
    seed: int = 0

    def __post_init__(self) -> None:
        checks.choice("experiment", self.experiment, TARGETS)
        checks.integer("trials", self.trials, 1)
        runs = self.trials
        for name in ("n", "ratios", "algorithms", "inits", "levels", "steps", "alpha_l", "alpha_u"):
            values = tuple(dict.fromkeys(getattr(self, name)))
            if not values and name != "steps":
                raise InputError(f"{name} is empty. Choose at least one.")
            if name not in ("algorithms", "inits"):  # 2 and 2.0 must be the same sweep
                values = tuple(checks.integer(name, value, 1) if name == "n" else float(value) for value in values)
            object.__setattr__(self, name, values)
            runs *= max(1, len(values))
        if runs > MAX_RUNS:
            raise InputError(f"This sweep has {runs:,} runs, past the limit of {MAX_RUNS:,}. Split it up.")
        for n, ratio in product(self.n, self.ratios):
            count_measurements(self.model, n, ratio)
        for level in self.levels:
            check_noise(self.noise, level)
        for init in self.inits:
            checks.choice("init", init, STARTS)
        if min(self.alpha_l) >= max(self.alpha_u):
            raise InputError(f"alpha_l = {min(self.alpha_l):g} is not below alpha_u. Lower it.")
        for variant in self.variants():
            self.options(variant, self.seed)

    def instances(self) -> Iterator[Instance]:
        """Trial by trial, so that a whole rough curve appears first and then sharpens."""
        for trial, n, ratio, level in product(range(self.trials), self.n, self.ratios, self.levels):
            yield Instance(n, ratio, level, trial)

    def variants(self) -> list[Variant]:
        grid = product(self.algorithms, self.inits, self.steps or (None,), self.alpha_l, self.alpha_u)
        return [variant for variant in map(Variant._make, grid) if variant.alpha_l < variant.alpha_u]

    def count_runs(self) -> int:
        return self.trials * len(self.n) * len(self.ratios) * len(self.levels) * len(self.variants())

    def problem_seed(self, instance: Instance) -> int:
        """Independent across trials and sizes, shared across noise levels, and short enough for a spreadsheet."""
        m = count_measurements(self.model, instance.n, instance.ratio)
        return int(generator(self.seed, Stream.TRIAL, instance.trial, instance.n, m).integers(10**9))

    def options(self, variant: Variant, seed: int) -> Options:
        return Options(
            variant.algorithm,
            variant.initializer(),
            variant.step,
            max_passes=self.max_passes,
            tol=0.0 if self.all_passes else TARGETS[self.experiment] / 1000,
            seed=seed,
            init_thresholds=(variant.alpha_l, variant.alpha_u),
        )

    def fingerprint(self, trials: int | None = None) -> str:
        """Equal for equal settings, however many the trials. In format 1 it also covered `trials`.

        Stored files depend on it: leave a new field out while it has its default.
        """
        settings = {name: sorted(value) if isinstance(value, tuple) else value for name, value in vars(self).items()}
        del settings["trials"]
        if trials is not None:
            settings["trials"] = trials
        # The letter keeps a spreadsheet from reading it as a number.
        return "s" + hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()[:12]
