"""The Noise page's settings."""

from rwf_core.studies.sweeps.presets import preset

from ..shell.common_settings import NOISE_HELP, NOISE_LABELS
from ..shell.setting_kinds import Choice
from ..sweeps.settings import Form, algorithms_setting, common_settings, list_setting, numbers, ratio_setting, solving

FORM = Form(
    "noise",
    (
        *common_settings("noise", ("levels",)),
        Choice("noise", "Noise", "poisson", NOISE_HELP, NOISE_LABELS, resets=("levels", "algorithms")),
        algorithms_setting(lambda c: preset("noise", noise=c["noise"]).algorithms),
        list_setting(
            "levels",
            "Noise levels",
            lambda c: preset("noise", model=c["model"], noise=c["noise"]).levels,
            NOISE_HELP + "\n\n",
        ),
        ratio_setting(8.0),
    ),
    lambda _: ("noise", "model", "algorithms", "ratio"),
    ("n", "levels", "init", "passes"),
    lambda c: (
        solving(c)
        | {"noise": c["noise"], "algorithms": c["algorithms"], "levels": numbers(c, "levels"), "ratios": (c["ratio"],)}
    ),
)
