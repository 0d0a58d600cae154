"""The rows of small pictures on the Image page."""

import streamlit as st

from ..plotting.previews import PHASE_KEY
from ..plotting.thumbnails import thumbnails
from ..shell.viewport import is_narrow
from .recording import WALKTHROUGH_SIDE, ImageRecording, StagePreview


def show_chain(recording: ImageRecording, pattern: int) -> None:
    shown = min(pattern, len(recording.masks))
    frames = recording.replays[0].frames
    chain = [
        (recording.original, "Original picture"),
        (recording.masks[shown - 1], f"Mask {shown} (detail)"),
        (recording.patterns[shown - 1], f"Pattern {shown} (detail)"),
        (frames[0].jpeg, "Starting guess"),
        (frames[-1].jpeg, "Reconstruction"),
        (recording.error_map, "Error map"),
    ]
    thumbnails(chain, 3 if is_narrow() else 6, "chain")


def show_walkthrough(stages: list[StagePreview]) -> None:
    per_row = 3 if is_narrow() else 6
    for first in range(0, len(stages), per_row):
        row = stages[first : first + per_row]
        columns = st.container(key=f"pair-stages-{first}").columns(per_row, gap="xsmall", wrap=False)
        for place, (column, stage) in enumerate(zip(columns, row, strict=True), first + 1):
            column.container(height=72, border=False).markdown(f"**{place}. {stage.title}**  \n${stage.formula}$")
        thumbnails([(stage.amplitude, "Amplitude") for stage in row], per_row, f"amplitude-{first}")
        thumbnails([(stage.phase, "Phase") for stage in row], per_row, f"phase-{first}")
    st.caption(f"Shown on a gray copy of at most {WALKTHROUGH_SIDE} pixels. {PHASE_KEY}")
