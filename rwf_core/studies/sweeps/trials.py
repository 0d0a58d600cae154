"""Run the trials of a sweep, here, on local cores or on a Dask cluster."""

from collections.abc import Callable, Collection, Generator, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial

from ...problems.simulation import simulate
from ...solving.results import Status
from ...solving.run import Run
from ...threads import one_blas_thread
from ...version import VERSION
from .cluster import on_cluster
from .sweep import TARGETS, Instance, Sweep, Variant

Task = tuple[Instance, list[Variant]]


@dataclass(frozen=True)
class Row:
    """One trial of one algorithm. `seed` is the seed of both `simulate` and `solve`."""

    experiment: str
    model: str
    n: int
    ratio: float
    noise: str | None
    noise_level: float
    algorithm: str
    init: str
    step: float | None
    alpha_l: float
    alpha_u: float
    max_passes: int
    trial: int
    seed: int
    status: str
    success: bool
    passes: int
    error: float
    noise_floor: float
    seconds: float
    sweep: str
    version: str  # of the program that ran it
    sparsity: int | None = None

    @property
    def variant(self) -> Variant:
        return Variant(self.algorithm, self.init, self.step, self.alpha_l, self.alpha_u)

    @property
    def recipe_version(self) -> str | None:
        """The version, where the outcome depends on it. A named algorithm is the same in every release."""
        return self.version if self.algorithm == "auto" else None

    @property
    def key(self) -> tuple[Instance, Variant]:
        return Instance(self.n, self.ratio, self.noise_level, self.trial), self.variant


def remaining(sweep: Sweep, done: Collection[Row] = ()) -> Iterator[Task]:
    finished, variants_at = {row.key for row in done}, cache(sweep.variants_at)
    for instance in sweep.instances():
        variants = variants_at(instance.n, instance.ratio)
        if pending := [variant for variant in variants if (instance, variant) not in finished]:
            yield instance, pending


def run_task(sweep: Sweep, task: Task, checkpoint: Callable[[], None] = lambda: None) -> Iterator[Row]:
    """Solve one problem in each of its ways. `checkpoint` is called every pass, and may raise to abandon."""
    instance, variants = task
    seed, target, fingerprint = sweep.problem_seed(instance), TARGETS[sweep.experiment], sweep.fingerprint()
    problem = simulate(
        sweep.model, instance.n, instance.ratio, sweep.noise, instance.noise_level, seed, sparsity=sweep.sparsity
    )
    for variant in variants:
        run = Run(problem.A, problem.y, sweep.options(variant, seed), problem.x, checkpoint)
        # The error only stops the experimenter's clock; the solver never acts on it.
        while run.status is None and run.errors[-1] > target:
            checkpoint()
            run.advance()
        success = run.errors[-1] <= target
        yield Row(
            experiment=sweep.experiment,
            model=sweep.model,
            noise=sweep.noise,
            max_passes=sweep.max_passes,
            seed=seed,
            status=str(Status.CONVERGED if success else run.status),
            success=success,
            passes=run.passes,
            error=run.errors[-1],
            noise_floor=problem.noise_floor,
            seconds=round(run.seconds[-1], 6),
            sweep=fingerprint,
            version=VERSION,
            sparsity=sweep.sparsity,
            **instance._asdict(),
            **variant._asdict(),
        )


def _work(sweep: Sweep, task: Task) -> list[Row]:
    # With one BLAS thread, workers do not fight over cores, and sums round the same way everywhere.
    # It is not restored, because a worker's other threads may be in the middle of a trial.
    one_blas_thread()
    return list(run_task(sweep, task))


def run_sweep(
    sweep: Sweep, done: Collection[Row] = (), jobs: int = 1, scheduler: str | None = None
) -> Generator[Row, None, None]:
    """The rows that are not yet `done`, as they finish."""
    tasks = remaining(sweep, done)
    if scheduler:
        for rows in on_cluster(partial(_work, sweep), tasks, scheduler):
            yield from rows
    elif jobs == 1:
        with one_blas_thread():
            for task in tasks:
                yield from run_task(sweep, task)
    else:
        yield from _on_cores(sweep, tasks, jobs)


def _on_cores(sweep: Sweep, tasks: Iterable[Task], jobs: int) -> Iterator[Row]:
    from joblib import Parallel, delayed, parallel_config  # slow to import, and only needed here

    with parallel_config("loky", inner_max_num_threads=1, idle_worker_timeout=30):
        for rows in Parallel(jobs, return_as="generator_unordered")(delayed(_work)(sweep, task) for task in tasks):
            yield from rows
