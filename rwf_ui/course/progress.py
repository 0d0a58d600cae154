"""What a learner has done. The link holds it, and so does the session, for one who leaves by the menu or goes back."""

from dataclasses import replace
from typing import Any

import streamlit as st

from .lessons import NUMBERS
from .place import SKIP, Place, Stage
from .record import Work


def current_place(page: str) -> Place:
    place = _remembered(Place.read(st.query_params.to_dict(), page))
    if not place.lesson:
        return place
    st.session_state.latest_lesson = place.lesson.name
    if not place.student or place.stage is Stage.GUESS:
        return place
    # The first guess and the first prediction stand, and a hint stays given.
    work = place.work.get(place.lesson.name, Work())
    place = replace(place, hints=max(place.hints, work.hints), predicted=work.prediction or place.predicted)
    guess = work.guess or (place.guess if place.guessed else SKIP)
    return _with_work(place, guess=guess, hints=place.hints, prediction=place.predicted)


def with_answer(place: Place, answer: dict[str, str], is_met: bool) -> Place:
    """It goes into the address at once. Exploring on after a task is met does not undo that."""
    lesson = place.lesson
    assert lesson
    if place.student and (is_met or not place.is_done(lesson)):
        place = _with_work(place, answer=answer)
    if is_met:
        place = _remembered(replace(place, done=place.done | {NUMBERS[lesson.name]}))
    if news := {name: text for name, text in place.parameters.items() if st.query_params.get(name) != text}:
        st.query_params.update(news)
    return place


def open_homework() -> Place | None:
    """The contents of the homework that this visitor last worked on."""
    return st.session_state.get("open_homework")


def _with_work(place: Place, **changes: Any) -> Place:
    assert place.lesson
    name = place.lesson.name
    st.session_state.work_by_seed[place.seed][name] = replace(place.work.get(name, Work()), **changes)
    return _remembered(place)


def _remembered(place: Place) -> Place:
    """With what the session knows of this student, which is never older than the link."""
    done, work = (st.session_state.setdefault(key, {}) for key in ("done_by_seed", "work_by_seed"))
    done[place.seed] = place.done | done.get(place.seed, frozenset())
    work[place.seed] = place.work | work.get(place.seed, {})
    place = replace(place, done=done[place.seed], work=dict(work[place.seed]))
    if place.student:
        st.session_state.open_homework = place.opening(None)
    return place
