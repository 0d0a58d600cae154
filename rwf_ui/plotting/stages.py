"""One update, shown operation by operation, with the amplitude and the phase of each wave."""

from dataclasses import dataclass

import numpy as np
import streamlit as st

from rwf_core.imaging.walkthrough import Stage

from .previews import phase_colors, preview
from .thumbnails import thumbnails


@dataclass(frozen=True)
class StagePreview:
    title: str
    formula: str  # LaTeX
    amplitude: bytes
    phase: bytes


def stage_preview(stage: Stage, side: int) -> StagePreview:
    amplitude = np.abs(stage.wave)
    white = 1.5 * float(np.quantile(amplitude, 0.9)) or 1.0
    return StagePreview(
        stage.title, stage.formula, preview(amplitude, side, white), preview(phase_colors(stage.wave), side)
    )


def show_stages(stages: list[StagePreview], per_row: int) -> None:
    for first in range(0, len(stages), per_row):
        row = stages[first : first + per_row]
        columns = st.container(key=f"pair-stages-{first}").columns(per_row, gap="xsmall", wrap=False)
        for place, (column, stage) in enumerate(zip(columns, row, strict=False), first + 1):
            column.container(height=72, border=False).markdown(f"**{place}. {stage.title}**  \n${stage.formula}$")
        thumbnails([(stage.amplitude, "Amplitude") for stage in row], per_row, f"amplitude-{first}")
        thumbnails([(stage.phase, "Phase") for stage in row], per_row, f"phase-{first}")
