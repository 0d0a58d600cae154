"""The Phase transition page's settings."""

from rwf_core.problems.models import MODELS
from rwf_core.studies.sweeps.notation import parse_numbers
from rwf_core.studies.sweeps.presets import preset

from ..shell.setting_kinds import Switch
from ..sweeps.settings import Form, algorithms_setting, common_settings, numbers, ratios_setting, solving

FORM = Form(
    "phase-transition",
    (
        *common_settings("phase-transition", ("ratios",)),
        algorithms_setting(lambda c: preset("phase-transition").algorithms),
        ratios_setting(lambda c: parse_numbers("ratios", "1:7:1" if MODELS[c["model"]].uses_masks else "1:6:0.5")),
        Switch("all_passes", "Run all passes", False, "Off, a trial ends early once its progress has stopped."),
    ),
    lambda _: ("model", "algorithms", "init", "n"),
    ("ratios", "passes", "all_passes"),
    lambda c: (
        solving(c) | {"algorithms": c["algorithms"], "ratios": numbers(c, "ratios"), "all_passes": c["all_passes"]}
    ),
)
