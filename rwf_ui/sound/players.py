"""Four players, none of which starts by itself."""

import streamlit as st

from rwf_core.files.audio import sound_bytes
from rwf_core.studies.sound.listening import Listening

from .report import titled_clips


def show_players(heard: Listening, passes: int) -> None:
    places = [*st.columns(2), *st.columns(2)]
    for place, (name, (title, clip)) in zip(places, titled_clips(heard, passes).items(), strict=True):
        with place.container(key=f"player-{name}", gap="xxsmall"):
            st.markdown(title)
            st.audio(sound_bytes(clip.samples, heard.rate), "audio/wav")
