"""The settings of the five experiment pages."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from rwf_core.problems.models import PAGE_LIMITS
from rwf_core.studies.sweeps.notation import format_numbers, parse_numbers
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.sweep import Sweep

from ..shell.common_settings import (
    ALGORITHM_HELP,
    ALGORITHM_LABELS,
    INITIALIZER_LABELS,
    MODEL,
    NOISE_HELP,
    NOISE_LABELS,
    RATIO_HELP,
    SEED,
)
from ..shell.controls import Controls
from ..shell.setting_kinds import Choice, Choices, Number, Setting, Switch, Text

_SHORT_LABELS = {name: label.removesuffix(" spectral") for name, label in INITIALIZER_LABELS.items()}
START_LABELS = {"spectral": "The paper's spectral start", "own": "Each one's own", "random": "Random"}
_LIST_HELP = "Write 2,3,4 or first:last:step."


@dataclass(frozen=True)
class Form:
    """One experiment's controls. `in_view` names those that are not folded away; `chosen` reads them all."""

    experiment: str
    settings: tuple[Setting, ...]
    in_view: Callable[[Controls], tuple[str, ...]]
    folded: tuple[str, ...]
    chosen: Callable[[Controls], dict[str, Any]]

    def draw(self, controls: Controls, disabled: bool) -> None:
        controls.draw(*self.in_view(controls), "trials", disabled=disabled)
        with st.expander("More settings"):
            controls.draw(*self.folded, "seed", disabled=disabled)

    def read(self, controls: Controls) -> Sweep:
        common = {name: controls[name] for name in ("model", "trials", "seed")}
        return preset(self.experiment, **common | self.chosen(controls))


def _common(experiment: str, model_resets: tuple[str, ...] = ()) -> tuple[Setting, ...]:
    quick = preset(experiment)
    n_help = f"The number of unknowns. {PAGE_LIMITS} For more, the page gives a command."
    passes_help = "A trial that has not succeeded by then has failed. A pass reads every measurement once."
    return (
        replace(MODEL, resets=model_resets),
        Number(
            "n",
            "Signal length n",
            min(quick.n[-1], 256),
            n_help,
            1,
            10**6,
            stops=(16, 32, 64, 128, 256, 512, 1000, 2000),
        ),
        Number(
            "trials",
            "Trials",
            quick.trials,
            "Random problems for each point.",
            1,
            10**6,
            stops=(1, 3, 5, 10, 20, 50, 100),
        ),
        Number("passes", "Most passes", quick.max_passes or 1, passes_help, 1, 10**5, step=100),
        Choice(
            "init",
            "Start",
            quick.inits[0] if quick.inits[0] in START_LABELS else "spectral",
            "The paper's spectral start for all (Auto keeps its own), each algorithm's published one, or a random one.",
            START_LABELS,
        ),
        SEED,
    )


def _list(name: str, label: str, default: Callable[[Controls], tuple[float, ...]], help: str) -> Text:
    return Text(name, label, lambda controls: format_numbers(default(controls)), f"{help} {_LIST_HELP}")


def _ratios(default: Callable[[Controls], tuple[float, ...]]) -> Text:
    return _list("ratios", "Values of m/n", default, RATIO_HELP)


def _ratio(default: float) -> Number:
    return Number("ratio", "Measurements m/n", default, RATIO_HELP, 0.1, 100.0, stops=(2, 3, 4, 5, 6, 8, 12, 16, 20))


def _algorithms(default: Callable[[Controls], tuple[str, ...]]) -> Choices:
    return Choices("algorithms", "Algorithms", default, ALGORITHM_HELP, ALGORITHM_LABELS)


def _numbers(controls: Controls, name: str) -> tuple[float, ...]:
    return parse_numbers(name, controls[name])


def _solving(controls: Controls) -> dict[str, Any]:
    return {"n": (controls["n"],), "inits": (controls["init"],), "max_passes": controls["passes"]}


PHASE_TRANSITION = Form(
    "phase-transition",
    (
        *_common("phase-transition", ("ratios",)),
        _algorithms(lambda _: preset("phase-transition").algorithms),
        _ratios(lambda c: preset("phase-transition", model=c["model"]).ratios),
        Switch("all_passes", "Run all passes", False, "Off, a trial ends early once its progress has stopped."),
    ),
    lambda _: ("model", "algorithms", "init", "n"),
    ("ratios", "passes", "all_passes"),
    lambda c: (
        _solving(c) | {"algorithms": c["algorithms"], "ratios": _numbers(c, "ratios"), "all_passes": c["all_passes"]}
    ),
)

