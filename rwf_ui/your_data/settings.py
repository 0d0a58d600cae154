"""The Your data page's settings."""

import math
from typing import NamedTuple

import streamlit as st

from rwf_core import InputError, tables
from rwf_core.algorithms import ALGORITHMS
from rwf_core.measurements.choices import NONE, Choices
from rwf_core.measurements.inventory import sized
from rwf_core.measurements.orientation import ORIENTATIONS
from rwf_core.measurements.recovery import Method
from rwf_core.operators.base import Feature

from ..shell.common_settings import Labels
from ..shell.controls import Controls
from ..shell.setting_kinds import Choice, Number, Text


class Example(NamedTuple):
    label: str
    description: str
    file: str
    passes: int | None = None  # enough for this one, so that the page opens quickly


EXAMPLES = {
    "scan": Example("A scan", "a ptychographic scan", "scan.cxi", 20),
    "matrix": Example("A matrix", "magnitudes through a random matrix", "run.npz"),
    "masks": Example("Masks", "photon counts behind six masks", "masks.mat"),
    "pattern": Example("A single pattern", "one diffraction pattern without a support", "pattern.tif", 1500),
    "mirrored": Example("A scan with a fault", "a scan whose file has a fault to mend", "mirrored.cxi", 20),
    "squared": Example("A matrix with a fault", "a matrix whose file has a fault to mend", "squared.npz"),
}
_AUTOMATIC = {"auto": "Automatic"}
_READING = ("values", "centered", "stacking", "focus", "positions", "algorithm", "constraint", "frame")
_ROLES = {"y": "Measurements", "matrix": "Matrix", "masks": "Masks", "support": "Support", "bad_pixels": "Bad pixels"}

SETTINGS = (
    Choice(
        "example",
        "Simulated example",
        "scan",
        "Shown while nothing is uploaded.",
        {name: example.label for name, example in EXAMPLES.items()},
        resets=_READING,
    ),
    Choice(
        "values",
        "The measurements are",
        "auto",
        "A detector counts intensities, the squares of the magnitudes. Automatic goes by the array's name.",
        _AUTOMATIC | {"magnitudes": "Magnitudes", "intensities": "Intensities"},
    ),
    Choice(
        "centered",
        "Zero frequency",
        "auto",
        "A camera records it in the middle of a pattern, and an FFT puts it in the corner. "
        "Automatic takes the corner for masks, and looks at a single pattern.",
        _AUTOMATIC | {"true": "In the middle (centered)", "false": "In the corner"},
    ),
    Text(
        "focus",
        "Focus distance (mm)",
        "",
        "For a near-field scan: from the focus to the sample. It is negative if the sample comes first, "
        "inf for a parallel beam, and 0 for a far-field scan.",
    ),
    Choice(
        "positions",
        "Positions",
        "file",
        "The stage and the camera often disagree on which way is left, or up. Then no fit predicts the frames.",
        {"file": "As in the file"} | {name: words.capitalize() for name, words in ORIENTATIONS.items()},
    ),
    Choice(
        "stacking",
        "Masks are counted along",
        "auto",
        "NumPy users stack masks along the first axis, and MATLAB users along the last.",
        _AUTOMATIC | {"first": "The first axis", "last": "The last axis", "single": "No axis: one 2-D mask"},
    ),
    Choice(
        "constraint",
        "The signal is",
        "auto",
        "Knowing that it is real, or never negative, makes fewer measurements enough.",
        _AUTOMATIC | {"none": "Unconstrained", "real": "Real", "nonnegative": "Real and non-negative"},
    ),
    Choice(
        "algorithm",
        "Algorithm",
        "auto",
        "Auto chooses a recipe to suit the data. Median RWF withstands wild values.",
        Labels(ALGORITHMS, lambda algorithm: Feature.PROBE not in algorithm.needs),
    ),
    Number("passes", "Most passes", None, "For each fit. Empty suits the data: up to 6000 for a pattern.", 1, 50_000),
    Number("seed", "Seed", 0, "For the starts, and for which measurements are left out.", 0, 999_999_999),
    Number("frame", "Frame shown", 1, "Which pattern is shown beside its prediction.", 1, 10**6, slider=True),
)


def forget_choices(controls: Controls) -> None:
    """What was said of one set of files must not be applied to the next."""
    controls.set(example="scan")


def read_choices(controls: Controls, upload_id: str) -> Choices:
    names = {role: st.session_state.get(f"role.{role}.{upload_id}") for role in _ROLES}
    return Choices(
        **names,
        intensities={"intensities": True, "magnitudes": False}.get(controls["values"]),
        centered={"true": True, "false": False}.get(controls["centered"]),
        stacking=None if controls["stacking"] == "auto" else controls["stacking"],
        focus_distance=_meters(controls["focus"]),
        positions=None if controls["positions"] == "file" else controls["positions"],
    )


def _meters(millimeters: str) -> float | None:
    text = millimeters.strip().removesuffix("mm")
    try:
        if not math.isnan(value := tables.number(text, "," if "," in text else ".")):
            return float(f"{value / 1000:.12g}")
    except ValueError:
        if not text:
            return None
    raise InputError(f"The focus distance is {millimeters[:30]!r}. Give a number of millimeters, such as 3.65.")


def read_method(controls: Controls, is_scan: bool, example: Example | None) -> Method:
    passes = controls["passes"] or (example.passes if example else None)
    if is_scan:
        return Method(max_passes=passes, seed=controls["seed"])
    constraint = None if controls["constraint"] == "auto" else controls["constraint"]
    return Method(controls["algorithm"], constraint, passes, seed=controls["seed"])


def draw_roles(arrays: dict[str, tuple[int, ...]], upload_id: str, is_open: bool) -> None:
    """Names of arrays belong to the upload, so they stay out of the link."""

    def keep_one_model(chosen: str) -> None:
        for role in {"matrix", "masks", "support"} - {chosen}:
            st.session_state[f"role.{role}.{upload_id}"] = None

    ranks = {"matrix": (2, 3), "masks": (2, 3), "support": (1, 2)}
    with st.expander("Which array is which", expanded=is_open):
        for role, label in _ROLES.items():
            labels = {
                name: f"{name} ({sized(shape)})"
                for name, shape in arrays.items()
                if len(shape) in ranks.get(role, (1, 2, 3))
            }
            labels |= {NONE: "None"} if role in ("support", "bad_pixels") else {}
            st.selectbox(
                label,
                labels,
                index=None,
                format_func=labels.__getitem__,
                placeholder="Automatic",
                key=f"role.{role}.{upload_id}",
                on_change=keep_one_model if role in ranks else None,
                args=(role,),
            )
