"""The Step size page's settings."""

from rwf_core.algorithms import ALGORITHMS
from rwf_core.studies.sweeps.presets import preset

from ..shell.common_settings import ALGORITHM_HELP, ALGORITHM_LABELS, Labels
from ..shell.setting_kinds import Choice
from ..sweeps.settings import Form, common_settings, list_setting, numbers, ratios_setting, solving

_WITH_A_STEP = Labels(ALGORITHMS, lambda algorithm: bool(algorithm.steps) and algorithm.name in ALGORITHM_LABELS)
_HELP = f"Only those that have a step size are offered.\n{ALGORITHM_HELP}"

FORM = Form(
    "step-size",
    (
        *common_settings("step-size", ("steps",)),
        Choice("algorithm", "Algorithm", "rwf", _HELP, _WITH_A_STEP, resets=("steps",)),
        list_setting(
            "steps",
            "Step sizes",
            lambda c: preset("step-size", model=c["model"], algorithms=(c["algorithm"],)).steps,
            "In the paper's units. They start as multiples of the algorithm's default.",
        ),
        ratios_setting(lambda _: preset("step-size").ratios),
    ),
    lambda _: ("algorithm", "model", "steps", "ratios"),
    ("n", "init", "passes"),
    lambda c: (
        solving(c) | {"algorithms": (c["algorithm"],), "steps": numbers(c, "steps"), "ratios": numbers(c, "ratios")}
    ),
)
