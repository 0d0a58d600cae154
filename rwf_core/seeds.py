"""One independent random stream per purpose."""

from enum import IntEnum

import numpy as np

from . import checks


class Stream(IntEnum):
    """Without separate streams, a random start with seed 0 would be the signal simulated with seed 0."""

    SIGNAL = 1
    DESIGN = 2
    NOISE = 3
    START = 4
    ORDER = 5
    TRIAL = 6


def generator(seed: int, stream: Stream, *more: int) -> np.random.Generator:
    key = (int(stream), *more)
    return np.random.default_rng(np.random.SeedSequence(checks.integer("seed", seed, 0), spawn_key=key))
