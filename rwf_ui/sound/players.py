"""Four players, none of which starts by itself."""

import streamlit as st

from rwf_core.files.audio import sound_bytes
from rwf_core.studies.sound.listening import Listening

from .report import in_decibels, titled_clips


def show_players(heard: Listening, passes: int) -> None:
    places = [*st.columns(2), *st.columns(2)]
    for place, (name, (title, more, clip)) in zip(places, titled_clips(heard, passes).items(), strict=True):
        with place.container(key=f"player-{name}", gap="xxsmall"):
            misfit = f" :gray[· misfit {in_decibels(clip.misfit)}]" * (clip is not heard.original)
            st.markdown(f"**{title}**{more}{misfit}")
            st.audio(sound_bytes(clip.samples, heard.rate), "audio/wav", alt=title + more)
