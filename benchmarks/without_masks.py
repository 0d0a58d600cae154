"""How often a picture is found from one plain Fourier pattern. Run as a module, it tries the files that you name."""

import sys
from collections.abc import Iterator, Sequence

import numpy as np

import rwf_core as rwf
from rwf_core.arrays import Array
from rwf_core.imaging.pixels import to_gray
from rwf_core.imaging.samples import load_sample
from rwf_core.studies.without_masks.diagnosis import FOUND_BELOW, error_of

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


def figures() -> Iterator[Figure]:
    yield _with_support([load_sample(name, SIDE).pixels for name in ("cat", "cell", "deep-field")])
    particles = [load_sample("particles", SIDE).pixels]
    yield _share_found("An isolated object found by shrinkwrap", particles, "shrinkwrap", False, 1000)


if __name__ == "__main__":
    print(_with_support([rwf.load_image(path, SIDE) for path in sys.argv[1:]]).row())
