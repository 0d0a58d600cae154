"""The rows of small pictures and the verdicts on the Image page."""

import streamlit as st

from rwf_core.solving.results import Status

from ..plotting.previews import PHASE_KEY
from ..plotting.stages import StagePreview, show_stages
from ..plotting.thumbnails import thumbnails
from ..shell.controls import Controls
from ..shell.viewport import is_narrow
from .recording import WALKTHROUGH_SIDE, ImageRecording
from .report import Look, suggests_smoothing, verdict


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


def show_verdicts(recording: ImageRecording, controls: Controls) -> None:
    settings = recording.settings
    for replay, method in zip(recording.replays, settings.methods(), strict=False):
        look, text = verdict(replay, method, settings)
        if look is Look.NOT_FOUND or replay.status is Status.DIVERGED:
            st.warning(text, icon=":material/warning:")
        else:
            st.markdown(text)
    if suggests_smoothing(settings):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("With so few masks or photons, it helps to assume that the picture is smooth.", width="content")
            st.button("Try it, side by side", on_click=lambda: controls.set(mode="smooth", beside=settings.mode))


def show_walkthrough(stages: list[StagePreview]) -> None:
    show_stages(stages, 3 if is_narrow() else 6)
    st.caption(f"Shown on a gray copy of at most {WALKTHROUGH_SIDE} pixels. {PHASE_KEY}")
