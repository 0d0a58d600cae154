"""The settings of the page on sound."""

from rwf_core.algorithms import ALGORITHMS
from rwf_core.instruments.sound.recipe import ANNEALED
from rwf_core.studies.sound.experiment import ALGORITHM_NAMES, USUAL_WINDOW_MS
from rwf_core.studies.sound.listening import PASSES, Setup
from rwf_core.studies.sound.samples import SAMPLES

from ..shell.controls import Controls
from ..shell.setting_kinds import Choice, Number

LABELS = {name: ALGORITHMS[name].label for name in ALGORITHM_NAMES} | {"altmin": "Griffin-Lim (AltMin)"}
_SUMMARIES = {name: ALGORITHMS[name].summary for name in ALGORITHM_NAMES} | {"auto": ANNEALED.summary}

SETTINGS = (
    Choice(
        "sound",
        "Sample sound",
        "speech",
        "Used while nothing is uploaded or recorded.",
        {name: sample.label for name, sample in SAMPLES.items()},
    ),
    Choice(
        "algorithm",
        "Algorithm",
        "auto",
        "\n".join(f"- **{LABELS[name]}**: {summary}" for name, summary in _SUMMARIES.items())
        + "\n\nAll but Auto start from random phases.",
        LABELS,
    ),
    Number(
        "window",
        "Window (ms)",
        USUAL_WINDOW_MS,
        "The length of one frame. A long one tells pitches apart, and a short one tells moments apart. "
        "It is rounded down to a power of two of samples.",
        4,
        256,
        stops=(4, 8, 16, 32, 64, 128, 256),
    ),
    Number(
        "overlap",
        "Overlap (%)",
        75,
        "How much of each frame the next one covers too. More overlap gives more magnitudes m for the same n samples: "
        "50% gives m/n = 1, and 75% gives 2.",
        25,
        90,
        slider=True,
    ),
    Choice(
        "after",
        "Listen after this many passes",
        str(PASSES[-1]),
        "A pass transforms every frame there and back.",
        {str(count): str(count) for count in PASSES},
        style="buttons",
    ),
    Number("seed", "Seed", 0, "Another seed draws other random phases.", 0, 999_999_999),
)


def read_setup(controls: Controls) -> Setup:
    return Setup(controls["algorithm"], controls["window"], controls["overlap"] / 100, controls["seed"])
