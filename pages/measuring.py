import streamlit as st

from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.measuring.board import FORMULAS, show_plane
from rwf_ui.measuring.settings import SETTINGS, read_scene
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import end_of_figure
from rwf_ui.shell.menu import link_to

lesson = open_page_or_lesson(
    "measuring",
    "This signal $x$ has two entries, so it is a point in a plane. Each magnitude narrows down where it can be. "
    "**Drag** the discs.",
)
controls = Controls(SETTINGS)
controls.finish()
lesson.review(controls, read_scene(controls))
show_plane(controls)
end_of_figure()

formula, words = FORMULAS[controls["view"]]
st.latex(formula)
st.markdown(words)
st.caption("With a keyboard: Tab goes to a handle, the arrow keys move it, and Shift makes them ten times as fast.")
link_to("landscape", "See the whole loss as a landscape")
