"""The one call by which a page takes part in the course."""

from collections.abc import Callable
from functools import partial
from typing import NoReturn

import streamlit as st

from ..shell.frame import open_frame, open_page
from ..shell.text import plain
from .card import Card, NoCard
from .contents import show_contents
from .homework import ask_for_name, link_faults, show_assigning, show_homework
from .navigation import STYLE, draw_header, draw_progress
from .place import ASSIGN, CONTENTS, Place, Stage, page_settings
from .progress import current_place
from .question import show_question
from .released import is_released_start
from .task_parts import ask_for_prediction, awaits_prediction


def open_page_or_lesson(name: str, lead: str) -> Card | NoCard:
    """Like `open_page`, unless the link names a lesson. While that waits for a guess, the page ends here.

    The page hands its result to `review`, draws its figure, and calls `end_of_figure`.
    """
    place, link = current_place(name), st.query_params.to_dict()
    if place.lesson and place.stage is not Stage.GUESS:
        settings = page_settings(link)
        if not settings or is_released_start(place.lesson, settings):
            link = place.link  # a short link only names the lesson
    faults = link_faults(st.query_params.to_dict())
    if place.student:
        link = link | place.parameters
    _show_in_address(link)
    if place.homework and not place.student:
        _show_screen(name, "Homework", ask_for_name, place, faults)
    if name == "start" and not place.lesson:
        if place.homework:
            _show_screen(name, "Your homework", show_homework, place, faults)
        if link.get("lesson") == ASSIGN:
            _show_screen(name, "Set homework", show_assigning, place, faults)
        if link.get("lesson") == CONTENTS or "homework" in link:
            _show_screen(name, "A course in phase retrieval", show_contents, place, faults)
    if place.lesson is None:
        open_page(name, lead, STYLE if name == "start" else "")
        return NoCard()
    open_frame(name, partial(draw_header, place, place.lesson), STYLE)
    _warn(faults)
    if place.stage is Stage.GUESS or (place.stage is Stage.TASK and awaits_prediction(place, link)):
        draw_progress(place)
        (show_question if place.stage is Stage.GUESS else ask_for_prediction)(place, place.lesson)
        st.stop()
    return Card(place, place.lesson)


def _show_screen(page: str, title: str, show: Callable[[Place], None], place: Place, faults: list[str]) -> NoReturn:
    open_frame(page, lambda: st.title(title, anchor=False), STYLE)
    _warn(faults)
    show(place)
    st.stop()


def _warn(faults: list[str]) -> None:
    with st.empty():
        if faults:
            st.warning(plain(" ".join(faults)), icon=":material/link_off:")


def _show_in_address(link: dict[str, str]) -> None:
    """Streamlit follows a link to the same page without changing the address, and the next click would go back."""
    is_in_course = "lesson" in link or "homework" in link
    if is_in_course or st.session_state.get("is_in_course"):
        st.query_params.from_dict(link)
    st.session_state.is_in_course = is_in_course
