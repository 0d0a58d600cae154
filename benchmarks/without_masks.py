"""How often, and how soon, a picture is found from one pattern. Run as a module, it tries the files that you name."""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

import rwf_core as rwf
from rwf_core.arrays import Array
from rwf_core.files.writing import npz_bytes
from rwf_core.imaging.pixels import to_gray
from rwf_core.imaging.samples import load_sample
from rwf_core.instruments.pattern.averaging import difference
from rwf_core.studies.without_masks.diagnosis import FOUND_BELOW, error_of
from tests.browser.driver import Tab, chromium, serve
from tests.core.camera import camera_frame, small_object

from .app import wait_for_chart
from .measure import Figure, best_times

SIDE, STARTS = 64, 5
_TIMED_PASSES = 200


def _share_found(case: str, pictures: Sequence[Array], algorithm: str, is_known: bool, max_passes: int) -> Figure:
    counts = []
    for picture in map(to_gray, pictures):
        room = [(side // 2, side - side // 2) for side in picture.shape]
        x, support = np.pad(picture, room), np.pad(np.ones(picture.shape), room, constant_values=not is_known)
        A = rwf.OversampledFourier(support)
        y = np.abs(A @ x)
        runs = (
            rwf.solve(A, y, algorithm, constraint="nonnegative", max_passes=max_passes, tol=1e-4, seed=seed)
            for seed in range(STARTS)
        )
        counts.append(sum(error_of(run.x, x) < FOUND_BELOW for run in runs))
    detail = f"of {STARTS} starts each: {', '.join(map(str, counts))}"
    return Figure(case, 100 * sum(counts) / (STARTS * len(counts)), "%", detail, at_least=80)


def _with_support(photographs: Sequence[Array]) -> Figure:
    return _share_found("Photographs found without masks, by auto", photographs, "auto", True, 6000)


def _without_support() -> Figure:
    down, across = np.ogrid[-1 : 1 : SIDE * 1j, -1 : 1 : SIDE * 1j]
    discs = np.zeros((SIDE, SIDE))
    for row, column, radius in np.random.default_rng(0).uniform([-0.75, -0.75, 0.08], [0.75, 0.75, 0.22], (8, 3)):
        discs += np.hypot(down - row, across - column) < radius
    letters = Image.new("L", (SIDE, SIDE // 2))
    ImageDraw.Draw(letters).text((1, 0), "RWF", 255, font_size=0.42 * SIDE)
    triangle = (down > 1.6 * np.abs(across - 0.2) - 0.9) * to_gray(load_sample("cat", 2 * SIDE).pixels)[:SIDE, :SIDE]
    objects = [load_sample("particles", SIDE).pixels, discs, np.asarray(letters) / 255, triangle]
    return _share_found("Isolated objects found by shrinkwrap", objects, "shrinkwrap", False, 1000)


def _opening() -> Figure:
    """From the Start page of a new server, which has not computed this page before."""
    waits = []
    with chromium() as browser:
        for _ in range(3):
            with serve() as server:
                tab = Tab(browser, server.url).settle()
                waits.append(wait_for_chart(tab, partial(tab.go, "/without_masks"), ".st-key-attempts"))
                tab.page.close()
    return Figure("Without masks opens", median(waits), " s", "the median of three new servers", at_most=2)


def _beside_the_peer() -> Iterator[Figure]:
    """A complex object in a known support. Both sides make every pass."""
    import solvephase

    picture = load_sample("cat", 512).pixels[:256, :256]
    x, support = np.pad(picture[..., 0] * np.exp(1j * picture[..., 1]), 128), np.pad(np.ones((256, 256), bool), 128)
    A = rwf.OversampledFourier(support, centered=True)
    y = np.abs(A @ x)
    targets = {"hio": 1.1, "auto": 2.0}
    theirs, *times = best_times(
        partial(solvephase.cdi, y, support, schedule=f"hio:{_TIMED_PASSES}", tol=0, seed=0),
        *(partial(rwf.solve, A, y, name, max_passes=_TIMED_PASSES, tol=0) for name in targets),
        rounds=5,
    )
    for (name, target), ours in zip(targets.items(), times, strict=True):
        detail = f"{ours:.2f} s against {theirs:.2f} s"
        yield Figure(
            f"{_TIMED_PASSES} passes of {name} at 512×512", theirs / ours, "× the peer's speed", detail, target
        )


def _camera_frame() -> Figure:
    rng = np.random.default_rng(1)
    faults: dict[str, Any] = {"off_center": (-31.3, 18.6), "offset": 100, "read_noise": 2, "full_well": 65535}
    counts, x = camera_frame(small_object("cell", 90, rng), 1024, rng, 1e6, **faults)
    began = perf_counter()
    found = rwf.recover(rwf.load_measurements(npz_bytes({"intensities": counts})))
    wait, detail = perf_counter() - began, f"error {difference(found.x, x):.2g}, trust: {found.trust}"
    return Figure("A faulty 1024×1024 frame, from file to verdict", wait, " s", detail, at_most=60)


def figures() -> Iterator[Figure]:
    yield from _beside_the_peer()
    yield _camera_frame()
    yield _opening()
    yield _with_support([load_sample(name, SIDE).pixels for name in ("cat", "cell", "deep-field")])
    yield _without_support()


if __name__ == "__main__":
    photographs = [rwf.load_image(path, SIDE) for path in sys.argv[1:]]
    print((_with_support(photographs) if photographs else _without_support()).row())
