"""What a learner has done. The link holds it, and so does the session, for one who leaves by the menu."""

from dataclasses import replace

import streamlit as st

from .lessons import NUMBERS
from .place import Place


def current_place(page: str) -> Place:
    place = Place.read(st.query_params.to_dict(), page)
    if place.lesson:
        st.session_state.latest_lesson = place.lesson.name
    return _with_done(place)


def with_task_met(place: Place) -> Place:
    assert place.lesson
    return _with_done(place, NUMBERS[place.lesson.name])


def _with_done(place: Place, *numbers: int) -> Place:
    st.session_state.tasks_done = place.done.union(numbers, st.session_state.get("tasks_done", ()))
    return replace(place, done=st.session_state.tasks_done)
