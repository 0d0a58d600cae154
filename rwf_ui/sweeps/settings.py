"""The form of an experiment page, and the settings that several of them have."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import streamlit as st

from rwf_core.algorithms import ALGORITHMS
from rwf_core.operators.base import Feature
from rwf_core.problems.models import PAGE_LIMITS
from rwf_core.studies.sweeps.notation import format_numbers, parse_numbers
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.sweep import Sweep
from rwf_core.studies.sweeps.trials import Row

from ..shell.common_settings import MODEL, RATIO_HELP, SEED, Labels
from ..shell.controls import Controls
from ..shell.frame import beside_figure
from ..shell.setting_kinds import Choice, Choices, Number, Setting, Text

START_LABELS = {"spectral": "The paper's spectral start", "own": "Each one's own", "random": "Random"}
LIST_HELP = "Write 2,3,4 or first:last:step."


class Stored(NamedTuple):
    """Results that ship with the app."""

    sweep: Sweep
    rows: list[Row]
    shown: list[Row]


@dataclass(frozen=True)
class Form:
    """One experiment's controls. `in_view` names those not folded away, the main one first; `chosen` reads them all."""

    experiment: str
    settings: tuple[Setting, ...]
    in_view: Callable[[Controls], tuple[str, ...]]
    folded: tuple[str, ...]
    chosen: Callable[[Controls], dict[str, Any]]

    def draw(self, controls: Controls, disabled: bool) -> None:
        main, *others = self.in_view(controls)
        with beside_figure():
            controls.draw(main, disabled=disabled)
        controls.draw(*others, "trials", disabled=disabled)
        with st.expander("More settings"):
            controls.draw(*self.folded, "seed", disabled=disabled)

    def announce_stored(self, controls: Controls) -> Stored | None:
        """If stored results answer these settings, say so above the figure and return them."""
        return None

    def read(self, controls: Controls) -> Sweep:
        common: dict[str, Any] = {name: controls[name] for name in ("model", "trials", "seed")}
        common["experiment"] = self.experiment
        return preset(**common | self.chosen(controls))


def common_settings(experiment: str, model_resets: tuple[str, ...] = ()) -> tuple[Setting, ...]:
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
            "The paper's spectral start (Auto, VAMP and SPARTA keep their own), each algorithm's published one, "
            "or a random one.",
            START_LABELS,
        ),
        SEED,
    )


def list_setting(name: str, label: str, default: Callable[[Controls], tuple[float, ...]], help: str) -> Text:
    return Text(name, label, lambda controls: format_numbers(default(controls)), f"{help} {LIST_HELP}")


def ratios_setting(default: Callable[[Controls], tuple[float, ...]]) -> Text:
    return list_setting("ratios", "Values of m/n", default, RATIO_HELP)


def ratio_setting(default: float) -> Number:
    return Number("ratio", "Measurements m/n", default, RATIO_HELP, 0.1, 100.0, stops=(2, 3, 4, 5, 6, 8, 12, 16, 20))


def algorithms_setting(default: Callable[[Controls], tuple[str, ...]], with_sparse: bool = False) -> Choices:
    labels = Labels(
        ALGORITHMS, lambda each: Feature.SUPPORT not in each.needs and (with_sparse or not each.needs_sparsity)
    )
    help = "\n".join(f"- **{label}**: {ALGORITHMS[name].summary}" for name, label in labels.items())
    return Choices("algorithms", "Algorithms", default, help, labels)


def numbers(controls: Controls, name: str) -> tuple[float, ...]:
    return parse_numbers(name, controls[name])


def solving(controls: Controls) -> dict[str, Any]:
    return {"n": (controls["n"],), "inits": (controls["init"],), "max_passes": controls["passes"]}
