"""The card above a page's figure, which says what to watch, explains it, and checks the task."""

from typing import Any

import streamlit as st

from rwf_core.studies.sweeps.trials import Row

from ..shell.controls import Controls
from ..shell.frame import lift_controls
from ..shell.text import listed
from ..shell.uploads import has_upload
from ..shell.viewport import is_narrow
from .autoplay import play_once
from .lesson import Lesson
from .lessons import number_of
from .navigation import button_room, draw_progress, link, with_done
from .place import Place, Stage

# These choose how a result is shown, and leave it as it is.
_VIEWS = {"view", "axis", "follow", "map", "shared", "zoom", "across", "down", "update", "pattern", "frame"}


class NoCard:
    """Outside the course."""

    is_open = False

    def review(self, controls: Controls, result: Any, is_upload: bool = False) -> None:
        pass

    def review_sweep(self, controls: Controls, rows: list[Row]) -> None:
        pass


class Card:
    """Until `review`, it says nothing of the result. The page may yet end on an error."""

    is_open = True

    def __init__(self, place: Place, lesson: Lesson) -> None:
        self._place, self._lesson = place, lesson
        with st.container(key="course-top", gap="xsmall"):
            self._progress = st.empty()
            with st.container(key="course-card", horizontal=not is_narrow(), vertical_alignment="center", gap="xsmall"):
                with st.container(gap="xxsmall"):
                    self._text = st.empty()
                    if place.stage is Stage.TASK:
                        self._text.markdown(f"**Your task.** {lesson.task.text}")
                        if is_narrow():
                            lift_controls(lesson.task.controls)
                        self._text = st.container(key="course-feedback").empty()
                with st.container(width="content", gap=None):
                    self._main, self._reset = button_room("main").empty(), st.empty()
            self._unseen = st.container(key="course-unseen")
        with self._progress:
            draw_progress(place)
        self._text.markdown(":gray[Waiting for a result.]")
        with self._reset:
            link(place, "Reset", "restart_alt")

    def review(self, controls: Controls, result: Any, is_upload: bool = False) -> None:
        if obstacle := self._obstacle(controls, result, is_upload):
            self._text.markdown(f":orange[:material/info:] {obstacle}")
        elif self._place.stage is Stage.WATCH:
            self._watch()
        elif self._place.stage is Stage.EXPLAIN:
            self._explain(result)
        else:
            self._check(result)

    def review_sweep(self, controls: Controls, rows: list[Row]) -> None:
        self.review(controls, rows, has_upload(rows[0].experiment))

    def _obstacle(self, controls: Controls, result: Any, is_upload: bool) -> str:
        """Why this is not a result that the lesson may speak of."""
        task, is_task = self._lesson.task, self._place.stage is Stage.TASK
        free = _VIEWS | ({"drag", *task.controls, *task.also_free} if is_task else set())
        if is_upload:
            return "This is the result for your own file. Remove the file to go on with the lesson."
        if changed := [f"**{s.label}**" for s in controls.changed_from(self._place.settings) if s.name not in free]:
            names = listed(changed if len(changed) < 4 else [*changed[:2], "more"])
            if is_task:
                return f"You changed {names}, which this task keeps fixed. Press Reset to start it again."
            return f"You changed {names}, so this is no longer the lesson's result. Explore, then press Reset to go on."
        if (job := st.session_state.get("job")) and job.was_stopped and job.result is result:
            return "This run was stopped early. Run it again to go on with the lesson."
        return ""

    def _watch(self) -> None:
        guess = self._place.guessed
        opening = f"**You guessed:** {guess.text}." if guess else f"**{self._lesson.question}**"
        self._text.markdown(f"{opening}  \n{self._lesson.watch}")
        self._lead_to(self._place.at(Stage.EXPLAIN), "Explain it")
        if guess:
            with self._unseen:
                play_once()

    def _explain(self, result: Any) -> None:
        right = next(guess for guess in self._lesson.guesses if guess.is_right)
        if (guess := self._place.guessed) is None:
            opening = f"**The answer: {right.text}.**"
        elif guess.is_right:
            opening = f":green[**You were right.**] {guess.reply}"
        else:
            opening = f":orange[**Your guess, “{guess.text}”, was off.**] {guess.reply}"
        self._text.markdown(f"{opening} {self._lesson.explain(result)}")
        self._lead_to(self._place.at(Stage.TASK), "Try a task")

    def _check(self, result: Any) -> None:
        feedback = self._lesson.task.check(result)
        if not feedback.is_met:
            self._text.markdown(f":orange[**Not yet.**] {feedback.text}")
            return
        self._text.markdown(f":green[**:material/check_circle: Done.**] {feedback.text}")
        place = with_done(self._place, number_of(self._lesson))
        with self._progress:
            draw_progress(place)
        self._lead_to(place.moved(1), "Next lesson" if place.moved(1).lesson else "Finish")

    def _lead_to(self, place: Place, label: str) -> None:
        self._reset.empty()
        with self._main:
            link(place, f"{label} →")
