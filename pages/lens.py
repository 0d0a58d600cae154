import streamlit as st

from rwf_core.imaging.samples import SAMPLES
from rwf_core.studies.lens import retrieve
from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.lens import report
from rwf_ui.lens.figures import lens_figure
from rwf_ui.lens.settings import HUBBLE, SETTINGS, draw_panel, read_observation
from rwf_ui.plotting import charts
from rwf_ui.plotting.thumbnails import thumbnails
from rwf_ui.shell import jobs
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import end_of_figure, plain_errors, stage_and_panel
from rwf_ui.shell.menu import link_to
from rwf_ui.shell.viewport import is_narrow
from rwf_ui.shell.waiting import compute

lesson = open_page_or_lesson(
    "lens",
    "A **simulated** telescope photographs one star at several focus settings. Defocus is a mask that anyone has, "
    "and from these pictures alone the solver finds the **wavefront**: the error in the mirror's shape.",
)
controls = Controls(SETTINGS)
stage, panel = stage_and_panel()
with panel:
    draw_panel(controls)

with stage.container(gap="xsmall"), plain_errors():
    controls.finish()
    observation, shows_truth = read_observation(controls), not controls["hidden"]
    run = compute(observation, lambda _: retrieve(observation), jobs.QUICK)
    lesson.review(controls, run)
    figure = lens_figure(run, shows_truth, is_narrow())
    charts.show(figure, "A star through focus, above the wavefront, its modes and the corrected star", "lens")
    end_of_figure()
    st.markdown(report.outcome(run, shows_truth))

st.subheader("Before and after correction", anchor=False)
thumbnails(report.before_and_after(run), 2 if is_narrow() else 4, "correction")
st.caption(
    "The correction takes away the wavefront that was found. Both stars share a scale that shows faint light. "
    f"The page opens with {HUBBLE} µm rms of spherical aberration, the size that Roddier and Roddier measured for "
    f"Hubble (Applied Optics, 1993). Galaxies: {SAMPLES[report.SCENE].credit}"
)
st.subheader("Defocus is a mask", anchor=False)
st.latex(r"y_j = \big|\mathcal F^{-1}\big(e^{2\pi i z_j k_z} \odot P\big)\big|, \qquad P = a\, e^{2\pi i W/\lambda}")
st.markdown(
    "The unknown is the light $P$ in the pupil, with the wavefront $W$ as its phase. Moving the camera by $z_j$ "
    "multiplies it by a known factor, just as a mask does on the Image page. So IRWF runs here too, with one plane "
    "per update. A fit of 36 smooth modes then makes the answer exact."
)
st.expander("Zernike's coefficients").markdown(report.modes_table(run, shows_truth))
with st.container(horizontal=True):
    link_to("your_data", "**Measure your own lens**", {"example": "star"})
    charts.download_animation(figure, "lens")
