"""Noise models, each with the meaning of its level."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..arrays import Array, norm
from ..checks import InputError

_LARGEST_POISSON_MEAN = 1e15  # NumPy cannot draw far above this, where a Gaussian is the same anyway


@dataclass(frozen=True)
class NoiseModel:
    name: str
    label: str
    level_means: str
    # (clean magnitudes, level, ‖x‖ in the units of y, generator) -> noisy magnitudes
    apply: Callable[[Array, float, float, np.random.Generator], Array]
    typical_level: float
    highest_level: float = 1e6


def poisson(clean: Array, alpha: float, rng: np.random.Generator) -> Array:
    """The paper's model: y = sqrt(α · Poisson(|Ax|² / α))."""
    if clean.max() ** 2 > alpha * _LARGEST_POISSON_MEAN:
        return np.abs(clean + math.sqrt(alpha) / 2 * rng.standard_normal(clean.shape))
    return np.sqrt(alpha * rng.poisson(clean**2 / alpha))


def _rms(values: Array) -> float:
    return norm(values) / math.sqrt(values.size)


def _gaussian(clean: Array, level: float, _: float, rng: np.random.Generator) -> Array:
    return clean + level * _rms(clean) * rng.standard_normal(clean.shape)


def _bounded(clean: Array, level: float, signal_norm: float, rng: np.random.Generator) -> Array:
    w = rng.uniform(-1, 1, clean.shape)
    return clean + w * (level * signal_norm / _rms(w))


def _outliers(clean: Array, share: float, _: float, rng: np.random.Generator) -> Array:
    count = round(share * clean.size)
    y = clean.copy()
    y.flat[rng.permutation(y.size)[:count]] += rng.uniform(10, 30, count) * _rms(clean)
    return y


NOISE_MODELS = {
    model.name: model
    for model in (
        NoiseModel(
            "gaussian",
            "Gaussian",
            "the standard deviation of the added noise, as a share of the root-mean-square magnitude",
            _gaussian,
            0.05,
        ),
        NoiseModel(
            "bounded",
            "Bounded",
            "c in the paper's bound ‖w‖/√m ≤ c‖x‖, which uniform noise w meets exactly",
            _bounded,
            0.05,
        ),
        NoiseModel(
            "poisson",
            "Poisson",
            "α in y = √(α · Poisson(|Ax|²/α)), the intensity of one photon",
            lambda clean, alpha, _, rng: poisson(clean, alpha, rng),
            1.0,
        ),
        NoiseModel(
            "outliers",
            "Outliers",
            "the share of measurements raised by 10 to 30 times the root-mean-square magnitude",
            _outliers,
            0.1,
            highest_level=1.0,
        ),
    )
}


def typical_level(noise: str, uses_masks: bool) -> float:
    if noise == "poisson" and uses_masks:
        return 0.01  # these magnitudes are √n times smaller than Gaussian ones
    return NOISE_MODELS[noise].typical_level


def check_noise(noise: str | None, level: float) -> None:
    checks.choice("noise", noise, (None, *NOISE_MODELS))
    checks.nonnegative("noise_level", level)
    if noise is None:
        if level:
            raise InputError(f"noise_level = {level} needs a noise model. Choose one of: {', '.join(NOISE_MODELS)}.")
    elif level > (model := NOISE_MODELS[noise]).highest_level:
        raise InputError(
            f"noise_level = {level:g} is too high for {noise}: it is {model.level_means}. "
            f"Give at most {model.highest_level:g}."
        )
