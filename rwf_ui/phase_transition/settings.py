"""The Phase transition page's settings. It shows stored results until it is asked to run."""

import streamlit as st

from rwf_core.problems.models import MODELS
from rwf_core.studies.sweeps.notation import parse_numbers
from rwf_core.studies.sweeps.presets import preset

from ..plotting.style import label
from ..shell.controls import Controls
from ..shell.frame import beside_figure
from ..shell.setting_kinds import Number, Switch
from ..sweeps.settings import Form, Stored, algorithms_setting, common_settings, numbers, ratios_setting, solving
from . import stored

_ONLY_LIVE = ("n", "trials", "passes", "init", "seed", "ratios", "all_passes", "sparsity")


def _is_stored(controls: Controls) -> bool:
    algorithms = set(controls["algorithms"])
    return (
        not (controls["live"] or controls["sparsity"])
        and controls["model"] in stored.RATIOS
        and algorithms <= set(stored.ALGORITHMS)
    )


class _StoredOrLive(Form):
    def draw(self, controls: Controls, disabled: bool) -> None:
        if _is_stored(controls):
            with beside_figure():
                controls.draw("model", disabled=disabled)
            controls.draw("algorithms", disabled=disabled, options={name: label(name) for name in stored.ALGORITHMS})
            st.caption("Run live to choose the size, the start and other algorithms.")
            return
        super().draw(controls, disabled)
        st.button(
            "Show the stored results",
            on_click=lambda: controls.set(live=False, sparsity=None, algorithms=stored.ALGORITHMS),
            icon=":material/inventory_2:",
            disabled=disabled or controls["model"] not in stored.RATIOS,
        )

    def announce_stored(self, controls: Controls) -> Stored | None:
        if not _is_stored(controls) or not (algorithms := controls["algorithms"]):
            return None
        sweep, rows = stored.sweep_of(controls["model"]), stored.rows_of(controls["model"])
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            size = f"{sweep.trials} trials per point at n\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{sweep.n[0]}"
            st.markdown(f":material/inventory_2: **Stored results:** {size}.", width="stretch")
            st.button(
                "Run live",
                on_click=lambda: controls.set(live=True, algorithms=algorithms, init=sweep.inits[0]),
                help="A smaller sweep, computed now, with every setting open.",
                icon=":material/play_arrow:",
            )
        return Stored(sweep, rows, [row for row in rows if row.algorithm in algorithms])


def _usual_algorithms(controls: Controls) -> tuple[str, ...]:
    if controls["sparsity"]:
        return preset("phase-transition", sparsity=1).algorithms
    return preset("phase-transition").algorithms if controls["live"] else stored.ALGORITHMS


def _usual_ratios(controls: Controls) -> tuple[float, ...]:
    if MODELS[controls["model"]].uses_masks:
        return parse_numbers("ratios", "1:7:1")
    return preset("phase-transition", sparsity=1).ratios if controls["sparsity"] else parse_numbers("ratios", "1:6:0.5")


FORM = _StoredOrLive(
    "phase-transition",
    (
        *common_settings("phase-transition", ("ratios",)),
        # A link that gives a setting of the live sweep asks for that sweep.
        Switch("live", "Run live", lambda _: any(name in st.query_params for name in _ONLY_LIVE), ""),
        algorithms_setting(_usual_algorithms, with_sparse=True),
        ratios_setting(_usual_ratios),
        Number(
            "sparsity",
            "Sparsity k",
            None,
            "The signal has only k entries that are not zero, and Auto and SPARTA are told so. Leave it empty for a "
            "signal with no prior.",
            1,
            10**6,
            resets=("ratios", "algorithms"),
        ),
        Switch("all_passes", "Run all passes", False, "Off, a trial ends early once its progress has stopped."),
    ),
    lambda _: ("model", "algorithms", "init", "n"),
    ("sparsity", "ratios", "passes", "all_passes"),
    lambda c: (
        solving(c)
        | {
            "algorithms": c["algorithms"],
            "ratios": numbers(c, "ratios"),
            "all_passes": c["all_passes"],
            "sparsity": c["sparsity"],
        }
    ),
)
