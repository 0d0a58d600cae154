"""The rows of small pictures on the Image page."""

import streamlit as st

from .previews import PHASE_KEY
from .showcase import WALKTHROUGH_SIDE, Showcase, StagePreview
from .viewport import is_narrow


def thumbnails(items: list[tuple[bytes, str]], per_row: int, key: str) -> None:
    """Captioned pictures in rows that keep their shape on a phone."""
    for first in range(0, len(items), per_row):
        columns = st.container(key=f"pair-{key}-{first}").columns(per_row, gap="xsmall", wrap=False)
        for column, (jpeg, caption) in zip(columns, items[first : first + per_row], strict=False):
            column.image(jpeg, caption, width="stretch", alt=caption)


def show_chain(showcase: Showcase, pattern: int) -> None:
    shown = min(pattern, len(showcase.masks))
    frames = showcase.replays[0].frames
    chain = [
        (showcase.original, "Original picture"),
        (showcase.masks[shown - 1], f"Mask {shown} (detail)"),
        (showcase.patterns[shown - 1], f"Pattern {shown} (detail)"),
        (frames[0].jpeg, "Starting guess"),
        (frames[-1].jpeg, "Reconstruction"),
        (showcase.error_map, "Error map"),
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
