"""Small simulated files, one for each kind of measurement. They also show the formats."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import Array
from ..operators import CodedDiffraction
from ..problems.scans import simulate_scan
from ..seeds import Stream, generator
from .cxi import cxi_bytes
from .orientation import reoriented
from .saving import csv_bytes, mat_bytes, npz_bytes


@dataclass(frozen=True)
class SampleFile:
    holds: str
    make: Callable[[], bytes]


@cache
def _matrix_problem() -> tuple[Array, Array, Array]:
    rng, places = generator(0, Stream.DESIGN), np.linspace(-1, 1, 48)
    x = np.exp(-4 * places**2) * np.cos(11 * places + 0.6)
    A = rng.standard_normal((8 * x.size, x.size))
    y = np.abs(A @ x)
    return A, y + 0.02 * y.mean() * rng.standard_normal(y.size), x


def _shapes(side: int) -> Array:
    """A ring, a bar and a dot, which no turn or flip leaves unchanged."""
    down, across = np.mgrid[-1 : 1 : side * 1j, -1 : 1 : side * 1j]
    ring = np.abs(np.hypot(down + 0.25, across + 0.25) - 0.5) < 0.17
    bar = (np.abs(down - 0.72) < 0.16) & (np.abs(across - 0.1) < 0.7)
    dot = np.hypot(down + 0.1, across - 0.72) < 0.2
    return np.maximum.reduce([ring * (0.8 - 0.25 * down), 0.6 * bar, 1.0 * dot])


def _counts(intensities: Array, mean: float) -> Array:
    return generator(0, Stream.NOISE).poisson(intensities * (mean / intensities.mean())).astype(np.uint32)


def _scan() -> bytes:
    scan = simulate_scan()
    return cxi_bytes(scan.A, scan.y)


def _mirrored_scan() -> bytes:
    scan = simulate_scan()
    return cxi_bytes(reoriented(scan.A, "mirror-x"), scan.y)


def _squared() -> bytes:
    A, y, _ = _matrix_problem()
    return npz_bytes({"A": A, "y": y**2})


def _matrix() -> bytes:
    A, y, x = _matrix_problem()
    return npz_bytes({"A": A, "y": y, "x": x})


def _masks() -> bytes:
    shapes = _shapes(48)
    masks = 1j ** generator(0, Stream.DESIGN).integers(4, size=(6, *shapes.shape))
    field = CodedDiffraction(masks) @ ((1 - 0.5 * shapes) * np.exp(1.5j * shapes.T))
    stacks = {"masks": masks.astype(np.complex64), "intensities": _counts(np.abs(field) ** 2, 500)}
    return mat_bytes({name: np.moveaxis(stack, 0, -1) for name, stack in stacks.items()})


def _pattern() -> bytes:
    import tifffile

    intensities = np.abs(np.fft.fftshift(np.fft.fft2(_shapes(28), (72, 72)))) ** 2
    file = io.BytesIO()
    tifffile.imwrite(file, _counts(intensities, 1e5))
    return file.getvalue()


SAMPLE_FILES = {
    name: SampleFile(holds, cache(make))
    for name, holds, make in (
        ("scan.cxi", "A ptychographic scan: frames, positions and geometry", _scan),
        ("run.npz", "A matrix `A`, magnitudes `y`, and the true signal `x`", _matrix),
        ("matrix.csv", "The same matrix, one row for each measurement", lambda: csv_bytes(_matrix_problem()[0])),
        ("magnitudes.csv", "Its magnitudes, under a header", lambda: b"y\n" + csv_bytes(_matrix_problem()[1])),
        ("masks.mat", "`masks` and `intensities`, stacked along the last axis as in MATLAB", _masks),
        ("pattern.tif", "Photon counts of a single diffraction pattern", _pattern),
    )
}
# Each has one fault that people often make, which a choice mends.
FAULTY_FILES = {"mirrored.cxi": cache(_mirrored_scan), "squared.npz": cache(_squared)}


def sample_bytes(name: str) -> bytes:
    return FAULTY_FILES[name]() if name in FAULTY_FILES else SAMPLE_FILES[name].make()
