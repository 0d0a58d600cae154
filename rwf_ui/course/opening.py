"""The one call by which a page takes part in the course."""

from functools import partial

import streamlit as st

from ..shell.frame import open_frame, open_page
from .card import Card, NoCard
from .contents import show_contents
from .navigation import STYLE, draw_header, draw_progress
from .place import CONTENTS, Stage, page_settings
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
    _show_in_address(link)
    if name == "start" and link.get("lesson") == CONTENTS:
        open_frame(name, lambda: st.title("A course in phase retrieval", anchor=False), STYLE)
        show_contents(place)
        st.stop()
    if place.lesson is None:
        open_page(name, lead, STYLE if name == "start" else "")
        return NoCard()
    open_frame(name, partial(draw_header, place, place.lesson), STYLE)
    if place.stage is Stage.GUESS or (place.stage is Stage.TASK and awaits_prediction(place, link)):
        draw_progress(place)
        (show_question if place.stage is Stage.GUESS else ask_for_prediction)(place, place.lesson)
        st.stop()
    return Card(place, place.lesson)


def _show_in_address(link: dict[str, str]) -> None:
    """Streamlit follows a link to the same page without changing the address, and the next click would go back."""
    if "lesson" in link or st.session_state.get("is_in_course"):
        st.query_params.from_dict(link)
    st.session_state.is_in_course = "lesson" in link
