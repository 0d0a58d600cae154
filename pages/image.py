from functools import partial

import streamlit as st

from rwf_core.imaging.loading import read_picture
from rwf_core.imaging.samples import SAMPLES, load_sample
from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.image import report
from rwf_ui.image.magnifier import show_magnifier
from rwf_ui.image.recording import queue_for, record_image
from rwf_ui.image.settings import SETTINGS, draw_panel, read_settings
from rwf_ui.image.views import show_chain, show_verdicts, show_walkthrough
from rwf_ui.plotting import charts
from rwf_ui.plotting.replay import replay_figure
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import end_of_figure, plain_errors, stage_and_panel
from rwf_ui.shell.replays import with_room_to_decode
from rwf_ui.shell.text import number, plain
from rwf_ui.shell.viewport import is_narrow
from rwf_ui.shell.waiting import compute

lesson = open_page_or_lesson(
    "image",
    "Behind a random mask, a detector records only speckle. A few such patterns are enough to rebuild the picture.",
)
controls = Controls(SETTINGS)
stage, panel = stage_and_panel()
with panel:
    upload = draw_panel(controls)

with stage.container(gap="xsmall"), plain_errors():
    controls.finish()
    settings = read_settings(controls)
    load = partial(read_picture, upload.getvalue()) if upload else partial(load_sample, controls["picture"])
    recording = compute(
        (settings, upload.file_id if upload else controls["picture"]),
        with_room_to_decode(partial(record_image, load, settings), upload, settings.size),
        queue_for(settings),
        private=upload is not None,
        stoppable=True,
    )
    lesson.review(controls, recording, upload is not None)
    if not is_narrow():  # on a phone the controls are above, and the figure must come next
        show_chain(recording, controls["pattern"])
    figure = replay_figure(recording.replays, is_narrow())
    charts.show(figure, "The reconstruction, as it emerges, beside its error curve", "replay")
    end_of_figure()
    show_verdicts(recording, controls)
    if is_narrow():
        show_chain(recording, controls["pattern"])
    if upload and recording.notes:
        st.info(plain(" ".join(recording.notes)), icon=":material/info:")
    source = "" if upload else " ".join([SAMPLES[controls["picture"]].credit, *recording.notes])
    scale = f"The error map is white at the largest error, {number(recording.largest_error)}."
    st.caption(f"{report.knowledge(recording.replays, settings)} {scale} {source}")
    with st.container(horizontal=True):
        height, width = recording.shape[:2]
        charts.download(f"Download the result (PNG, {width}×{height})", lambda: recording.png, "reconstruction.png")
        charts.download_animation(figure, "reconstruction")

st.subheader("A closer look", anchor=False)
with st.container(horizontal=True, vertical_alignment="bottom"):
    controls.draw("zoom")
    st.markdown("Click the whole picture to choose a detail.")
show_magnifier(recording, controls)

st.subheader("One update, step by step", anchor=False)
st.markdown(
    "IRWF sends its estimate $z$ through one mask $d$, as the light went. At the detector it keeps its own phases, "
    "swaps in the measured magnitudes $y$, and goes back. That is all there is to it."
)
controls.draw("update")
show_walkthrough(recording.walkthrough[int(controls["update"])])