_STUDY_CONTROLS = {
    "n": ("inits", "sizes", "ratio"),
    "ratio": ("inits", "ratios", "n"),
    "thresholds": ("n", "ratio", "alpha_l", "alpha_u"),
}


def _study(c: Controls) -> dict[str, Any]:
    if c["study"] == "n":
        return {"inits": c["inits"], "n": _numbers(c, "sizes"), "ratios": (c["ratio"],)}
    if c["study"] == "ratio":
        return {"inits": c["inits"], "n": (c["n"],), "ratios": _numbers(c, "ratios")}
    thresholds = {name: _numbers(c, name) for name in ("alpha_l", "alpha_u")}
    return {"inits": ("rwf",), "n": (c["n"],), "ratios": (c["ratio"],)} | thresholds


INITIALIZATION = Form(
    "initialization",
    (
        *(setting for setting in _common("initialization") if setting.name not in ("passes", "init")),
        Choice(
            "study",
            "Vary",
            "n",
            "The signal's length, the number of measurements, or the two thresholds of the paper's initializer.",
            {"n": "n", "ratio": "m/n", "thresholds": "Thresholds"},
            style="buttons",
        ),
        Choices("inits", "Initializers", preset("initialization").inits, "The starts to compare.", _SHORT_LABELS),
        _list("sizes", "Values of n", lambda _: preset("initialization").n, "The number of unknowns."),
        _ratio(6.0),
        _ratios(lambda _: (2, 3, 4, 6, 8, 12, 16)),
        Text(
            "alpha_l",
            "Lower thresholds",
            "0:2.5:0.25",
            f"Magnitudes below this many times ‖x‖ are ignored. {_LIST_HELP}",
        ),
        Text(
            "alpha_u",
            "Upper thresholds",
            "1.5,2,2.5,3,4,5",
            f"Magnitudes above this many times ‖x‖ are ignored. {_LIST_HELP}",
        ),
    ),
    lambda c: ("study", "model", *_STUDY_CONTROLS[c["study"]]),
    (),
    _study,
)

NOISE = Form(
    "noise",
    (
        *_common("noise", ("levels",)),
        Choice("noise", "Noise", "poisson", NOISE_HELP, NOISE_LABELS, resets=("levels", "algorithms")),
        _algorithms(lambda c: preset("noise", noise=c["noise"]).algorithms),
        _list(
            "levels",
            "Noise levels",
            lambda c: preset("noise", model=c["model"], noise=c["noise"]).levels,
            NOISE_HELP + "\n\n",
        ),
        _ratio(8.0),
    ),
    lambda _: ("noise", "model", "algorithms", "ratio"),
    ("n", "levels", "init", "passes"),
    lambda c: (
        _solving(c)
        | {"noise": c["noise"], "algorithms": c["algorithms"], "levels": _numbers(c, "levels"), "ratios": (c["ratio"],)}
    ),
)

STEP_SIZE = Form(
    "step-size",
    (
        *_common("step-size", ("steps",)),
        Choice("algorithm", "Algorithm", "rwf", ALGORITHM_HELP, ALGORITHM_LABELS, resets=("steps",)),
        _list(
            "steps",
            "Step sizes",
            lambda c: preset("step-size", model=c["model"], algorithms=(c["algorithm"],)).steps,
            "In the paper's units. They start as multiples of the algorithm's default.",
        ),
        _ratios(lambda _: preset("step-size").ratios),
    ),
    lambda _: ("algorithm", "model", "steps", "ratios"),
    ("n", "init", "passes"),
    lambda c: (
        _solving(c) | {"algorithms": (c["algorithm"],), "steps": _numbers(c, "steps"), "ratios": _numbers(c, "ratios")}
    ),
)

RACE = Form(
    "race",
    (*_common("race"), _algorithms(lambda _: preset("race").algorithms), _ratio(8.0)),
    lambda _: ("model", "n", "algorithms"),
    ("ratio", "init", "passes"),
    lambda c: _solving(c) | {"algorithms": c["algorithms"], "ratios": (c["ratio"],)},
)
