"""What a sweep is: a grid of settings, each tried on several seeded problems."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from ... import checks
from ...algorithms import ALGORITHMS
from ...checks import InputError
from ...initializers import INITIALIZERS, PAPER_THRESHOLDS
from ...operators import as_operator
from ...problems.noise import check_noise
from ...problems.simulation import count_measurements, simulate
from ...seeds import Stream, generator
from ...solving.options import Options
from ...solving.suitability import check_sparsity_use, size_fault
from ..outcomes import RECOVERED_BELOW

# The error at which a trial has succeeded and ends.
TARGETS = {
    "phase-transition": RECOVERED_BELOW,
    "initialization": RECOVERED_BELOW,
    "noise": 1e-10,
    "step-size": RECOVERED_BELOW,
    "race": 1e-14,
    "scaling": RECOVERED_BELOW,
}
# "spectral" is the paper's start, except for the algorithms that are built on their own.
STARTS = ("spectral", "own", *INITIALIZERS)
_KEEP_THEIR_START = ("auto", "vamp", "sparta")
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
            return None if self.algorithm in _KEEP_THEIR_START else "rwf"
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
    sparsity: int | None = None  # of the signal; the algorithms that can use it are told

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
        if self.sparsity is not None:
            object.__setattr__(self, "sparsity", checks.integer("sparsity", self.sparsity, 1, min(self.n)))
        for level in self.levels:
            check_noise(self.noise, level)
        for init in self.inits:
            checks.choice("init", init, STARTS)
        if min(self.alpha_l) >= max(self.alpha_u):
            raise InputError(f"alpha_l = {min(self.alpha_l):g} is not below alpha_u. Lower it.")
        self._check_algorithms()
        for variant in self.variants():
            self.options(variant, self.seed)

    def _check_algorithms(self) -> None:
        sample = as_operator(simulate(self.model, n=2, ratio=4).A)
        usable = [
            name for name, algorithm in ALGORITHMS.items() if algorithm.runs_on(sample) or algorithm.needs_sparsity
        ]
        for name in self.algorithms:
            if name in ALGORITHMS and name not in usable:
                raise InputError(
                    f"algorithm = {name!r} does not run on model = {self.model!r}. Choose one of: {', '.join(usable)}."
                )
            algorithm = ALGORITHMS[checks.choice("algorithm", name, usable)]
            check_sparsity_use(algorithm, self._sparsity_for(name))
            faults = [
                size_fault(algorithm, count_measurements(self.model, n, r), n) for n, r in product(self.n, self.ratios)
            ]
            # Where an algorithm's curve must end is part of what `scaling` shows.
            if all(faults) if self.experiment == "scaling" else any(faults):
                raise InputError(f"algorithm = {name!r} {next(filter(None, faults))}. Lower n, or leave it out.")
        if self.steps and not any(ALGORITHMS[name].steps for name in self.algorithms):
            raise InputError(
                f"algorithms = {','.join(self.algorithms)} has no step size to vary. Choose one that has, such as rwf."
            )

    def instances(self) -> Iterator[Instance]:
        """Trial by trial, so that a whole rough curve appears first and then sharpens."""
        for trial, n, ratio, level in product(range(self.trials), self.n, self.ratios, self.levels):
            yield Instance(n, ratio, level, trial)

    def variants(self) -> list[Variant]:
        """An algorithm that has no step size runs once, whatever the `steps`."""
        return [
            Variant(algorithm, init, step, lower, upper)
            for algorithm, init in product(self.algorithms, self.inits)
            for step in (self.steps if self.steps and ALGORITHMS[algorithm].steps else (None,))
            for lower, upper in product(self.alpha_l, self.alpha_u)
            if lower < upper
        ]

    def variants_at(self, n: int, ratio: float) -> list[Variant]:
        """Without the algorithms that refuse a problem of this size."""
        m = count_measurements(self.model, n, ratio)
        return [variant for variant in self.variants() if ALGORITHMS[variant.algorithm].fits(m, n)]

    def count_runs(self) -> int:
        return (
            self.trials * len(self.levels) * sum(len(self.variants_at(*size)) for size in product(self.n, self.ratios))
        )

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
            sparsity=self._sparsity_for(variant.algorithm),
        )

    def _sparsity_for(self, algorithm: str) -> int | None:
        return self.sparsity if ALGORITHMS[algorithm].takes_sparsity else None

    def fingerprint(self, trials: int | None = None) -> str:
        """Equal for equal settings, however many the trials. In format 1 it also covered `trials`.

        Stored files depend on it: leave a new field out while it has its default.
        """
        settings = {name: sorted(value) if isinstance(value, tuple) else value for name, value in vars(self).items()}
        del settings["trials"]
        if self.sparsity is None:
            del settings["sparsity"]
        if trials is not None:
            settings["trials"] = trials
        # The letter keeps a spreadsheet from reading it as a number.
        return "s" + hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()[:12]
