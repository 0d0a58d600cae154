"""What a task asks and offers besides the page's controls: a prediction, a typed number and hints."""

from dataclasses import replace

import streamlit as st

from ..shell.setting_kinds import Number
from .judging import typed_setting
from .lesson import TYPED, Lesson
from .place import Place


def draw_hints(place: Place) -> None:
    hints = place.task.hints
    for count, hint in enumerate(hints[: place.hints], 1):
        st.markdown(f":blue[**Hint {count}.**] {hint}")
    if place.hints < len(hints):
        st.button(
            "Another hint" if place.hints else "Show a hint",
            type="tertiary",
            icon=":material/lightbulb:",
            on_click=lambda: st.query_params.update(hints=str(place.hints + 1)),
        )


def typed_answer(place: Place) -> float | None:
    """Draws the box. Its value is kept in the link."""
    setting = typed_setting(place.task)
    try:
        value = setting.parse(st.query_params.get(TYPED, "default"))
    except ValueError:
        value = None
    key = f"answer.{place.parameters['lesson']}.{value}"  # a value from elsewhere needs a new box

    def keep() -> None:
        st.query_params[TYPED] = setting.encode(setting.from_widget(st.session_state[key]))

    with st.container(key="course-answer"):
        label = f"**Your answer:** {setting.label}"
        st.number_input(label, setting.low, setting.high, value, 1.0, "%.10g", key, on_change=keep)
    return value


def awaits_prediction(place: Place, link: dict[str, str]) -> bool:
    """A link that already has an answer is there to show its result."""
    task = place.task
    if not task.predict or place.predicted:
        return False
    return link.get(task.controls[0]) == place.settings.get(task.controls[0])


def ask_for_prediction(place: Place, lesson: Lesson) -> None:
    """Nothing of the page is drawn. The prediction becomes the value of the task's first control."""
    assert lesson.recipe
    name = place.task.controls[0]
    setting = next(setting for setting in lesson.recipe.settings if setting.name == name)
    assert isinstance(setting, Number)

    def run() -> None:
        if (value := st.session_state[f"prediction.{lesson.name}"]) is not None:
            text = setting.encode(setting.from_widget(value))
            st.query_params.from_dict(replace(place, predicted=text).link | {name: text})

    with st.container(key="course-question", width=820):
        st.markdown(f"**Your task.** {place.task.text}")
        st.subheader(place.task.predict, anchor=False)
    with st.form("prediction", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            f"Your prediction: {setting.label}",
            setting.low,
            setting.high,
            None,
            setting.step,
            "%d" if isinstance(setting.low, int) else "%g",
            f"prediction.{lesson.name}",
            width=320,
        )
        st.form_submit_button("Run it", type="primary", on_click=run)
    st.caption("You can try other values afterwards.")
    with st.container(width=820, gap="xsmall"):
        draw_hints(place)
