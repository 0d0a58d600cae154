import streamlit as st

from rwf_ui.landscape import report
from rwf_ui.landscape.figures import close_up_figure, maps_figure, surfaces_figure
from rwf_ui.landscape.settings import SETTINGS, draw_panel, read_landscape
from rwf_ui.landscape.surfaces import show_surfaces
from rwf_ui.plotting import charts
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import open_page, plain_errors, stage_and_panel
from rwf_ui.shell.viewport import is_narrow

open_page(
    "landscape",
    "With two unknowns, the whole loss can be drawn. RWF's is nearly the ideal bowl; WF's is a quartic. "
    "**Click a map** to drop a starting point.",
)
controls = Controls(SETTINGS)
stage, panel = stage_and_panel()
with panel:
    draw_panel(controls)

with stage.container(gap="xsmall"), plain_errors():
    controls.finish()
    landscape = read_landscape(controls)
    steps = {name: controls[f"step_{name}"] for name in ("rwf", "wf")}
    descents = {name: landscape.descend((controls["z1"], controls["z2"]), name, step) for name, step in steps.items()}
    paths = {name: path for name, (path, _) in descents.items()}
    show_basins = controls["map"] == "basins"

    surfaces = surfaces_figure(landscape, controls["shared"], is_narrow())
    show_surfaces(surfaces, "Surfaces of the ideal quadratic, the RWF loss and the WF loss")
    maps = maps_figure(landscape, paths, steps, show_basins, controls["shared"], is_narrow())
    charts.show(
        maps,
        "Maps of the three losses, with the paths of gradient descent",
        "maps",
        on_click=lambda point: controls.set(z1=float(point["x"]), z2=float(point["y"])),
    )
    st.markdown(f"{report.descents(descents)} {report.shares(landscape, steps) if show_basins else ''}")
    st.markdown(report.growth(landscape))
    st.caption(
        "Drag a surface to turn it. Contours are evenly spaced in √loss. "
        "With m = 3 or 4, look for creases in RWF's loss, and choose “Where it ends” to find false minima."
    )
    charts.download_animation(maps, "descent")

    st.subheader("Near the solution, RWF is the quadratic", anchor=False)
    st.markdown(report.curvature(landscape))
    charts.show(
        close_up_figure(landscape, is_narrow()), "A slice through the minima, and the curvature at x", "close-up"
    )
    st.latex(
        r"\ell_{\text{RWF}} = \frac{1}{2m}\sum_i \big(|a_i^T z| - y_i\big)^2 \qquad "
        r"\ell_{\text{WF}} = \frac{1}{4m}\sum_i \big(|a_i^T z|^2 - y_i^2\big)^2 \qquad "
        r"\ell_{\text{ideal}} = \tfrac12 \min \|z \mp x\|^2"
    )
    st.caption(
        "The ideal is the expected least-squares loss if the signs were known. The paper draws it without the ½."
    )
