"""The first half of the page: take the files, read them, and ask what they leave open."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from rwf_core.measurements.choices import Choices
from rwf_core.measurements.cxi import FocusDistanceNeeded
from rwf_core.measurements.formats import FORMAT_NAMES
from rwf_core.measurements.limits import in_bytes
from rwf_core.measurements.loading import Measurements
from rwf_core.measurements.roles import ChoiceNeeded, Kind
from rwf_core.measurements.samples import sample_bytes

from ..shell import jobs
from ..shell.controls import Controls
from ..shell.frame import beside_figure
from ..shell.text import plain
from ..shell.uploads import uploads
from ..shell.waiting import compute
from .recording import LIMITS, Files, Reading, read
from .settings import EXAMPLES, Example, draw_roles, forget_choices


@dataclass(frozen=True)
class Source:
    """An upload, or an example. `id` determines the files."""

    id: str
    files: Files
    example: Example | None = None


def draw_source(controls: Controls) -> Source:
    """Uploads are not filtered by extension, because files are judged by their content."""
    with beside_figure():
        files = uploads(
            "Your measurements",
            "measurements",
            f"One file or several: {FORMAT_NAMES}. Up to {in_bytes(LIMITS.file_bytes)} each, and "
            f"{in_bytes(LIMITS.unpacked_bytes)} unpacked. No other visitor can see them.",
            max_upload_size=LIMITS.file_bytes // 10**6,
        )
    ids = {file.file_id for file in files}
    before, st.session_state.upload_ids = st.session_state.get("upload_ids", set()), ids
    # A first upload keeps the settings of the link, as after a reconnection, unless they were made for an example.
    if before.isdisjoint(ids) if before else ids and controls["example"] != "scan":
        forget_choices(controls)
    if files:
        # A browser sends a quotation mark in a name as %22, and the script needs the name on disk.
        named = tuple((file.name.replace("%22", '"'), file.getvalue()) for file in files)
        return Source("+".join(file.file_id for file in files), named)
    controls.draw("example")
    example = EXAMPLES[controls["example"]]
    return Source(example.file, ((example.file, sample_bytes(example.file)),), example)


def last_reading(source: Source) -> Reading | None:
    """Of these files, whatever the choices were."""
    key, reading = st.session_state.get("reading", (None, None))
    if key and key[0] != source.id:
        del st.session_state["reading"]
        return None
    return reading


def read_source(source: Source, choices: Choices, notice: Any) -> Reading:
    key = (source.id, choices)
    if st.session_state.get("reading", (None,))[0] != key:

        def work(job: jobs.Job) -> Reading:
            job.report(0, "Reading")
            return read(source.files, choices)

        if source.example:
            st.session_state.reading = key, read(source.files, choices)
        else:
            st.session_state.reading = key, compute(("read", key), work, jobs.PICTURES, private=True, notice=notice)
    return st.session_state.reading[1]


def draw_settings(controls: Controls, source: Source, reading: Reading | None) -> None:
    """Only those that apply to these files."""
    kind = reading.data.kind if reading and reading.data else None
    if reading and reading.is_scan:
        with beside_figure() if not source.example else st.container():
            controls.draw("focus")
        controls.draw("positions")
        with st.expander("More settings"):
            controls.draw("values", "passes", "seed")
        return
    controls.draw("values")
    if kind is not Kind.MATRIX:
        controls.draw("centered")
    controls.draw("constraint")
    if reading and reading.arrays and not source.example:
        draw_roles(reading.arrays, source.id, isinstance(reading.error, ChoiceNeeded))
    with st.expander("More settings"):
        controls.draw("algorithm", "passes", "seed", *["stacking"] * (kind in (Kind.MASKS, None)))


def data_or_question(reading: Reading) -> Measurements:
    """Without data, the page ends here."""
    if isinstance(reading.error, FocusDistanceNeeded):
        guess = f" The frames suggest about {1000 * estimate:.2g} mm." if (estimate := reading.error.estimate) else ""
        st.info(
            "**How far is the sample from the focus of the beam?** This looks like a near-field scan, and its file "
            f"does not say.{guess} Enter the measured value under **Focus distance (mm)**: inf for a parallel beam, "
            "or 0 if the scan is far field after all.",
            icon=":material/straighten:",
        )
    elif reading.data is None:
        where = " Use **Which array is which**." if isinstance(reading.error, ChoiceNeeded) else ""
        st.error(plain(str(reading.error)) + where, icon=":material/error:")
    if reading.data is None:
        st.stop()
    return reading.data
