"""The list of lessons, and the way into the course."""

from dataclasses import replace

import streamlit as st

from ..shell.menu import PAGES, link_to
from .lesson import Lesson
from .lessons import CORE, CORE_PATH, COURSE, PARTS
from .navigation import button_room, draw_progress, link
from .place import ASSIGN, OFF, Place
from .progress import current_place, open_homework

_INTRODUCTION = (
    f"A core path of {len(CORE)} short lessons takes about an hour, and the electives go further. "
    "In each, you guess what will happen, watch it, read why, and try a small task."
)


def invite() -> None:
    """For the Start page."""
    place = current_place("start")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        lead_in(place)
        link(place, f"All {len(COURSE)} lessons", "list")
        if homework := open_homework():
            link(homework, "Back to your homework", "assignment")


def list_lessons(place: Place, lessons: list[Lesson], is_numbered: bool = True) -> None:
    for count, lesson in enumerate(lessons, 1):
        is_done = place.is_done(lesson)
        aside = lesson.takeaway if is_done else PAGES[lesson.page].label  # a takeaway tells the answer
        label = f"{count}\\. " * is_numbered + f"{lesson.title} :gray[· {aside}]"
        link(place.opening(lesson), label, "check_circle" if is_done else "radio_button_unchecked")


def show_contents(place: Place) -> None:
    draw_progress(place)
    count = sum(map(place.is_done, CORE))
    if count == len(CORE):
        st.success("**You have finished the core path.** Here is what you found.", icon=":material/school:")
    else:
        st.markdown(f"{_INTRODUCTION} You have done {len(place.done)}." if place.done else _INTRODUCTION)
    with st.container(horizontal=True, vertical_alignment="center"):
        if count < len(CORE):
            lead_in(place)
        else:
            link_to("image", "Try your own picture")
            link_to("your_data", "Solve your own measurements")
            link_to("theory", "Follow the proof")
        if place.guess == OFF:
            link(replace(place, guess=""), ":gray[Guesses are skipped. Ask for them again]")
        else:
            link(replace(place, guess=OFF), ":gray[Skip all guesses]")
        st.page_link(PAGES["start"].script, label=":gray[Set homework]", query_params={"lesson": ASSIGN})
    core, electives = (column.container(gap="xsmall") for column in st.columns(2))
    for part, lessons in PARTS.items():
        with core if part == CORE_PATH else electives:
            st.markdown(f"**{part}**" if part == CORE_PATH else f"**Electives: {part[0].lower()}{part[1:]}**")
            list_lessons(place, lessons, is_numbered=part == CORE_PATH)


def lead_in(place: Place) -> None:
    """To the first open task from where the learner was."""
    path = place.path
    latest = next((k for k, lesson in enumerate(path) if lesson.name == st.session_state.get("latest_lesson")), 0)
    lesson = next((lesson for lesson in [*path[latest:], *path[:latest]] if not place.is_done(lesson)), path[0])
    start = "Start the homework" if place.homework else "Start the course"
    label = start if lesson is path[0] else f"Go on with lesson {path.index(lesson) + 1}"
    with button_room("main"):
        link(place.opening(lesson), f"{label} →")
