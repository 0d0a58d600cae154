"""A ptychographic scan, beside CDTools. SCAN is its path, and FOCUS_DISTANCE its focus distance in meters."""

import math
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import perf_counter
from typing import NamedTuple

import numpy as np

import rwf_core as rwf
from rwf_core.arrays import Array
from rwf_core.instruments.common.instrument import Measurements
from rwf_core.solving.results import Progress

from .measure import Figure

GOAL = 0.08
STAR_FOCUS_DISTANCE = 3.65e-3  # of the scan that docs/ptychography.md cites
PEER_STAGES = (100, 0.04, 10), (50, 0.005, 50)  # (epochs, rate, batch size) in CDTools' example for that scan
ROUNDS = 3


class Point(NamedTuple):
    seconds: float
    residual: float
    passes: int

    def __str__(self) -> str:
        return f"{self.residual:.3f} after {self.passes} passes and {self.seconds:.1f} s"


def residual(predicted: Array, y: Array) -> float:
    """Both solvers are judged by this, with their clocks stopped."""
    return math.sqrt(np.nansum((predicted - y) ** 2) / np.nansum(y**2))


def ours(data: Measurements, seed: int, to_the_end: bool) -> list[Point]:
    points: list[Point] = []

    def has_arrived(progress: Progress) -> bool:
        if not points or points[-1].residual > GOAL:
            predicted = np.stack([data.A.predict(progress.x, progress.extras, frame) for frame in range(len(data.y))])
            points.append(Point(progress.seconds, residual(predicted, data.y), progress.passes))
        return not to_the_end and points[-1].residual <= GOAL

    result = rwf.solve(data.A, data.y, seed=seed, callback=has_arrived)
    return [*points, Point(result.seconds[-1], result.residuals[-1], result.passes)]


def peers(path: str, data: Measurements, seed: int, to_the_end: bool) -> list[Point]:
    import cdtools
    import torch

    torch.manual_seed(seed)
    dataset = cdtools.datasets.Ptycho2DDataset.from_cxi(path)
    focus = data.A.focus_distance
    began = perf_counter()
    model = cdtools.models.FancyPtycho.from_dataset(
        dataset, n_modes=1, near_field=focus is not None, propagation_distance=None if focus == math.inf else focus
    )
    adam = cdtools.reconstructors.AdamReconstructor(model, dataset)
    points: list[Point] = []
    for epochs, rate, batch_size in PEER_STAGES:
        for _ in adam.optimize(epochs, lr=rate, batch_size=batch_size, thread=False):
            seconds = perf_counter() - began
            with torch.no_grad():
                batches = torch.utils.data.DataLoader(dataset, batch_size=10)
                predicted = torch.cat([model.forward(*inputs) for inputs, _ in batches]).sqrt().numpy()
            points.append(Point(seconds, residual(predicted, data.y), len(points) + 1))
            if not to_the_end and points[-1].residual <= GOAL:
                return points
            began = perf_counter() - seconds
    return points


def arrival(runs: list[list[Point]]) -> Point:
    """The earliest at the goal, in any of the runs."""
    arrived = [point for points in runs for point in points if point.residual <= GOAL]
    return min(arrived, default=runs[-1][-1]._replace(seconds=math.inf))


def race(path: str, focus_distance: float) -> list[Figure]:
    """The solvers take turns. Only the last round goes on past the goal."""
    data = rwf.load_measurements(path, focus_distance=focus_distance)
    our_runs, peer_runs = [], []
    for seed in range(ROUNDS):
        our_runs.append(ours(data, seed, to_the_end=seed == ROUNDS - 1))
        peer_runs.append(peers(path, data, seed, to_the_end=seed == ROUNDS - 1))
    cases = (
        (f"Scan: time to a residual of {GOAL}", "seconds", arrival(our_runs), arrival(peer_runs), 0.5),
        ("Scan: final residual", "residual", our_runs[-1][-1], peer_runs[-1][-1], 1.1),
    )
    return [
        Figure(case, getattr(we, what) / getattr(they, what), "× CDTools'", f"{we}; CDTools {they}", at_most=target)
        for case, what, we, they, target in cases
    ]


def figures() -> Iterator[Figure]:
    if not (path := os.environ.get("SCAN")):
        print("The scan part was left out. Give SCAN=path/to/scan.cxi; see docs/ptychography.md.", file=sys.stderr)
        return
    # In its own process, so that PyTorch's memory and threads do not touch the other parts.
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        yield from process.submit(race, path, float(os.environ.get("FOCUS_DISTANCE", STAR_FOCUS_DISTANCE))).result()
