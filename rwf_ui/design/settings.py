"""The Design page's settings, and its panel."""

from dataclasses import asdict, fields, replace

import streamlit as st

from rwf_core.problems.models import MODELS
from rwf_core.studies.design.family import STARTS, Design
from rwf_core.studies.design.presets import LARGEST_BATCH, PRESET_LABELS, preset_name, presets
from rwf_core.studies.design.scores import Rules

from ..shell.common_settings import MODEL, SEED
from ..shell.controls import Controls
from ..shell.frame import beside_figure
from ..shell.setting_kinds import Choice, Number

OWN = "design"
ROW_LABELS = {OWN: "Your design", **PRESET_LABELS}
MEASURE_LABELS = {
    "passes": "Passes to converge",
    "fewest": "Fewest m/n",
    "noise": "Error under noise",
    "outliers": "Outliers survived",
}
_STEPS = (0.05, *(tenths / 10 for tenths in range(1, 13)), 1.4, 1.6, 1.8, 2, 2.5, 3, 4, 5, 6)

# The page opens halfway between RWF and WF, on a design that has both a gain and a cost.
SETTINGS = (
    Number(
        "power",
        "Power p",
        1.5,
        "The loss compares |u|ᵖ with yᵖ. 1 compares magnitudes, as RWF does, and 2 intensities, as WF does.",
        0.5,
        3.0,
        step=0.1,
        slider=True,
    ),
    Number("step", "Step μ", 0.6, "How far each update moves. Too long a step diverges.", 0.001, 20.0, stops=_STEPS),
    Number(
        "momentum",
        "Momentum η",
        0.0,
        "The share of the last move that is added to the next.",
        0.0,
        0.95,
        step=0.05,
        slider=True,
    ),
    Number(
        "batch",
        "Batch",
        0,
        "The rows that each update reads. With few, z moves many times in one pass over the data.",
        0,
        LARGEST_BATCH,
        stops=(0, 1, 2, 4, 8, 16, LARGEST_BATCH),
        zero_means="All",
    ),
    Number(
        "gamma",
        "Drop γ",
        0.0,
        "Where |u| is far below y, the guessed sign is doubtful. Drop the rows with |u| < y/(1 + γ), as TAF does. "
        "A smaller γ drops more.",
        0.0,
        100.0,
        stops=(0, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5),
        zero_means="Off",
    ),
    Number(
        "beta",
        "Weight β",
        0.0,
        "Trust each row by |u|/(|u| + βy), as RAF does. That weakens every pull, so a larger β needs a longer step.",
        0.0,
        100.0,
        stops=(0, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20),
    ),
    Number(
        "misfit",
        "Drop misfits above c medians",
        0.0,
        "Ignore the rows whose misfit ||u| − y| is more than c times the median misfit, as Median RWF does.",
        0.0,
        100.0,
        stops=(0, 1, 1.5, 2, 3, 4, 5, 7, 10, 20),
        zero_means="Off",
    ),
    Choice(
        "start",
        "Start",
        "rwf",
        "The first guess. A spectral start is an eigenvector of a matrix made from the measurements.",
        {name: start.label for name, start in STARTS.items()},
    ),
    replace(
        MODEL,
        help="A real signal loses only signs, and a complex one loses phases.",
        options={name: model.label for name, model in MODELS.items() if not model.uses_masks},
    ),
    Number("trials", "Problems", Rules.trials, "More make the scores steadier.", 1, 15, stops=(1, 3, 5, 7, 11, 15)),
    Number("passes", "Most passes", Rules.max_passes, "A run that needs more has failed.", 1, 2000, step=100),
    SEED,
    Choice("row", "Algorithm shown", OWN, "The row of the chosen cell.", ROW_LABELS),
    Choice("measure", "Measure shown", "passes", "The column of the chosen cell.", MEASURE_LABELS),
)


def read_design(controls: Controls) -> Design:
    return Design(**{field.name: controls[field.name] for field in fields(Design)})


def read_rules(controls: Controls) -> Rules:
    return Rules(controls["model"], controls["trials"], controls["passes"], controls["seed"])


def draw_panel(controls: Controls) -> None:
    _draw_presets(controls)
    with beside_figure():
        controls.side_by_side("power", "step")
    controls.side_by_side("momentum", "batch")
    controls.side_by_side("gamma", "beta")
    controls.draw("misfit", "start")
    with st.expander("The problems"):
        controls.draw("model", "trials", "passes", "seed")


def _draw_presets(controls: Controls) -> None:
    """A preset is no setting of its own: it is lit whenever the controls equal it."""
    model = controls["model"]
    current = preset_name(read_design(controls), model)
    st.caption("Set the controls to")
    with st.container(horizontal=True, gap="xxsmall", key="presets"):
        for name, preset in presets(model).items():
            st.button(
                PRESET_LABELS[name],
                f"preset-{name}",
                on_click=controls.set,
                kwargs=asdict(preset),
                type="primary" if name == current else "secondary",
            )
