"""The Race page's settings."""

from typing import Any

from rwf_core.studies.sweeps.presets import preset

from ..shell.controls import Controls
from ..shell.setting_kinds import Choice
from ..sweeps.settings import Form, algorithms_setting, common_settings, list_setting, numbers, ratio_setting, solving


def _is_scaling(controls: Controls) -> bool:
    return controls["study"] == "scaling"


def _chosen(c: Controls) -> dict[str, Any]:
    chosen = solving(c) | {"experiment": c["study"], "algorithms": c["algorithms"], "ratios": (c["ratio"],)}
    return chosen | {"n": numbers(c, "sizes")} if _is_scaling(c) else chosen


FORM = Form(
    "race",
    (
        *common_settings("race"),
        Choice(
            "study",
            "Compare",
            "race",
            "The paper's table at one size, or how the time grows with n for RWF and for the convex methods.",
            {"race": "At one size", "scaling": "Time against n"},
            style="buttons",
            resets=("algorithms",),
        ),
        algorithms_setting(lambda c: preset(c["study"]).algorithms),
        ratio_setting(8.0),
        list_setting("sizes", "Values of n", lambda _: preset("scaling").n, "The number of unknowns."),
    ),
    lambda c: ("study", "model", "sizes" if _is_scaling(c) else "n", "algorithms"),
    ("ratio", "init", "passes"),
    _chosen,
)
