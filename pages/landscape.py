import streamlit as st

from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.landscape import report
from rwf_ui.landscape.figures import close_up_figure, maps_figure
from rwf_ui.landscape.settings import SETTINGS, draw_main_controls, draw_other_controls, other_stops, read_scenery
from rwf_ui.landscape.surface_figure import surfaces_figure
from rwf_ui.landscape.surfaces import show_surfaces
from rwf_ui.plotting import charts
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import end_of_figure, plain_errors
from rwf_ui.shell.viewport import is_narrow

lesson = open_page_or_lesson(
    "landscape",
    "With two unknowns, the whole loss can be drawn. RWF's is nearly the ideal bowl; WF's is a quartic. "
    "**Drag** one into the other, or **click** on the contours.",
)
controls = Controls(SETTINGS)
upper, lower = st.container(), st.container()
main_controls, stage = (upper, lower) if is_narrow() else (lower, upper)
with main_controls:
    draw_main_controls(controls)
draw_other_controls(controls)

with stage, plain_errors():
    controls.finish()
    scenery = read_scenery(controls)
    landscape, descents = scenery.landscape, scenery.descents()
    lesson.review(controls, descents)
    show_basins = controls["map"] == "basins"
    if controls["map"] == "surfaces":
        figure = surfaces_figure(scenery, is_narrow(), *other_stops(controls))
        alt = "Surfaces of the RWF loss and the WF loss, with the paths of gradient descent"
        show_surfaces(figure, alt)
        hint = "Drag a surface to turn it. Between the two powers, the step passes geometrically from RWF's to WF's."
    else:
        paths = {name: path for name, (path, _) in descents.items()}
        figure = maps_figure(scenery, paths, show_basins, is_narrow())
        charts.show(
            figure,
            "Maps of the three losses, with the paths of gradient descent",
            "maps",
            on_click=lambda point: controls.set(z1=float(point["x"]), z2=float(point["y"])),
        )
        if not lesson.is_open:
            st.markdown("**Click a map** to drop a starting point.")
        hint = "Contours are evenly spaced in √loss."
end_of_figure()

st.markdown(
    f"{report.descents(descents)} {report.off_the_plot(scenery)} {report.shares(scenery) if show_basins else ''}"
)
st.markdown(report.growth(scenery))
st.caption(f"{hint} With m = 3 or 4, look for creases in RWF's loss, and choose “Where it ends” to find false minima.")
charts.download_animation(figure, "descent")

st.subheader("Near the solution, RWF is the quadratic", anchor=False)
st.markdown(report.curvature(landscape))
charts.show(close_up_figure(landscape, is_narrow()), "A slice through the minima, and the curvature at x", "close-up")
st.latex(
    r"\ell_p = \frac{1}{2pm}\sum_i \big(|a_i^T z|^p - y_i^p\big)^2 \qquad "
    r"\ell_{\text{RWF}} = \ell_1 \qquad \ell_{\text{WF}} = \ell_2 \qquad "
    r"\ell_{\text{ideal}} = \tfrac12 \min \|z \mp x\|^2"
)
st.caption(
    "The ideal is the expected least-squares loss if the signs were known. The paper draws it without the ½; "
    "we keep the ½ that RWF's loss has, so that their curvatures can be compared. The powers between "
    "1 and 2 are not in the paper. WF's authors ramp its step up. Here it is constant unless you switch the ramp on."
)
