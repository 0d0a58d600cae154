"""The Race page's settings."""

from rwf_core.studies.sweeps.presets import preset

from ..sweeps.settings import Form, algorithms_setting, common_settings, ratio_setting, solving

FORM = Form(
    "race",
    (*common_settings("race"), algorithms_setting(lambda _: preset("race").algorithms), ratio_setting(8.0)),
    lambda _: ("model", "n", "algorithms"),
    ("ratio", "init", "passes"),
    lambda c: solving(c) | {"algorithms": c["algorithms"], "ratios": (c["ratio"],)},
)
