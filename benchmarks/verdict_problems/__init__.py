"""Sound and faulty problems whose answers are known, in one module for each instrument.

A module holds KINDS, which maps a kind's name to a function from a random generator to a `Problem`, and DRAWS, the
number of problems of each kind.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rwf_core.instruments.common.fits import Recovery
from rwf_core.instruments.common.instrument import Measurements


@dataclass(frozen=True)
class Problem:
    data: Measurements  # from `load_measurements`, so that the search for detector faults takes part
    error: Callable[[Recovery], float]  # relative, against the truth
    unseen: str = ""  # for a fault that no data can show: the code of the note by which a verdict must name it
    settings: Mapping[str, Any] = field(default_factory=dict)  # of `recover`


Kinds = dict[str, Callable[[np.random.Generator], Problem]]


def between(rng: np.random.Generator, low: float, high: float) -> float:
    """Even on a logarithmic scale."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))
