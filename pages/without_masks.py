from functools import partial

import streamlit as st

from rwf_core.algorithms import ALGORITHMS
from rwf_core.imaging.loading import read_picture
from rwf_core.imaging.samples import SAMPLES, load_sample
from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.plotting import charts
from rwf_ui.plotting.previews import PHASE_KEY
from rwf_ui.plotting.stages import show_stages
from rwf_ui.shell import jobs
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import end_of_figure, plain_errors, stage_and_panel
from rwf_ui.shell.text import plain
from rwf_ui.shell.viewport import is_narrow
from rwf_ui.shell.waiting import compute
from rwf_ui.without_masks import report
from rwf_ui.without_masks.figures import attempts_figure
from rwf_ui.without_masks.masks_link import link_to_masks
from rwf_ui.without_masks.pad import recover_drawing, show_pad
from rwf_ui.without_masks.recording import record
from rwf_ui.without_masks.settings import SETTINGS, draw_drawing_panel, draw_panel, read_request

lesson = open_page_or_lesson(
    "without_masks",
    "Here the detector sees one plain Fourier transform. What must stand in for the masks is the **support**: "
    "knowing where the object is not.",
)
controls = Controls(SETTINGS)
beside_pad = show_pad(controls) if controls["object"] == "drawing" else None
stage, panel = stage_and_panel()
with panel:
    upload = None if beside_pad else draw_panel(controls)
    if beside_pad:
        draw_drawing_panel(controls)

with stage.container(gap="xsmall"), plain_errors():
    controls.finish()
    request = read_request(controls)
    if beside_pad:
        recording = recover_drawing(controls, request, beside_pad)
    else:
        load = partial(read_picture, upload.getvalue()) if upload else partial(load_sample, controls["picture"])
        key = (request, upload.file_id if upload else controls["picture"])
        work = partial(record, load, request)
        recording = compute(key, work, jobs.PICTURES, private=upload is not None, stoppable=True)
    lesson.review(controls, recording, upload is not None)
    figure = attempts_figure(recording, is_narrow())
    charts.show(figure, "The object and its pattern, beside each estimate and its residual, pass by pass", "attempts")
    end_of_figure()
    for attempt in recording.attempts:
        st.markdown(report.verdict(attempt, recording))
    if upload and recording.notes:
        st.info(plain(" ".join(recording.notes)), icon=":material/info:")
    st.caption(f"{report.key(recording)} {'' if upload or beside_pad else SAMPLES[controls['picture']].credit}")
    st.markdown(
        "**What do masks buy?** Behind random masks the object has no twin and cannot shift, no support is needed, "
        "and plain descent finds it."
    )
    with st.container(horizontal=True):
        if not beside_pad:
            link_to_masks(controls, upload)
        charts.download_animation(figure, "without-masks")

st.subheader("One update, step by step", anchor=False)
st.markdown(report.UPDATE_TEXTS[recording.walked])
st.latex(ALGORITHMS[recording.walked].formula)
controls.draw("update")
show_stages(recording.walkthrough[int(controls["update"])], 3 if is_narrow() else 6)
st.caption(f"{report.walkthrough_key(recording)} {PHASE_KEY}")
