"""Every simulated model, declared once. Menus, sweeps and flags all read this table."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Array, gaussian, norm
from ..instruments.masks.coded_diffraction import CodedDiffraction

MAX_MATRIX_N, MAX_MATRIX_ENTRIES, MAX_MASK_N = 2000, 20_000_000, 16_384
PAGE_LIMITS = (
    f"Gaussian models are limited to n ≤ {MAX_MATRIX_N} and m·n ≤ 2e7, and coded diffraction to n ≤ {MAX_MASK_N}."
)


@dataclass(frozen=True)
class Model:
    name: str
    label: str
    draw: Callable[[int, int, np.random.Generator], Array | CodedDiffraction]  # (m, n, generator) -> A
    is_real: bool
    is_tight: bool = False  # A* A is a multiple of the identity, which allows longer steps
    uses_masks: bool = False  # m/n counts masks, no matrix is stored, and the transform is orthonormal
    max_page_n: int = MAX_MATRIX_N
    # The cost of a pass, in seconds on one core of a current server.
    seconds_per_measurement: float = 3e-8
    seconds_per_entry: float = 1.5e-9

    @property
    def information_limit(self) -> int:
        """The m/n at which the measurements just number the real unknowns."""
        return 1 if self.is_real else 2

    @property
    def practical_limit(self) -> float:
        """The m/n from which `auto` and `vamp` recover nearly every clean problem of a few hundred unknowns."""
        measured = 1.4 if self.is_real else 2.3
        return math.ceil(measured) if self.uses_masks else measured

    def stored_entries(self, n: int, ratio: float) -> float:
        return 0 if self.uses_masks else round(ratio * n) * n

    def nearest_ratio(self, ratio: float) -> float:
        return float(max(1, round(ratio))) if self.uses_masks else ratio

    def entry_size(self, n: int) -> float:
        """The root-mean-square entry of A."""
        return 1 / math.sqrt(n) if self.uses_masks else 1.0


def _gaussian_rows(m: int, n: int, rng: np.random.Generator, is_complex: bool) -> Array:
    A = gaussian(rng, (m, n), is_complex)
    A *= math.sqrt(m * n) / norm(A)  # exactly the published scale, so the paper's formulas hold as printed
    return A


MODELS = {
    model.name: model
    for model in (
        Model(
            "real",
            "Real Gaussian",
            partial(_gaussian_rows, is_complex=False),
            is_real=True,
            seconds_per_measurement=1e-8,
            seconds_per_entry=5e-10,
        ),
        Model("complex", "Complex Gaussian", partial(_gaussian_rows, is_complex=True), is_real=False),
        Model(
            "cdp",
            "Coded diffraction",
            lambda m, n, rng: CodedDiffraction._random("four-phase", m // n, (n,), rng),
            is_real=False,
            is_tight=True,
            uses_masks=True,
            max_page_n=MAX_MASK_N,
            seconds_per_measurement=6e-8,
            seconds_per_entry=0.0,
        ),
    )
}
