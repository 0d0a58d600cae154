"""Settings that several pages have."""

from rwf_core.algorithms import ALGORITHMS
from rwf_core.initializers import INITIALIZERS
from rwf_core.noise import NOISE_MODELS
from rwf_core.simulation import MODELS

from .kinds import Choice, Number

ALGORITHM_LABELS = {name: algorithm.label for name, algorithm in ALGORITHMS.items()}
ALGORITHM_HELP = "\n".join(f"- **{algorithm.label}**: {algorithm.summary}" for algorithm in ALGORITHMS.values())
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
    MODELS,
)
SEED = Number("seed", "Seed", 0, "Another seed draws another random problem.", 0, 999_999_999)
