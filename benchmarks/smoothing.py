"""`smooth` mode beside `picture` mode. `python -m benchmarks.smoothing PHOTO...` takes photographs of your own."""

import sys
from collections.abc import Iterator, Sequence
from time import process_time

import numpy as np

import rwf_core as rwf
from rwf_core.arrays import Array
from rwf_core.imaging.pixels import to_gray
from rwf_core.imaging.quality import psnr
from rwf_core.imaging.samples import load_sample

from .measure import Figure

SIDE = 256
SHOTS = ((1, None, 12), (2, 3, 10), (6, 1, 7), (6, 100, -1))  # masks, photons, least gain in dB


def _square(pixels: Array) -> Array:
    return to_gray(pixels)[:SIDE, :SIDE]


def _load(path: str) -> Array:
    height, width = rwf.load_image(path).shape[:2]
    return _square(rwf.load_image(path, round(SIDE * max(height, width) / min(height, width))))


def _score(photos: Sequence[Array], masks: int, photons: float | None, mode: str) -> Array:
    """The mean PSNR and the mean processor time."""
    scores = []
    for photo in photos:
        shot = rwf.measure_image(photo, masks, photons=photons)
        began = process_time()
        result = rwf.reconstruct_image(shot, mode=mode)
        scores.append((psnr(result.image, photo), process_time() - began))
    return np.mean(scores, axis=0)


def figures(paths: Sequence[str] = ()) -> Iterator[Figure]:
    photos = [_load(path) for path in paths] or [_square(load_sample("cat", 3 * SIDE // 2).pixels)]
    for masks, photons, least in SHOTS:
        (plain, slow), (smooth, quick) = (_score(photos, masks, photons, mode) for mode in ("picture", "smooth"))
        case = f"Smooth mode, L = {masks}, photons = {photons or '∞'}"
        yield Figure(f"{case}: gain", smooth - plain, " dB", f"{plain:.1f} to {smooth:.1f} dB", at_least=least)
        if least > 0:
            yield Figure(f"{case}: time", quick / slow, "×", f"{quick:.2f} s against {slow:.2f} s", at_most=1)


if __name__ == "__main__":
    for figure in figures(sys.argv[1:]):
        print(figure.row(), flush=True)
