from functools import partial

import streamlit as st

from rwf_core.imaging.loading import read_picture
from rwf_core.imaging.samples import SAMPLES, load_sample
from rwf_ui import charts
from rwf_ui.controls.image import SETTINGS, draw_panel, read_demonstration
from rwf_ui.controls.link import Controls
from rwf_ui.figures.image import replay_figure
from rwf_ui.image_views import show_chain, show_walkthrough
from rwf_ui.page import open_page, plain_errors, stage_and_panel
from rwf_ui.reports import image as report
from rwf_ui.showcase import lane_for, make_showcase
from rwf_ui.text import number
from rwf_ui.viewport import is_narrow
from rwf_ui.waiting import compute

open_page(
    "image",
    "Behind a random mask, a detector records only speckle. A few such patterns are enough to rebuild the picture.",
)
controls = Controls(SETTINGS)
stage, panel = stage_and_panel()
with panel:
    upload = draw_panel(controls)

with stage.container(gap="xsmall"), plain_errors():
    controls.finish()
    settings = read_demonstration(controls)
    load = partial(read_picture, upload.getvalue()) if upload else partial(load_sample, controls["picture"])
    showcase = compute(
        (settings, upload.file_id if upload else controls["picture"]),
        partial(make_showcase, load, settings),
        lane_for(settings),
        private=upload is not None,
        stoppable=True,
    )
    show_chain(showcase, controls["pattern"])
    figure = replay_figure(showcase.replays, is_narrow())
    charts.show(figure, "The reconstruction, pass by pass, beside its error curve", "replay")
    if troubles := [trouble for replay in showcase.replays if (trouble := report.trouble(replay, settings))]:
        st.warning("  \n".join(troubles), icon=":material/warning:")
    st.markdown(" ".join(map(report.outcome, showcase.replays)))
    if upload and showcase.notes:
        st.info(" ".join(showcase.notes), icon=":material/info:")
    source = "" if upload else " ".join([SAMPLES[controls["picture"]].credit, *showcase.notes])
    scale = f"The error map is white at the largest error, {number(showcase.largest_error)}."
    st.caption(f"{report.MODE_NOTES[settings.mode]} {scale} {source}")
    with st.container(horizontal=True):
        height, width = showcase.shape[:2]
        charts.download(f"Download the result (PNG, {width}×{height})", lambda: showcase.png, "reconstruction.png")
        charts.download_animation(figure, "reconstruction")

st.subheader("One update, step by step", anchor=False)
st.markdown(
    "IRWF sends its estimate $z$ through one mask $d$, as the light went. At the detector it keeps its own phases, "
    "swaps in the measured magnitudes $y$, and goes back. That is all there is to it."
)
controls.draw("update")
show_walkthrough(showcase.walkthrough[int(controls["update"])])
