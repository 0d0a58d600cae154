"""The settings of the page on phase retrieval without masks."""

from dataclasses import dataclass, replace

import streamlit as st
from streamlit.typing import UploadedFile

from rwf_core.algorithms import ALGORITHMS
from rwf_core.imaging.loading import FORMAT_NAMES
from rwf_core.imaging.samples import SAMPLES
from rwf_core.instruments.pattern.recipe import RESTARTS
from rwf_core.studies.without_masks.experiment import SUPPORTS, Setup

from ..shell.common_settings import SEED
from ..shell.controls import Controls
from ..shell.frame import beside_figure
from ..shell.setting_kinds import Choice, Number, Switch
from ..shell.uploads import upload
from .bitmaps import BLANK, Bitmap

WALKTHROUGH_UPDATES = (1, 2, 3, 10, 100)
_OFFERED = [*(ALGORITHMS[name] for name in ("hio", "er", "raar", "shrinkwrap", "rwf")), RESTARTS]
_LABELS = {algorithm.name: algorithm.label for algorithm in _OFFERED}


@dataclass(frozen=True)
class Request:
    size: int
    setup: Setup
    algorithms: tuple[str, ...]
    max_passes: int
    is_placed: bool  # show each estimate with its shift and twin undone


def _support_of(controls: Controls) -> str:
    """A drawing ignores this setting: its support is painted, and so is known."""
    return "loose" if controls["object"] == "drawing" else controls["support"]


PAD_SETTINGS = (
    Bitmap("drawing", "Drawing", "two-dots", "The object on the pad.", resets=("recover",)),
    Bitmap("outline", "Painted support", BLANK, "Where the drawing may be. With none, it is the whole pad."),
)
SETTINGS = (
    Choice(
        "object",
        "Object",
        "picture",
        "Measure a picture, or draw an object and watch its pattern as you draw.",
        {"picture": "A picture", "drawing": "Draw your own"},
        style="buttons",
    ),
    *PAD_SETTINGS,
    Switch("recover", "Recover it", False, "Run the algorithms on the drawing's pattern."),
    Choice(
        "picture",
        "Sample picture",
        "cat",
        "Shown while nothing is uploaded.",
        {name: sample.label for name, sample in SAMPLES.items()},
    ),
    Choice(
        "support",
        "Support",
        "tight",
        "What the solver is told of where the object lies.\n"
        "- **Tight**: its exact outline.\n"
        "- **Loose**: a box with some room to spare.\n"
        "- **Unknown**: nothing. Shrinkwrap and Auto then look for the outline.",
        {name: name.capitalize() for name in SUPPORTS},
        style="buttons",
        resets=("algorithm", "compare"),
    ),
    Choice(
        "algorithm",
        "Algorithm",
        lambda controls: "auto" if _support_of(controls) == "unknown" else "hio",
        "\n".join(f"- **{algorithm.label}**: {algorithm.summary}" for algorithm in _OFFERED),
        _LABELS,
    ),
    Choice(
        "compare",
        "Beside it",
        lambda controls: "shrinkwrap" if _support_of(controls) == "unknown" else "er",
        "A second algorithm, from the same start.",
        {"none": "None", **_LABELS},
    ),
    Number(
        "oversampling",
        "Oversampling",
        2.0,
        "The pattern's side over the picture's. Sampling the pattern more finely is the same as surrounding the "
        "object with pixels that are known to be empty.",
        1.0,
        3.0,
        stops=(1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3),
    ),
    Number(
        "beam_stop",
        "Beam stop",
        0.0,
        "The radius, in detector pixels, of the disc that shields the detector from the direct beam. "
        "Nothing is measured behind it.",
        0.0,
        16.0,
        stops=(0, 1, 2, 3, 4, 6, 8, 12),
    ),
    Number(
        "photons",
        "Photons per pixel",
        0.0,
        "The mean count at a detector pixel. Nearly all land near the middle, so the edge gets far fewer.",
        0.0,
        1e12,
        stops=(0, 1e6, 1e5, 1e4, 1000, 100, 10, 1),
        zero_means="no noise",
    ),
    Switch(
        "placed",
        "Undo shift and twin",
        False,
        "Show each estimate turned and moved onto the object. This uses the object, which the solver never sees.",
    ),
    Number("size", "Working size", 64, "The picture's long side, in pixels.", 1, 128, stops=(32, 48, 64, 96, 128)),
    Number(
        "passes",
        "Most passes",
        lambda controls: 2000 if "auto" in (controls["algorithm"], controls["compare"]) else 1000,
        "A pass transforms the iterate there and back.",
        1,
        6000,
        step=500,
    ),
    # From this start HIO finds the cat upright, and early enough that a processor's rounding cannot change that.
    replace(SEED, default=16, help="Another seed draws other starting phases, and other noise."),
    Choice(
        "update",
        "Update number",
        "1",
        "Later updates start from a better iterate.",
        {str(count): str(count) for count in WALKTHROUGH_UPDATES},
        style="buttons",
    ),
)


def draw_panel(controls: Controls) -> UploadedFile | None:
    """Returns the upload."""
    with beside_figure():
        controls.draw("object")
    file = upload(
        "Your own picture",
        "object",
        f"{FORMAT_NAMES}. It is made small and gray, and no other visitor can see it. "
        "For a measured pattern, go to Your data.",
    )
    if file is None:
        controls.draw("picture")
    with beside_figure(), st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        controls.draw("support")
        _offer_new_start(controls)
    _draw_other_controls(controls, "placed", "size", "passes", "seed")
    return file


def draw_drawing_panel(controls: Controls) -> None:
    _offer_new_start(controls)
    _draw_other_controls(controls, "placed", "passes", "seed")


def _offer_new_start(controls: Controls) -> None:
    next_seed = (controls["seed"] + 1) % int(SEED.high)
    st.button("New start", on_click=controls.set, kwargs={"seed": next_seed}, help="Draw other starting phases.")


def _draw_other_controls(controls: Controls, *folded: str) -> None:
    controls.side_by_side("algorithm", "compare")
    controls.side_by_side("oversampling", "beam_stop")
    controls.draw("photons")
    with st.expander("More settings"):
        controls.draw(*folded)


def read_request(controls: Controls) -> Request:
    photons = controls["photons"] or None
    setup = Setup(controls["oversampling"], _support_of(controls), controls["beam_stop"], photons, controls["seed"])
    names = dict.fromkeys(filter(None, (controls["algorithm"], controls.optional("compare"))))
    return Request(controls["size"], setup, tuple(names), controls["passes"], controls["placed"])
