"""A camera's frame of 64 × 64, of an object that is 14 to 28 pixels wide. A third of the objects are complex."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.ndimage

import rwf_core as rwf
from rwf_core.arrays import Array, norm
from rwf_core.files.writing import npz_bytes
from rwf_core.instruments.pattern.averaging import laid_over
from tests.core.camera import OBJECTS, camera_frame, small_object

from . import Kinds, Problem, between

DRAWS = 8
_SIDE = 64


def _problem(
    rng: np.random.Generator,
    peak: float,
    widths: tuple[int, int] = (14, 29),
    spoil: Callable[[Array], Array] = np.asarray,
    margin: int | None = None,
    **camera: Any,
) -> Problem:
    """With a `margin`, the file holds a support, which is that many pixels wider than the object."""
    is_complex = rng.integers(3) == 0 and "off_center" not in camera  # a tilt and a wrong center look alike
    x = small_object(rng.choice(OBJECTS), int(rng.integers(*widths)), rng, is_complex * rng.uniform(0.3, 1))
    counts, truth = camera_frame(x, _SIDE, rng, peak, **camera)
    arrays, truth = {"intensities": spoil(counts)}, np.roll(truth, 8, (0, 1))
    if margin is not None:
        widened = scipy.ndimage.binary_dilation if margin > 0 else scipy.ndimage.binary_erosion
        arrays["support"] = widened(scipy.ndimage.binary_closing(truth != 0), iterations=abs(margin)) | (
            np.abs(truth) == np.abs(truth).max()
        )
    data = rwf.load_measurements(npz_bytes(arrays))
    settings = {} if margin is None else {"max_passes": 2500}  # under noise, each fit takes all that it is given
    return Problem(data, lambda found: norm(laid_over(found.x, truth) - truth) / norm(truth), settings=settings)


def _faulty_detector(rng: np.random.Generator) -> Problem:
    def with_hot_pixels(counts: Array) -> Array:
        counts[tuple(rng.integers(_SIDE, size=(2, 3)))] = rng.uniform(3e4, 6e4, 3)
        return counts

    faults: list[dict[str, Any]] = [
        {"full_well": int(rng.choice([4095, 16383]))},
        {"offset": between(rng, 30, 1000), "read_noise": 3},
        {"spoil": with_hot_pixels},
        {"offset": 100, "read_noise": 2, "full_well": 16383},
    ]
    return _problem(rng, between(rng, 3e4, 3e5), **faults[rng.integers(len(faults))])


def _wrong_model(rng: np.random.Generator) -> Problem:
    """The beam is partly coherent, the pixels' gains differ, the response is not linear, or it is squared."""
    changes: list[Callable[[Array], Array]] = [
        lambda counts: scipy.ndimage.gaussian_filter(1.0 * counts, rng.uniform(0.3, 1.2)),
        lambda counts: counts * np.exp(rng.uniform(0.1, 0.5) * rng.standard_normal(counts.shape)),
        lambda counts: counts.max() * (counts / counts.max()) ** rng.uniform(0.45, 0.9),
        lambda counts: counts**2.0 / counts.max(),
    ]
    return _problem(rng, 1e6, spoil=changes[rng.integers(len(changes))])


KINDS: Kinds = {
    "sound": lambda rng: _problem(rng, between(rng, 1e5, 1e7)),
    "support given": lambda rng: _problem(rng, between(rng, 1e4, 1e7), margin=int(rng.choice([-1, 1, 1, 2]))),
    "noisy": lambda rng: _problem(rng, between(rng, 100, 3e4)),
    "too few": lambda rng: _problem(rng, 1e6, widths=(34, 56)),
    "off center": lambda rng: _problem(rng, between(rng, 1e5, 1e7), off_center=rng.uniform(-4, 4, 2)),
    "beam stop": lambda rng: _problem(rng, between(rng, 1e5, 1e7), beam_stop=rng.uniform(2, 8)),
    "detector fault": _faulty_detector,
    "wrong model": _wrong_model,
}
