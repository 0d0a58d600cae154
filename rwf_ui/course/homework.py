"""The screens of homework: a lecturer sets it, and a student gives a name and hands it in."""

import re
from dataclasses import replace
from urllib.parse import urlencode

import streamlit as st

from rwf_core import InputError

from ..plotting import charts
from ..shell.text import listed, plain
from .contents import lead_in, list_lessons
from .lessons import ASSIGNABLE, CORE_PATH, PARTS
from .navigation import draw_progress, link
from .place import Place
from .record import Record, Work, work_from_link
from .student import MAX_NAME_LENGTH, tidy_name


def link_faults(link: dict[str, str]) -> list[str]:
    """What was left out of a link to homework."""
    faults, known = [], {"", *(lesson.name for lesson in ASSIGNABLE)}
    if unknown := [repr(name[:30]) for name in link.get("homework", "").split(",") if name not in known]:
        faults.append(f"The link names homework that this app does not have: {listed(unknown[:5])}. Is it cut off?")
    try:
        work_from_link(link.get("work", ""))
    except InputError:
        faults.append("The work in this link is cut off or damaged. Open your bookmark again, or go on without it.")
    return faults


def show_assigning(place: Place) -> None:
    st.markdown(
        "Tick lessons, and give your students the link. Each gets problems of their own, and hands in a small file. "
        "`rwf-lab grade *.json -o marks.csv` marks the files. This is practice, not proof against cheating."
    )
    result, chosen = st.container(), []
    core, electives = (column.container(gap="xxsmall") for column in st.columns(2))
    for part, lessons in PARTS.items():
        with core if part == CORE_PATH else electives:
            st.markdown(f"**{part}**")
            chosen += [lesson for lesson in lessons if lesson in ASSIGNABLE and st.checkbox(lesson.title)]
    query = urlencode({"homework": ",".join(lesson.name for lesson in chosen)}, safe=",")
    with result:
        address = f"{(st.context.url or '').rstrip('/')}/?{query}"
        st.code(address if chosen else "The link appears here.", None, wrap_lines=True)
    link(place, "Back to the lessons", "list")


def ask_for_name(place: Place) -> None:
    def begin() -> None:
        if name := tidy_name(st.session_state.student_name):
            st.query_params.from_dict(replace(place, student=name, done=frozenset(), work={}).link)

    count = len(place.homework)
    st.markdown(f"It has {count} lesson{'s' * (count > 1)}: {listed([f'*{each.title}*' for each in place.homework])}.")
    with st.form("student", border=False, width=520):
        st.text_input("Your name or student number", max_chars=MAX_NAME_LENGTH, key="student_name")
        if st.form_submit_button("Begin", type="primary", on_click=begin):
            st.error("Type your name or number first.", icon=":material/error:")
    st.caption(
        "It chooses your problems. Your first guesses, your answers and the hints that you ask for go into a record, "
        "which you download and hand in. The server stores nothing."
    )


def show_homework(place: Place) -> None:
    draw_progress(place)
    count, total = sum(map(place.is_done, place.homework)), len(place.homework)
    st.markdown(f"For {plain(place.student)}")
    if count == total:
        st.success("**All tasks are done.** Download your record, and hand it in.", icon=":material/school:")
    else:
        st.markdown(
            f"You have done {count} of {total} task{'s' * (total > 1)}. Hand in your record when you are through."
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        if count < total:
            lead_in(place)
        record = Record(place.student, {each.name: place.work.get(each.name, Work()) for each in place.homework})
        name = re.sub(r"\W+", "-", place.student).strip("-")[:40] or "record"
        charts.download("Download your record", record.to_bytes, f"homework-{name}.json")
    with st.container(gap="xsmall"):
        list_lessons(place, list(place.homework))
    st.caption("Your work is kept in this page's address, so a reload or a bookmark loses nothing.")
    link(Place(homework=place.homework), ":gray[Not you? Begin under another name]")
