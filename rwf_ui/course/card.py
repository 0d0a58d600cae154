"""The card above a page's figure, which says what to watch, explains it, and checks the task."""

from typing import Any

import streamlit as st

from rwf_core.studies.sweeps.trials import Row

from ..shell.controls import Controls
from ..shell.frame import focus_on, place_of_answer, show_whole_panel
from ..shell.text import listed
from ..shell.uploads import has_upload
from ..shell.viewport import is_narrow
from .autoplay import play_once
from .lesson import TYPED, Lesson
from .navigation import button_room, draw_progress, link
from .place import Place, Stage
from .progress import with_answer
from .task_parts import draw_hints, typed_answer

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
        is_task = place.stage is Stage.TASK
        with st.container(key="course-top", gap="xsmall"):
            self._progress = st.empty()
            with st.container(key="course-card", horizontal=not is_narrow(), vertical_alignment="center"):
                with st.container(gap="xxsmall"):
                    if is_task:
                        st.markdown(f"**Your task.** {place.task.text}")
                    self._text = st.container(key="course-feedback").empty()
                    self._more = st.container(gap="xxsmall", key="course-more").empty()
                room = st.container(width="stretch" if is_narrow() else 230, gap="xsmall", key="course-controls")
                with st.container(width="content", gap=None, horizontal=is_narrow(), vertical_alignment="center"):
                    self._main, self._reset = button_room("main").empty(), st.empty()
            self._unseen = st.container(key="unseen-autoplay")
            focus_on(place.task.controls if is_task else lesson.controls, room, ends_at_figure=is_task)
        with self._progress:
            draw_progress(place)
        if is_task:
            with self._more.container(gap="xxsmall"):
                draw_hints(place)
        else:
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
            self._check(controls, result)

    def review_sweep(self, controls: Controls, rows: list[Row]) -> None:
        self.review(controls, rows, has_upload(rows[0].experiment))

    def _obstacle(self, controls: Controls, result: Any, is_upload: bool) -> str:
        """Why this is not a result that the lesson may speak of."""
        is_task = self._place.stage is Stage.TASK
        free = _VIEWS | ({"drag", *self._place.task.free} if is_task else set(self._lesson.views))
        if is_upload:
            with self._unseen:
                show_whole_panel()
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
        self._offer_derivation()
        self._lead_to(self._place.at(Stage.TASK), "Try a task")

    def _check(self, controls: Controls, result: Any) -> None:
        place, task = self._place, self._place.task
        answer = {name: controls[name] for name in task.free}
        if task.asks:
            with place_of_answer():
                answer[TYPED] = typed_answer(place)
            is_tried = answer[TYPED] is not None
        else:
            is_predicted = bool(place.predicted) and place.predicted == st.query_params.get(task.free[0])
            is_tried = is_predicted or any(s.name in answer for s in controls.changed_from(place.settings))
        if not is_tried:
            return
        feedback = task.check(result, answer)
        written = {name: st.query_params[name] for name in answer if name in st.query_params}
        place = with_answer(place, written, feedback.is_met)
        if not feedback.is_met:
            with self._reset:
                link(place, "Reset", "restart_alt")
            self._text.markdown(f":orange[:material/arrow_right_alt:] {feedback.text}")
            return
        self._text.markdown(f":green[**:material/check_circle: Done.**] {feedback.text}")
        with self._progress:
            draw_progress(place)
        self._offer_derivation()
        self._lead_to(place.moved(1), "Next lesson" if place.moved(1).lesson else "Finish")

    def _offer_derivation(self) -> None:
        if self._lesson.deeper:
            self._more.expander("Go deeper", type="compact").markdown(self._lesson.deeper)

    def _lead_to(self, place: Place, label: str) -> None:
        self._reset.empty()
        with self._main:
            link(place, f"{label} →")
