"""Moving through the course. Every move is a plain link, which a lecturer can copy and the browser can undo."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import streamlit as st

from ..shell.menu import PAGES
from .lesson import Lesson
from .lessons import CORE, ELECTIVES
from .place import Place, page_settings

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

Width = Literal["content", "stretch"]
STYLE = """<style>
/* Streamlit marks every link to the page that is open, as in the menu. */
[data-testid="stMain"] [data-testid="stPageLink"] a:not(:hover, :focus-visible) { background: none; }
[data-testid="stMain"] [data-testid="stPageLink"] p { font-weight: 400; }
[class*="st-key-course-button"] a { border: 1px solid #8A8F9888; border-radius: 0.5rem; padding: 0.2rem 0.8rem; }
[class*="st-key-course-button"] [data-testid="stElementContainer"] { margin: 0; }
[class*="st-key-course-button-main"] a { background: #1668B5 !important; border-color: #1668B5; }
[class*="st-key-course-button-main"] a:is(:hover, :focus-visible) { background: #0F4F8C !important; }
[class*="st-key-course-button-main"] a * { color: white; }
[class*="st-key-course-button-guess"] a { padding: 0.6rem 1rem; }
.st-key-course-question p { font-size: 1.2rem; }
.st-key-course-question .st-key-course-terms p { font-size: 1rem; }
.st-key-course-terms { border-left: 3px solid #3B8FDD; padding-left: 0.8rem; }
.st-key-course-header h1 { font-size: 1.5rem; padding: 0; }
.st-key-course-header :is([data-testid="stMarkdownContainer"], p) { margin-bottom: 0; }
.st-key-course-header { padding-right: 1.5rem; margin-bottom: -0.6rem; }
.st-key-course-header button { padding: 0 0.5rem; }
.st-key-course-card { padding: 0.5rem 0.8rem; border-radius: 0.5rem; background: #3B8FDD1C; min-height: 4.3rem; }
.st-key-course-answer [data-testid^="stNumberInputStep"] { display: none; }
.st-key-course-more button { min-height: 0; padding: 0; }
.st-key-course-card [data-testid="stLayoutWrapper"]:not(:has(p, input)) { display: none; }
@media (max-width: 740px) {
  .st-key-course-header { padding-right: 0; }
  .st-key-course-moves { gap: 0.2rem; }
  .st-key-course-moves :is(a, button) { padding: 0 0.25rem; gap: 0.15rem; }
}
.course-progress { display: flex; gap: 2px; margin-bottom: 1rem; }
.course-progress i { flex: 1; height: 5px; border-radius: 2px; background: #8A8F9844; }
.course-progress .here { background: #3B8FDD; transform: scaleY(1.8); }
.course-progress .done { background: #009E73; }
</style>"""


def link(place: Place, label: str, icon: str | None = None, width: Width = "content") -> None:
    icon = icon and f":material/{icon}:"
    st.page_link(PAGES[place.page].script, label=label, icon=icon, width=width, query_params=place.link)


def button_room(key: str, width: Width = "content") -> DeltaGenerator:
    """A link in here looks like a button. If `key` begins with "main", it stands out."""
    return st.container(key=f"course-button-{key}", width=width)


def draw_header(place: Place, lesson: Lesson) -> None:
    with st.container(key="course-header", horizontal=True, vertical_alignment="center", gap="xsmall"):
        position = "Elective" if place.path is ELECTIVES else f"{place.path.index(lesson) + 1} of {len(place.path)}"
        st.title(f":gray[{position}] &nbsp;{lesson.title}", anchor=False, width="stretch")
        with st.container(
            horizontal=True, vertical_alignment="center", gap="xsmall", width="content", key="course-moves"
        ):
            link(place.moved(-1), "Back", "chevron_left")
            link(place.moved(1), "Next", "chevron_right")
            link(place.opening(None), "Homework" if place.homework else "Lessons", "list")
            _offer_terms(lesson)
            # Only a button can take along the settings as they are when it is pressed.
            if not place.homework and st.button("Leave", type="tertiary", icon=":material/close:"):
                st.switch_page(PAGES[lesson.page].script, query_params=page_settings(st.query_params.to_dict()))


def _offer_terms(lesson: Lesson) -> None:
    """For a learner who has forgotten, or who came in by a link to this lesson."""
    earlier = CORE[: CORE.index(lesson)] if lesson in CORE else CORE
    with st.popover("Terms", type="tertiary"):
        st.markdown(terms_text([term for each in (lesson, *reversed(earlier)) for term in each.terms]))


def terms_text(terms: Sequence[tuple[str, str]]) -> str:
    return "  \n".join(f"**{term}:** {meaning}" for term, meaning in dict(terms).items())


def draw_progress(place: Place) -> None:
    kinds = ["done" * place.is_done(lesson) + " here" * (lesson is place.lesson) for lesson in place.path]
    marks = "".join(f'<i class="{kind}"></i>' for kind in kinds)
    name = f"{sum(map(place.is_done, place.path))} of {len(place.path)} tasks done"
    bar = f'<div class="course-progress" role="img" title="{name}" aria-label="{name}">{marks}</div>'
    st.markdown(bar, unsafe_allow_html=True)
