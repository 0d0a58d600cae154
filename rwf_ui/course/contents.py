"""The list of lessons, and the way into the course."""

from dataclasses import replace

import streamlit as st

from ..shell.menu import PAGES, link_to
from .lessons import COURSE, LESSONS, PARTS, number_of
from .navigation import button_room, current_place, draw_progress, link
from .place import OFF, Place

_INTRODUCTION = (
    f"{len(COURSE)} short lessons. In each, you guess what will happen, watch it, read why, and try a small task."
)


def invite() -> None:
    """For the Start page."""
    place = current_place("start")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        _lead_in(place)
        link(place, f"All {len(COURSE)} lessons", "list")


def _list_lessons(place: Place) -> None:
    for column, parts in zip(st.columns(2), (list(PARTS)[:2], list(PARTS)[2:]), strict=True):
        with column.container(gap="xsmall"):
            for part in parts:
                st.markdown(f"**{part}**")
                for lesson in PARTS[part]:
                    is_done = number_of(lesson) in place.done
                    aside = lesson.takeaway if is_done else PAGES[lesson.page].label  # a takeaway tells the answer
                    label = f"{number_of(lesson)}\\. {lesson.title} :gray[· {aside}]"
                    link(place.opening(lesson), label, "check_circle" if is_done else "radio_button_unchecked")


def show_contents(place: Place) -> None:
    draw_progress(place)
    if len(place.done) == len(COURSE):
        st.success("**You have finished the course.** Here is what you found.", icon=":material/school:")
    else:
        st.markdown(f"{_INTRODUCTION} You have done {len(place.done)}." if place.done else _INTRODUCTION)
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(place.done) < len(COURSE):
            _lead_in(place)
        else:
            link_to("image", "Try your own picture")
            link_to("your_data", "Solve your own measurements")
            link_to("theory", "Follow the proof")
        if place.guess == OFF:
            link(replace(place, guess=""), ":gray[Guesses are skipped. Ask for them again]")
        else:
            link(replace(place, guess=OFF), ":gray[Skip all guesses]")
    _list_lessons(place)


def _lead_in(place: Place) -> None:
    """To the first open task from where the learner was."""
    latest = COURSE.index(LESSONS[st.session_state.get("latest_lesson", COURSE[0].name)])
    ahead = [*COURSE[latest:], *COURSE[:latest]]
    lesson = next((lesson for lesson in ahead if number_of(lesson) not in place.done), COURSE[0])
    label = "Start the course" if lesson is COURSE[0] else f"Go on with lesson {number_of(lesson)}"
    with button_room("main"):
        link(place.opening(lesson), f"{label} →")
