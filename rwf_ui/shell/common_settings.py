"""Settings that several pages have."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from rwf_core.algorithms import ALGORITHMS
from rwf_core.initializers import INITIALIZERS
from rwf_core.problems.models import MODELS
from rwf_core.problems.noise import NOISE_MODELS

from .setting_kinds import Choice, Number


class Labels(Mapping[str, str]):
    """The labels of a table of declarations, including any that are added to it later."""

    def __init__(self, table: Mapping[str, Any], is_listed: Callable[[Any], bool] = lambda _: True) -> None:
        self._table, self._is_listed = table, is_listed

    def __getitem__(self, name: str) -> str:
        if not self._is_listed(self._table[name]):
            raise KeyError(name)
        return self._table[name].label

    def __iter__(self) -> Iterator[str]:
        return (name for name, declaration in self._table.items() if self._is_listed(declaration))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def summaries(algorithms: Mapping[str, str]) -> str:
    return "\n".join(f"- **{label}**: {ALGORITHMS[name].summary}" for name, label in algorithms.items())


ALGORITHM_LABELS = Labels(ALGORITHMS, lambda algorithm: algorithm.is_general)
ALGORITHM_HELP = summaries(ALGORITHM_LABELS)
INITIALIZER_LABELS = {name: start.label for name, start in INITIALIZERS.items()}
NOISE_LABELS = {name: model.label for name, model in NOISE_MODELS.items()}
NOISE_HELP = "What the level means:\n" + "\n".join(
    f"- **{model.label}**: {model.level_means}." for model in NOISE_MODELS.values()
)
RATIO_HELP = "The number of measurements m for each of the n unknowns. With coded diffraction, the number of masks."

MODEL = Choice(
    "model",
    "Signal and measurements",
    "real",
    "A real signal loses only signs, and a complex one loses phases. Gaussian measurements are random "
    "projections. Coded diffraction takes the Fourier transform of a complex signal behind random masks.",
    Labels(MODELS),
)
SEED = Number("seed", "Seed", 0, "Another seed draws another random problem.", 0, 999_999_999)
