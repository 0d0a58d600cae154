"""The frame of every page: menu, title, and plain messages in place of tracebacks."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rwf_core import InputError

from .menu import PAGES, draw_menu
from .reconnection import held_widgets
from .server import prepare_server
from .text import plain
from .turns import take_turn
from .uploads import report_lost_uploads
from .viewport import is_narrow, watch_viewport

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
.st-key-unseen, [data-testid="stLayoutWrapper"]:has(> .st-key-unseen) { display: none; }
[class*="st-key-pair"] [data-testid="stColumn"] { min-width: 0; }
[class*="st-key-pair"] img { max-height: max(200px, 26vh); object-fit: contain; }
@media (max-width: 740px) {
  [data-testid="stMainBlockContainer"] { padding: 3.5rem 0.8rem 3rem; }
  [data-testid="stMain"] :is(td, th) { padding: 0.25rem 0.35rem; font-size: 0.9rem; }
}
</style>"""
_above_figure: ContextVar[DeltaGenerator | None] = ContextVar("above_figure", default=None)
_lifted: ContextVar[tuple[tuple[str, ...], DeltaGenerator] | None] = ContextVar("lifted", default=None)


def open_page(name: str, lead: str, style: str = "") -> None:
    """Call this first on every page. `lead` is the sentence or two under the title, and `style` adds CSS."""
    open_frame(name, lambda: st.title(PAGES[name].question, anchor=False), style)
    st.markdown(lead)


def open_frame(name: str, draw_title: Callable[[], object], style: str = "") -> None:
    """For a page with a heading of its own."""
    st.set_page_config(f"{PAGES[name].label} · RWF Lab", "🌀", layout="wide", initial_sidebar_state=215)
    prepare_server()
    _above_figure.set(None)
    _lifted.set(None)
    if st.session_state.get("page") != name:
        st.session_state.held = {} if "page" in st.session_state else held_widgets()
        st.session_state.page = name
        st.session_state.pop("link", None)
    with st.container(key="unseen"):
        st.markdown(f"{_STYLE}\n{style}", unsafe_allow_html=True)  # st.html loads later, which makes the page jump
        watch_viewport()
    draw_title()
    with st.empty():
        take_turn()
        report_lost_uploads()
    draw_menu()


def stage_and_panel() -> tuple[DeltaGenerator, DeltaGenerator]:
    """Room for a figure, and for its controls beside it (on a phone, below it)."""
    stage, panel = st.columns([3, 1], gap="medium")
    _above_figure.set(stage.container(gap="xsmall") if is_narrow() else None)
    return stage, panel.container(gap="xsmall")


def beside_figure() -> AbstractContextManager[object]:
    """Draw a panel's main control inside this. On a phone, it then moves to the top of the latest stage."""
    place = _above_figure.get()
    return nullcontext() if place is None else place


def lift_controls(names: tuple[str, ...]) -> None:
    """The controls of these settings appear here, wherever the page draws them."""
    _lifted.set((names, st.container(gap="xsmall")))


def place_of_control(name: str) -> AbstractContextManager[object]:
    lifted = _lifted.get()
    return lifted[1] if lifted and name in lifted[0] else nullcontext()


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
