"""The core against its peer, and against the bare arithmetic that it cannot avoid."""

import resource
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from timeit import timeit
from typing import Any

import numpy as np
import scipy.fft
from solvephase.algorithms.wirtinger import wirtinger
from solvephase.operators import CodedDiffractionOperator, MatrixOperator

import rwf_core as rwf
from rwf_core.arrays import Array
from rwf_core.imaging.pixels import resized
from rwf_core.imaging.samples import load_sample
from rwf_core.solving.options import Options
from rwf_core.solving.run import Run
from rwf_core.threads import workers_for

from .measure import Figure, best_times, seconds

GOAL = 1e-9
Solver = Callable[[], Array]


def photograph(width: int, height: int, color: bool = False) -> Array:
    channels = [resized(channel, (width, height)) for channel in np.moveaxis(load_sample("cat", 2048).pixels, -1, 0)]
    return np.stack(channels, -1) if color else channels[1]


def fastest_peer(operator: Any, y: Array, x: Array) -> tuple[str, Solver]:
    """The quickest of its methods, each at the loosest tolerance that reaches the goal."""

    def run(method: str, tol: float) -> Array:
        return np.asarray(wirtinger(operator, y, magnitudes=True, method=method, tol=tol, seed=0).x)

    timed = {}
    for method in ("raf", "taf", "lbfgs"):
        for tol in (1e-9, 3e-10, 1e-10, 1e-11):
            found: list[Array] = []
            time = seconds(lambda: found.append(run(method, tol)))  # noqa: B023
            if rwf.relative_error(found[0], x) <= GOAL:
                timed[time] = method, partial(run, method, tol)
                break
    return timed[min(timed)]


def race(cases: dict[str, tuple[Solver, float]], operator: Any, y: Array, x: Array) -> Iterator[Figure]:
    method, peer = fastest_peer(operator, y, x)
    theirs, *times = best_times(peer, *(solver for solver, _ in cases.values()), rounds=3)
    for (case, (solver, target)), ours in zip(cases.items(), times, strict=True):
        if (error := rwf.relative_error(solver(), x)) > GOAL:
            raise RuntimeError(f"{case} ended at error {error:.1e}")
        yield Figure(case, theirs / ours, "× the peer's speed", f"{ours:.2f} s; {method} {theirs:.2f} s", target)


def against_the_peer() -> Iterator[Figure]:
    p = rwf.simulate("complex", 1000, 8)
    cases: dict[str, tuple[Solver, float]] = {
        "`solve`, complex Gaussian, n = 1000, m = 8n": (lambda: rwf.solve(p.A, p.y).x, 10)
    }
    yield from race(cases, MatrixOperator(p.A), p.y, p.x)
    picture = photograph(512, 512)
    shot = rwf.measure_image(picture, 6)
    masks, y = shot.masks, shot.magnitudes[0]
    cases = {
        "`solve`, CDP 512×512, L = 6": (lambda: rwf.solve(rwf.CodedDiffraction(masks), y).x, 15),
        "`reconstruct_image`, the same data (uses prior knowledge)": (lambda: rwf.reconstruct_image(shot).image, 50),
    }
    yield from race(cases, CodedDiffractionOperator(masks), y, picture)


def cost_of_a_pass() -> Iterator[Figure]:
    shot = rwf.measure_image(photograph(1920, 1080), 6)
    run = Run(shot.A, shot.magnitudes[0], Options("irwf", "flat", tol=0))
    wave = np.ones((1080, 1920), complex)

    def transforms() -> None:
        for transform in 6 * (scipy.fft.fft2, scipy.fft.ifft2):
            transform(wave, overwrite_x=True, workers=workers_for(wave.size))

    ours, bare = best_times(run.advance, transforms, rounds=12)
    detail = f"{ours:.3f} s; {bare:.3f} s, in place and on all cores"
    yield Figure("One IRWF pass at 1920×1080, L = 6", ours / bare, "× its 2L FFTs", detail, at_most=1.5)

    p = rwf.simulate("real", 1000, 8)
    A, run = np.asarray(p.A), Run(p.A, p.y, Options("minibatch-irwf", tol=0))
    ours, bare = best_times(
        partial(timeit, run.advance, number=10), partial(timeit, lambda: A.T @ (A @ p.x), number=10), rounds=30
    )
    detail = f"{100 * ours:.1f} ms; {100 * bare:.1f} ms, on all cores"
    yield Figure("One minibatch IRWF pass, real, n = 1000, m = 8n", ours / bare, "× two products", detail, at_most=1.5)


def scaling() -> Iterator[Figure]:
    def peak_bytes(picture: Array) -> int:
        tracemalloc.start()
        rwf.reconstruct_image(rwf.measure_image(picture))
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return peak

    pictures = photograph(576, 360), photograph(1920, 1080)
    small, large = best_times(*(partial(rwf.reconstruct_image, rwf.measure_image(each)) for each in pictures), rounds=3)
    yield Figure("Ten times the pixels: time", large / small, "×", f"{small:.2f} s; {large:.2f} s", at_most=15)
    small, large = (peak_bytes(each) / 1e6 for each in pictures)
    yield Figure("Ten times the pixels: memory", large / small, "×", f"{small:.0f} MB; {large:.0f} MB", at_most=11)


def _full_size(mode: str) -> Figure:
    picture = photograph(1920, 1080, color=True)
    result = rwf.reconstruct_image(rwf.measure_image(picture, 12), tol=2e-15, mode=mode, truth=picture)
    if (error := np.linalg.norm(result.image - picture) / np.linalg.norm(picture)) > 1e-14:
        raise RuntimeError(f"The {mode} mode ended at error {error:.1e}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    detail = f"error {error:.0e} after {result.passes} passes, {result.seconds[-1]:.0f} s"
    return Figure(f"1920×1080 in color, L = 12, `{mode}` mode: peak memory", peak / 1e9, " GB", detail, at_most=2)


def figures() -> Iterator[Figure]:
    for mode in ("picture", "paper"):  # first, because a child's peak counts its parent's size at the fork
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh_process:
            yield fresh_process.submit(_full_size, mode).result()
    yield from against_the_peer()
    yield from cost_of_a_pass()
    yield from scaling()
