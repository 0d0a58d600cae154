"""The Initialization page's settings."""

from typing import Any

from rwf_core.studies.sweeps.presets import preset

from ..shell.common_settings import INITIALIZER_LABELS
from ..shell.controls import Controls
from ..shell.setting_kinds import Choice, Choices, Text
from ..sweeps.settings import LIST_HELP, Form, common_settings, list_setting, numbers, ratio_setting, ratios_setting

_SHORT_LABELS = {name: label.removesuffix(" spectral") for name, label in INITIALIZER_LABELS.items()}
_STUDY_CONTROLS = {
    "n": ("inits", "sizes", "ratio"),
    "ratio": ("inits", "ratios", "n"),
    "thresholds": ("n", "ratio", "alpha_l", "alpha_u"),
}


def _study(c: Controls) -> dict[str, Any]:
    if c["study"] == "n":
        return {"inits": c["inits"], "n": numbers(c, "sizes"), "ratios": (c["ratio"],)}
    if c["study"] == "ratio":
        return {"inits": c["inits"], "n": (c["n"],), "ratios": numbers(c, "ratios")}
    thresholds = {name: numbers(c, name) for name in ("alpha_l", "alpha_u")}
    return {"inits": ("rwf",), "n": (c["n"],), "ratios": (c["ratio"],)} | thresholds


FORM = Form(
    "initialization",
    (
        *(setting for setting in common_settings("initialization") if setting.name not in ("passes", "init")),
        Choice(
            "study",
            "Vary",
            "n",
            "The signal's length, the number of measurements, or the two thresholds of the paper's initializer.",
            {"n": "n", "ratio": "m/n", "thresholds": "Thresholds"},
            style="buttons",
        ),
        Choices("inits", "Initializers", preset("initialization").inits, "The starts to compare.", _SHORT_LABELS),
        list_setting("sizes", "Values of n", lambda _: preset("initialization").n, "The number of unknowns."),
        ratio_setting(6.0),
        ratios_setting(lambda _: (2, 3, 4, 6, 8, 12, 16)),
        Text(
            "alpha_l",
            "Lower thresholds",
            "0:2.5:0.25",
            f"Magnitudes below this many times ‖x‖ are ignored. {LIST_HELP}",
        ),
        Text(
            "alpha_u",
            "Upper thresholds",
            "1.5,2,2.5,3,4,5",
            f"Magnitudes above this many times ‖x‖ are ignored. {LIST_HELP}",
        ),
    ),
    lambda c: ("study", "model", *_STUDY_CONTROLS[c["study"]]),
    (),
    _study,
)
