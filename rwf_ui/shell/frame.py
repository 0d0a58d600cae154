"""The frame of every page: menu, title, and plain messages in place of tracebacks."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING

import streamlit as st

from rwf_core import InputError

from ..plotting.sliders import watch_sliders
from .menu import PAGES, draw_menu
from .server import prepare_server
from .text import plain
from .turns import take_turn
from .uploads import report_lost_uploads
from .viewport import is_narrow, watch_viewport
from .visits import enter_page

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

# They ride along in a page's link, so no setting may have one of these names.
COURSE_PARAMETERS = ("lesson", "guess", "stage", "done", "hints", "predicted", "answer", "homework", "student", "work")
# Streamlit's own margins would push the main figure off a 768-pixel screen.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 1.6rem 2rem 4rem; max-width: 1600px; }
[data-testid="stHeader"], [data-testid="stToolbar"] { background: none; pointer-events: none; }
[data-testid="stHeader"] button { pointer-events: auto; }
[data-testid="stMain"] h1 { padding: 0 0 0.3rem; }
[data-testid="stSidebarHeader"] { height: 1.6rem; margin: 0.5rem 0 0; }
[data-testid="stMarkdownContainer"]:has(table), .katex-display { overflow: auto hidden; }
[data-testid="stPageLink"] * { white-space: normal; }
[data-testid="stCaptionContainer"] { opacity: 0.8; }
[data-testid="stMultiSelect"] div { max-height: none; }
[data-testid="stStatusWidget"] button,  /* Streamlit's own Stop would lose the result so far */
[class*="st-key-unseen"], [data-testid="stLayoutWrapper"]:has(> [class*="st-key-unseen"]) { display: none; }
[class*="st-key-pair"] [data-testid="stColumn"] { min-width: 0; }
[class*="st-key-pair"] img { max-height: max(200px, 26vh); object-fit: contain; }
@media (max-width: 740px) {
  [data-testid="stMainBlockContainer"] { padding: 3.5rem 0.8rem 3rem; }
  [data-testid="stMain"] :is(td, th) { padding: 0.25rem 0.35rem; font-size: 0.9rem; }
}
</style>"""


@dataclass
class _Focus:
    """The part of a page that a lesson is about."""

    controls: tuple[str, ...]
    place: DeltaGenerator  # of those controls
    ends_at_figure: bool
    unseen: DeltaGenerator  # takes the other controls
    panels: int = 0


_above_figure: ContextVar[DeltaGenerator | None] = ContextVar("above_figure", default=None)
_focus: ContextVar[_Focus | None] = ContextVar("focus", default=None)


def open_page(name: str, lead: str, style: str = "") -> None:
    """Call this first on every page. `lead` is the sentence or two under the title, and `style` adds CSS."""
    open_frame(name, lambda: st.title(PAGES[name].question, anchor=False), style)
    st.markdown(lead)


def open_frame(name: str, draw_title: Callable[[], object], style: str = "") -> None:
    """For a page with a heading of its own."""
    st.set_page_config(f"{PAGES[name].label} · RWF Lab", "🌀", layout="wide", initial_sidebar_state=215)
    prepare_server()
    _above_figure.set(None)
    _focus.set(None)
    enter_page(name)
    with st.container(key="unseen"):
        st.markdown(f"{_STYLE}\n{style}", unsafe_allow_html=True)  # st.html loads later, which makes the page jump
        watch_viewport()
        watch_sliders()
    draw_title()
    with st.empty():
        take_turn()
        report_lost_uploads()
    draw_menu()


def stage_and_panel() -> tuple[DeltaGenerator, DeltaGenerator]:
    """Room for a figure, and for its controls beside it (on a phone, below it)."""
    stage, panel = st.columns([3, 1], gap="medium")
    if focus := _focus.get():
        focus.panels += 1
        if focus.panels == 1 and not is_narrow():
            focus.place = panel.container(gap="xsmall")
        return stage, panel.container(gap="xsmall", key=f"unseen-panel-{focus.panels}")
    _above_figure.set(stage.container(gap="xsmall") if is_narrow() else None)
    return stage, panel.container(gap="xsmall")


def beside_figure() -> AbstractContextManager[object]:
    """Draw a panel's main control inside this. On a phone, it then moves to the top of the latest stage."""
    place = _above_figure.get()
    return nullcontext() if place is None else place


def focus_on(controls: tuple[str, ...], place: DeltaGenerator, ends_at_figure: bool) -> None:
    """Show only these settings' controls, wherever the page draws them: in its panel, or else in `place`."""
    _focus.set(_Focus(controls, place, ends_at_figure, st.container(key="unseen-controls")))


def is_control_shown(name: str) -> bool:
    focus = _focus.get()
    return focus is None or name in focus.controls


def place_of_control(name: str) -> AbstractContextManager[object]:
    if (focus := _focus.get()) is None:
        return nullcontext()
    return focus.place if name in focus.controls else focus.unseen


def place_of_answer() -> AbstractContextManager[object]:
    """Beside a lesson's controls."""
    focus = _focus.get()
    return focus.place if focus else nullcontext()


def show_whole_panel() -> None:
    """For a lesson that cannot go on until something in the panel, such as an upload, is dealt with."""
    panel = '[class*="st-key-unseen-panel"]'
    st.html(f'<style>{panel}, [data-testid="stLayoutWrapper"]:has(> {panel}) {{ display: flex !important; }}</style>')


def end_of_figure() -> None:
    """Call this after a page's main figure. A task ends here, since the sentences that follow would solve it."""
    if (focus := _focus.get()) and focus.ends_at_figure:
        st.stop()


@contextmanager
def plain_errors() -> Iterator[None]:
    """Show bad input as a message, and end the page there."""
    try:
        yield
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
        st.stop()
    except MemoryError:
        st.error("The server ran out of memory. Choose a smaller problem.", icon=":material/error:")
        st.stop()
