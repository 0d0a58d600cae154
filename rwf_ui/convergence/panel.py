"""Where the Convergence page's controls stand."""

from contextlib import nullcontext
from typing import Any

import streamlit as st

from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.models import MODELS
from rwf_core.studies.families import usual_ratios

from ..shell.controls import Controls
from ..shell.frame import beside_figure
from ..shell.text import listed
from ..shell.viewport import is_narrow
from .settings import ALGORITHM_LABELS, SPARSE, is_sparse, usable_ratio

_HALF_WIDTH_LETTERS = 6
_MORE_RATIOS = (0.5, 1.5, 1.7, 2.3, 2.5, 6, 8, 16, 20)  # than the figure's slider has


def draw_panel(controls: Controls) -> None:
    model = MODELS[controls["model"]]
    if is_narrow():
        with beside_figure():
            controls.draw("drag")
    controls.draw("model")
    _draw_sparsity(controls)
    if not model.uses_masks:
        controls.draw("matrix")
    elif controls["matrix"] != "gaussian":
        st.caption("Coded diffraction has masks, so the choice of matrix does not apply.")
    controls.draw("n")
    with beside_figure() if controls["drag"] == "passes" else nullcontext():  # otherwise the figure has a slider
        ratios = (*usual_ratios(model.name, is_sparse(controls)), *_MORE_RATIOS, controls.before_drag("ratio"))
        controls.draw("ratio", stops=[r for r in ratios if r == model.nearest_ratio(r)])
        if usable_ratio(controls) != controls["ratio"]:
            st.caption(f"Masks come in whole numbers, so m/n is {usable_ratio(controls):g}.")
    controls.side_by_side(*(("noise", "level") if controls.optional("noise") else ("noise",)))
    controls.draw("algorithms")
    _draw_steps(controls)
    with st.expander("More settings"):
        controls.draw("signal", "init", "seed", "passes", "tol", "batch", "sampling", "alpha_l", "alpha_u")


def _draw_sparsity(controls: Controls) -> None:
    """The switch is a short way to one choice of "Signal shape", and to the settings that show it off."""

    def switch() -> None:
        controls.set(signal="waves" if is_sparse(controls) else SPARSE)
        controls.reset("n", "ratio", "algorithms", "view")

    st.session_state.is_sparse = is_sparse(controls)
    help = "Only k entries are not zero. A method that knows this can do with fewer measurements than unknowns."
    st.toggle("Sparse signal", key="is_sparse", help=help, on_change=switch)
    if is_sparse(controls):
        controls.draw("sparsity")


def _with_steps(controls: Controls) -> list[str]:
    return [name for name in controls["algorithms"] if ALGORITHMS[name].steps]


def _draw_steps(controls: Controls) -> None:
    names = _with_steps(controls)
    short = [f"step_{name}" for name in names if len(ALGORITHM_LABELS[name]) <= _HALF_WIDTH_LETTERS]
    for first in range(0, len(short), 2):
        controls.side_by_side(*short[first : first + 2])
    controls.draw(*(step for name in names if (step := f"step_{name}") not in short))
    if others := [ALGORITHM_LABELS[name] for name in controls["algorithms"] if name not in names]:
        st.caption(f"{listed(others)} {'have' if len(others) > 1 else 'has'} no step size.")


def draw_view_controls(controls: Controls) -> None:
    with st.container(horizontal=True):
        if not is_narrow():
            controls.draw("drag")
        if controls["drag"] == "passes":
            if is_sparse(controls):
                controls.draw("view")
            else:  # a support that stays in the link stands for the signal
                signal = "support" if controls["view"] == "support" else "signal"
                controls.draw("view", options={signal: "Signal", "signs": "Wrong signs"})
            controls.draw("axis")
            if controls["view"] == "signs":
                _draw_follow(controls, list(controls["algorithms"]))
        elif controls["drag"] == "step":
            _draw_follow(controls, _with_steps(controls), label="Step of", help="The algorithm whose step is dragged.")


def _draw_follow(controls: Controls, names: list[str], **wording: Any) -> None:
    if len(names) > 1:
        options = {name: ALGORITHM_LABELS[name] for name in names}
        # A choice that is no longer on offer stays in the link, and stands for the first that is.
        if controls["follow"] not in names:
            options = {controls["follow"]: options.pop(names[0])} | options
        controls.draw("follow", options=options, style="buttons", **wording)
