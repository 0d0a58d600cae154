"""A lesson's first screen. Nothing of the page is drawn or computed, so nothing can give the answer away."""

from string import ascii_lowercase

import streamlit as st

from .lesson import Lesson
from .navigation import button_room, link, terms_text
from .place import OFF, SKIP, Place


def show_question(place: Place, lesson: Lesson) -> None:
    with st.container(key="course-question", width=820):
        st.markdown(lesson.setup)
        if lesson.terms:
            with st.container(key="course-terms"):
                st.markdown(terms_text(lesson.terms))
        st.subheader(lesson.question, anchor=False)
        with st.container(gap="xsmall"):
            for letter, guess in zip(ascii_lowercase, lesson.guesses, strict=False):
                with button_room(f"guess-{letter}", "stretch"):
                    link(place.answering(letter), f"**{letter.upper()}** &ensp;{guess.text}", width="stretch")
    if place.homework:
        st.caption("Choose your guess, and then see what happens. Your first guess goes into your record.")
        return
    st.caption("Choose your guess, and then see what happens. A wrong guess costs nothing.")
    with st.container(horizontal=True):
        link(place.answering(SKIP), ":gray[Skip this guess]")
        link(place.answering(OFF), ":gray[Skip all guesses]")
