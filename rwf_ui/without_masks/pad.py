"""The pad on which an object is drawn, and beside it what was recovered."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import streamlit as st

from rwf_core.studies.without_masks.drawings import PAD_SIDE

from ..plotting.previews import data_uri
from ..shell import jobs
from ..shell.boards import show_board
from ..shell.controls import Controls
from ..shell.viewport import is_narrow
from ..shell.waiting import compute
from . import report
from .bitmaps import BLANK, NAMED, code_of, pixels_of
from .recording import OUTSIDE, Recording, record_drawing
from .settings import PAD_SETTINGS, Request

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

_PRESETS = {
    "dot": ("Dot", "A small dot spreads its light widely, in faint rings."),
    "two-dots": ("Two dots", "The dot's pattern, crossed by fringes. Dots further apart give finer fringes."),
    "slit": ("Slit", "The pattern is wide where the object is narrow, and narrow where it is long."),
    "ring": ("Ring", "A round object has a round pattern. Its rings are brighter than a dot's."),
    "lattice": ("Lattice", "A crystal gathers its light into spots. A wider spacing gives closer spots."),
    "letter": ("Letter", "Each stroke throws a streak at right angles to itself. Now move it, or give it a half turn."),
}
_NAMED_CODES = {name: code_of(pixels) for name, pixels in NAMED.items()}


def show_pad(controls: Controls) -> "DeltaGenerator":
    """Returns the place for the result. The page ends here until the visitor asks for one."""
    above = st.container() if is_narrow() else None
    left, right = st.columns([2.1, 1], gap="medium")
    with left:
        data = {"side": PAD_SIDE, "codes": _NAMED_CODES, "blank": BLANK, "presets": _PRESETS, "outside": OUTSIDE}
        show_board(Path(__file__).with_suffix(""), controls, PAD_SETTINGS, **data)
    beside = right.container(gap="xsmall")
    with above or beside:
        controls.draw("object")
    is_blank = not pixels_of(controls["drawing"]).any()
    place = beside.container(gap="xsmall")
    if is_blank or not controls["recover"]:
        place.markdown("A detector records only the pattern. Can your drawing come back from that alone?")
        place.button("Recover it", on_click=controls.set, kwargs={"recover": True}, type="primary", disabled=is_blank)
        controls.finish()
        st.stop()
    return place


def recover_drawing(controls: Controls, request: Request, place: "DeltaGenerator") -> Recording:
    """Only the presets' results go in the shared cache."""
    texts = controls["drawing"], controls["outline"]
    work, is_own = partial(record_drawing, *texts, request), not NAMED.keys() >= set(texts)
    with place:
        recording = compute((request, *texts), work, jobs.PICTURES, private=is_own, stoppable=True)
        _show_recovered(recording)
    return recording


def _show_recovered(recording: Recording) -> None:
    attempt = recording.attempts[0]
    st.image(data_uri(attempt.frames[-1].jpeg), width=240, alt="What was recovered from the pattern")
    st.markdown(report.verdict(attempt, recording))
    st.markdown(report.support_worth(recording))
