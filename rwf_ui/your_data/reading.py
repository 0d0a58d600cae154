"""The first half of the page: take the files, read them, and ask what they leave open."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from rwf_core.files.formats import FORMAT_NAMES
from rwf_core.files.limits import in_bytes
from rwf_core.instruments import INSTRUMENTS, all_examples
from rwf_core.instruments.common.choices import Choices, ParameterNeeded
from rwf_core.instruments.common.instrument import Example, Measurements
from rwf_core.instruments.common.roles import ChoiceNeeded

from ..shell import jobs
from ..shell.controls import Controls
from ..shell.frame import beside_figure
from ..shell.text import plain
from ..shell.uploads import uploads
from ..shell.waiting import compute
from .recording import LIMITS, TOO_LARGE, Files, Reading, read
from .settings import FIRST_EXAMPLE, control_label, control_name, draw_roles, forget_choices

_GROWTH = 100  # from a compressed file of counts to the copies of its floats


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
    if before.isdisjoint(ids) if before else ids and controls["example"] != FIRST_EXAMPLE:
        forget_choices(controls)
    if files:
        # A browser sends a quotation mark in a name as %22, and the script needs the name on disk.
        named = tuple((file.name.replace("%22", '"'), file.getvalue()) for file in files)
        return Source("+".join(file.file_id for file in files), named)
    controls.draw("example")
    example = all_examples()[controls["example"]]
    return Source(example.file.name, ((example.file.name, example.file.make()),), example)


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
            stored = sum(len(contents) for _, contents in source.files)
            job.reserve(min(3 * LIMITS.unpacked_bytes, _GROWTH * stored), TOO_LARGE)
            job.report(0, "Reading")
            return read(source.files, choices)

        if source.example:
            st.session_state.reading = key, read(source.files, choices)
        else:
            st.session_state.reading = key, compute(("read", key), work, jobs.PICTURES, private=True, notice=notice)
    return st.session_state.reading[1]


def draw_settings(controls: Controls, source: Source, reading: Reading | None) -> None:
    """Only those that apply to these files. While it is open which array is which, those of any pair of arrays."""
    known = reading.instrument if reading else None
    instruments = [known] if known else [each for each in INSTRUMENTS.values() if each.role]
    heeded = {name for each in instruments for name in each.heeds()}
    parameters = {parameter.name: parameter for each in instruments for parameter in each.parameters}.values()
    asked = reading.error.parameters if reading and isinstance(reading.error, ParameterNeeded) else ()
    for parameter in parameters:
        if not parameter.is_folded or parameter in asked:
            with beside_figure() if parameter.length and not source.example else st.container():
                controls.draw(control_name(parameter))
    controls.draw(
        *["values"] * ("intensities" in heeded), *(name for name in ("centered", "constraint") if name in heeded)
    )
    if reading and reading.arrays and not source.example and "y" in heeded:
        draw_roles(reading.arrays, source.id, isinstance(reading.error, ChoiceNeeded))
    with st.expander("More settings"):
        controls.draw(*["kind"] * (not source.example), *["algorithm"] * ("algorithm" in heeded), "passes", "seed")
        controls.draw(*(control_name(each) for each in parameters if each.is_folded and each not in asked))


def _question(needed: ParameterNeeded) -> str:
    boxes = ", ".join(f"**{control_label(each)}**" for each in needed.parameters)
    hints = [
        f"The data suggest about {needed.estimates[each.name] / length.meters:.2g} {length.symbol}."
        for each in needed.parameters
        if each.name in needed.estimates and (length := each.length)
    ]
    hints += [each.help for each in needed.parameters if len(needed.parameters) == 1]
    return " ".join([f"**{plain(needed.question)}** {plain(needed.reason)} Fill in {boxes}.", *hints])


def data_or_question(reading: Reading, faults: Mapping[str, Exception]) -> Measurements:
    """Without data, or with a fault in a box that these files need, the page ends here."""
    for name, fault in faults.items():
        if reading.instrument and name in reading.instrument.heeds():
            raise fault
    if isinstance(reading.error, ParameterNeeded):
        st.info(_question(reading.error), icon=":material/straighten:")
    elif reading.data is None:
        where = " Use **Which array is which**." if isinstance(reading.error, ChoiceNeeded) else ""
        st.error(plain(str(reading.error)) + where, icon=":material/error:")
    if reading.data is None:
        st.stop()
    return reading.data
