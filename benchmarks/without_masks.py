"""How often a picture is found from one plain Fourier pattern. Run as a module, it tries the files that you name."""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median

import numpy as np
from PIL import Image, ImageDraw

import rwf_core as rwf
from rwf_core.arrays import Array
from rwf_core.imaging.pixels import to_gray
from rwf_core.imaging.samples import load_sample
from rwf_core.studies.without_masks.diagnosis import FOUND_BELOW, error_of
from tests.browser.driver import Tab, chromium, serve

from .app import wait_for_chart
from .measure import Figure

SIDE, STARTS = 64, 5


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


def figures() -> Iterator[Figure]:
    yield _opening()
    yield _with_support([load_sample(name, SIDE).pixels for name in ("cat", "cell", "deep-field")])
    yield _without_support()


if __name__ == "__main__":
    photographs = [rwf.load_image(path, SIDE) for path in sys.argv[1:]]
    print((_with_support(photographs) if photographs else _without_support()).row())
