"""Scans of 49 frames of 32 × 32, in the far and the near field, from a simulator that shares no code with the core."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np
import scipy.ndimage

import rwf_core as rwf
from rwf_core.arrays import Array

from . import Kinds, Problem, between

beamline: Any = import_module("tests.core.beamline")  # it has no type annotations

DRAWS = 8
_FAR_BEAMS = "gaussian", "pinhole", "diverging", "converging", "astigmatic", "zone plate", "speckle"
_FRAMES = beamline.DETECTOR + "data"


def _experiment(rng: np.random.Generator, is_near: bool | None = None, **changes: Any) -> Any:
    settings = {
        "beam": rng.choice(_FAR_BEAMS),
        "path": rng.choice(["jittered", "spiral"]),
        "step": rng.uniform(0.09, 0.14),
        "phase": rng.uniform(0.3, 0.9),
        "grain": rng.uniform(1.2, 2.2),
        "photons": between(rng, 1e5, 1e7),
        "seed": int(rng.integers(2**31)),
    }
    if rng.random() < 0.25 if is_near is None else is_near:
        settings |= {"beam": "wide", "focus_distance": rng.uniform(2e-3, 4e-3), "photons": between(rng, 1e6, 1e8)}
    return beamline.Experiment(**settings | changes)


def _problem(lab: Any, changes: dict[str, Array] | None = None, unseen: str = "", focus: float = 1) -> Problem:
    file = beamline.cxi(lab.datasets() | (changes or {}))
    data = rwf.load_measurements(file, focus_distance=focus * (lab.focus_distance or 0))
    return Problem(data, lambda found: lab.errors(found.x, found.result.extras)[0], unseen)


def _moved(lab: Any, change: Callable[[Array], Array], unseen: str = "") -> Problem:
    return _problem(lab, {beamline.TRANSLATION: change(lab.translations)}, unseen)


def _mirrored(rng: np.random.Generator) -> Problem:
    lab, order = _experiment(rng), [[0, 1, 2], [1, 0, 2]][rng.integers(3) // 2]
    signs = [[-1, 1, 1], [1, -1, 1], [-1, -1, 1]][rng.integers(3)]
    is_twin = lab.focus_distance is None and order[0] == 0 and signs[0] == signs[1]
    return _moved(lab, lambda places: places[:, order] * signs, "twin" * is_twin)


def _wrong_lengths(rng: np.random.Generator) -> Problem:
    """The steps, a turn between the stage and the detector, or the focus distance."""
    lab, factor, angle = _experiment(rng), rng.uniform(1.08, 1.35) ** rng.choice([-1, 1]), rng.uniform(0.1, 0.4)
    if lab.focus_distance and rng.integers(2):
        return _problem(lab, unseen="scale", focus=factor)
    turn = np.array([[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0], [0, 0, 1]])
    return _moved(lab, lambda places: factor * places, "scale") if rng.integers(3) else _moved(lab, lambda t: t @ turn)


def _faulty_detector(rng: np.random.Generator) -> Problem:
    lab = _experiment(rng)
    counts, (rows, columns) = lab.intensities.astype(np.float32), rng.integers(1, 15, (2, 3))
    match rng.integers(5):
        case 0:
            counts = np.minimum(counts, np.rint(counts.max() * rng.uniform(0.15, 0.5)))
        case 1:
            counts[:, rows, columns] = rng.poisson(between(rng, 3, 100) * counts.max(), (len(counts), 3))
        case 2:
            counts[:, rows[0] : rows[0] + 2] = 2**32 - 1
        case 3:
            counts[rows[:2]] = rng.poisson(between(rng, 0.1, 2) * counts.max(), (2, *lab.shape))
        case _:
            counts += np.rint(rng.normal(100, 2, counts.shape))
    return _problem(lab, {_FRAMES: counts})


def _wrong_model(rng: np.random.Generator) -> Problem:
    """What the recipe can add to its model, or a blur, which it cannot."""
    faults = {
        "second_mode": (0.1, 0.8),
        "background": (0.05, 0.5),
        "position_error": (0.4, 2.5),
        "flicker": (0.05, 0.3),
    }
    if (name := rng.choice([*faults, "blur"])) in faults:
        fault: dict[str, Any] = {name: between(rng, *faults[name])}
        return _problem(_experiment(rng, **fault))
    lab = _experiment(rng)
    blurred = scipy.ndimage.gaussian_filter(lab.intensities.astype(float), rng.uniform(0.5, 1.2), axes=(1, 2))
    return _problem(lab, {_FRAMES: rng.poisson(blurred)})


def _slow_phase(rng: np.random.Generator) -> Problem:
    lab = _experiment(rng, is_near=bool(rng.integers(4)), grain=rng.uniform(3, 8), phase=rng.uniform(0.5, 2))
    return _problem(lab)


KINDS: Kinds = {
    "sound": lambda rng: _problem(_experiment(rng)),
    "noisy": lambda rng: _problem(_experiment(rng, photons=between(rng, 100, 1e4))),
    "too few": lambda rng: _problem(_experiment(rng, count=5, step=rng.uniform(0.22, 0.45))),
    "mirrored or swapped": _mirrored,
    "wrong lengths": _wrong_lengths,
    "detector fault": _faulty_detector,
    "wrong model": _wrong_model,
    "exact raster": lambda rng: _problem(_experiment(rng, path="raster", step=rng.uniform(0.1, 0.22))),
    "slow phase": _slow_phase,
}
